"""Lets machine code read the metrics of flights.

It looks the inputs' hash up in a table, and only on a miss calls back into Python, which flies.
An entry is the value, and the value xor the hash: a torn one is a miss, so threads need no lock.
"""

import _thread
import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np

from gts.native.assembly import NO_VALUE, RECALLED_BITS
from gts.system.dynamics import Flown
from gts.system.expressions import Value, Variable

_CALLBACK = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.POINTER(ctypes.c_int64))


class Oracle:
    """`address` is that of the callback's address, which the table follows."""

    def __init__(
        self, node: Flown, value: Callable[[Variable, int], Value], bits: Callable[[float], int]
    ) -> None:
        def ask(inputs: Any) -> int:
            try:
                return bits(
                    node.measure(tuple(value(v, inputs[i]) for i, v in enumerate(node.inputs)))
                )
            except KeyboardInterrupt:
                _thread.interrupt_main()
            except Exception:  # The reference semantics will raise it again.
                pass
            return NO_VALUE

        self._callback = _CALLBACK(ask)
        self._table = np.zeros(1 + (2 << RECALLED_BITS), np.uint64)
        self._table[0] = ctypes.cast(self._callback, ctypes.c_void_p).value or 0
        self.address: int = self._table.ctypes.data
