"""How the loops that drive generated code are compiled by numba."""

import inspect
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, register_jitable

from gts.cache import keep_compiled

F = TypeVar("F", bound=Callable[..., Any])

# These loops allocate nothing, so they do without numba's reference counts, which cost more than
# all the rest. Arithmetic follows IEEE, and raises nothing.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_IMPORT = re.compile(r"^from gts\.([\w.]+) import", re.MULTILINE)


def inline(function: F) -> F:
    """A part of a kernel. Only compiled code can call it."""
    return cast(F, register_jitable(forceinline=True, **_OPTIONS)(function))


def kernel(function: F) -> F:
    """A compiled function that Python calls. It releases the GIL, and is cached on disk."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    keep_compiled(compiled, _sources(Path(inspect.getfile(function))))
    return cast(F, compiled)


@cache
def _sources(own: Path) -> bytes:
    """All that a kernel is made of: its file, the inlined parts, and the constants they import."""
    native = Path(__file__).parent
    nearby = {
        file for folder in (own.parent, own.parent.parent, native) for file in folder.glob("*.py")
    }
    parts = {own, *(file for file in nearby if b"@inline" in file.read_bytes())}
    modules = {name for file in parts for name in _IMPORT.findall(file.read_text("utf-8"))}
    imported = {native.parent / f"{name.replace('.', '/')}.py" for name in modules}
    return b"".join(file.read_bytes() for file in sorted(parts | imported) if file.is_file())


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
