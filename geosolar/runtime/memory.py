"""Handing memory back to the system between the stages of a long command."""

import ctypes
import gc
import sys


def release_memory() -> None:
    """Linux's C library keeps what NumPy has freed, where neither Python's objects nor other processes can use it."""
    gc.collect(1)
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
