"""Turns shapes into machine code."""

from functools import lru_cache
from typing import Any, NamedTuple

import llvmlite.binding as llvm
from numba.core.compiler_lock import global_compiler_lock

from gts.native.assembly import DECLARATIONS, function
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
    names = [f"shape{i}" for i in range(len(signatures))]
    text = "\n".join(
        [DECLARATIONS, *(function(n, *s) for n, s in zip(names, signatures, strict=True))]
    )
    # LLVM is not safe across threads, and numba may be using it.
    with global_compiler_lock:
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        level = 1 if text.count("\n") <= _MOST_LINES_OPTIMISED else 0
        target = llvm.Target.from_default_triple().create_target_machine(opt=level, jit=True)
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(text), target)
        engine.finalize_object()
        return Code([engine.get_function_address(name) for name in names], engine)
