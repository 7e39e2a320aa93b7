"""How the loops that drive generated code are compiled by numba."""

import inspect
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# These loops allocate nothing, so they do without numba's reference counts, which cost more than
# all the rest. Arithmetic follows IEEE, and raises nothing.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def inline(function: F) -> F:
    """A part of a kernel. Only compiled code can call it."""
    return cast(F, register_jitable(forceinline=True, **_OPTIONS)(function))


def kernel(function: F) -> F:
    """A compiled function that Python calls. It releases the GIL, and is cached on disk."""
    # numba sees only changes to the kernel's own file, and would run stale inlined parts.
    function.__qualname__ += f"_{_fingerprint(Path(inspect.getfile(function)).parent):x}"
    try:
        return cast(F, numba.njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:  # There is no writable folder for the cache.
        return cast(F, numba.njit(nogil=True, **_OPTIONS)(function))


@cache
def _fingerprint(package: Path) -> int:
    folders = {package, package.parent, Path(__file__).parent}
    files = sorted(file for folder in folders for file in folder.glob("*.py"))
    sources = [file.read_bytes() for file in files]
    return zlib.crc32(b"".join(text for text in sources if b"@inline" in text))


@inline
def unsigned(index: int) -> int:
    """An index that numba need not test for being negative."""
    return np.uint32(index)  # type: ignore[return-value]


def _call(_: Any, address: Any, values: Any, operands: Any, offset: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first, second = (
            context.make_array(signature.args[i])(context, builder, arguments[i]).data
            for i in (1, 2)
        )
        kind = ir.FunctionType(ir.IntType(64), [first.type, second.type])
        function = builder.inttoptr(arguments[0], kind.as_pointer())
        return builder.call(function, [first, builder.gep(second, [arguments[3]])])

    return numba.int64(numba.int64, values, operands, numba.int64), generate


def _reinterpreting(source: Any, target: Any) -> Any:
    def typed(_: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.bitcast(arguments[0], context.get_value_type(target))

        return target(source), generate

    return intrinsic(typed)


call_address: Callable[[int, Any, Any, int], int] = intrinsic(_call)
"""Call the generated function at an address, on the values and the operands from an offset."""
as_real: Callable[[int], float] = _reinterpreting(numba.int64, numba.float64)
as_bits: Callable[[float], int] = _reinterpreting(numba.float64, numba.int64)
