"""Runs the kernel: interpreted while the work is small, compiled by numba once it is not."""

import contextlib
import functools
import inspect
import mmap
from array import array
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

from gts.cache import keep_compiled
from gts.diagrams import kernel, passes
from gts.diagrams.kernel import Floats, Ints

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# About as many steps as Python takes in the time that numba needs to load.
INTERPRETED_STEPS = 80_000
# Preparing a gate costs Python more than this, so work in proportion is no cause to compile.
STEPS_PER_GATE = 12

_HUGE_PAGE = 2 << 20


class Runner:
    """Calls kernel functions for one problem. Both ways of running give identical results."""

    _overspent = 0
    """The steps that earlier problems were interpreted for, beyond their own gates' share."""

    def __init__(self, gates: int) -> None:
        already_loaded = _compiled.cache_info().currsize > 0
        self._own = STEPS_PER_GATE * gates
        self._allowance = 0 if already_loaded else INTERPRETED_STEPS - self._overspent + self._own

    @property
    def compiles(self) -> bool:
        return self._allowance <= 0

    def spend(self, steps: int) -> None:
        if not self.compiles:
            Runner._overspent += max(0, steps - self._own)
        self._own = max(0, self._own - steps)
        self._allowance -= steps

    def call(
        self,
        function: Callable[Arguments, Result],
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Result:
        if self.compiles:
            return cast(Result, _compiled(function)(*arguments, **keywords))
        return function(*arguments, **keywords)


def ints(length: int) -> Ints:
    """Zeroed 32-bit integers."""
    return cast(Ints, _zeroed(4 * length).cast("i"))


def floats(length: int) -> Floats:
    return cast(Floats, _zeroed(8 * length).cast("d"))


def _zeroed(size: int) -> memoryview:
    if size < _HUGE_PAGE:
        return memoryview(bytearray(size))
    # Mapped memory costs nothing until it is touched, and huge pages speed up random access.
    memory = mmap.mmap(-1, size + -size % _HUGE_PAGE, access=mmap.ACCESS_COPY)
    with contextlib.suppress(AttributeError, OSError):
        memory.madvise(mmap.MADV_HUGEPAGE)
    return memoryview(memory)[:size]


@functools.cache
def _compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    import numpy

    native = _compiler()(function)
    keep_compiled(native, "".join(map(inspect.getsource, (kernel, passes))).encode())

    def call(*arguments: Any) -> Any:
        return native(
            *[numpy.asarray(a) if isinstance(a, memoryview | array) else a for a in arguments]
        )

    return call


@functools.cache
def _compiler() -> Callable[..., Any]:
    import numba
    from numba.extending import register_jitable

    # The kernel allocates nothing, so it can do without numba's costly reference counts.
    for module in (kernel, passes):
        for name, helper in inspect.getmembers(module, inspect.isfunction):
            if name.startswith("_"):
                register_jitable(_nrt=False, forceinline=True)(helper)
    return functools.partial(numba.njit, nogil=True, _nrt=False)
