"""Turns shapes into machine code."""

from functools import lru_cache
from typing import Any, NamedTuple

import llvmlite.binding as llvm
from numba.core.compiler_lock import global_compiler_lock

from gts.native.assembly import DECLARATIONS, RECALL, function
from gts.native.shapes import Shape

# LLVM's careful instruction selection is more than linear in the length of a function.
_MOST_LINES_OPTIMISED = 10_000


class Signature(NamedTuple):
    shape: Shape
    real: bool
    partial: bool


class Code(NamedTuple):
    addresses: list[int]
    engine: Any
    """Owns the memory at those addresses."""


@lru_cache(maxsize=32)
def machine_code(signatures: tuple[Signature, ...]) -> Code:
    names = tuple(f"shape{i}" for i in range(len(signatures)))
    functions = [function(n, *s) for n, s in zip(names, signatures, strict=True)]
    return compiled("\n".join([RECALL, *functions]), names)


@lru_cache(maxsize=8)
def compiled(text: str, names: tuple[str, ...], tuned: bool = False) -> Code:
    """The named functions of an LLVM text; if `tuned`, for this very processor."""
    # LLVM is not safe across threads, and numba may be using it.
    with global_compiler_lock:
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        level = 1 if text.count("\n") <= _MOST_LINES_OPTIMISED * (1 + 4 * tuned) else 0
        processor = (llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()) * tuned
        target = llvm.Target.from_default_triple()
        machine = target.create_target_machine(*processor, opt=level, jit=True)
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(f"{DECLARATIONS}\n{text}"), machine)
        engine.finalize_object()
        return Code([engine.get_function_address(name) for name in names], engine)
