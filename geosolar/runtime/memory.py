"""When freed memory goes back to the system: between the stages of a long command, and not after every step."""

import ctypes
import gc
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def reuse_memory() -> None:
    """For a process of geosolar's own, in which arrays and objects come and go by the million.

    Imports make many lasting objects, and walking them again and again costs a tenth of a short run. So does
    fetching new pages for each array, unless Linux's C library is told to keep some.
    """
    gc.set_threshold(100_000)
    if sys.platform == "linux" and (option := getattr(ctypes.CDLL(None), "mallopt", None)):
        option(_M_MMAP_THRESHOLD, 16 * 2**20)
        option(_M_TRIM_THRESHOLD, 48 * 2**20)


def release_memory() -> None:
    """Arrow and Linux's C library keep what was freed, where neither Python nor other processes can use it."""
    gc.collect(1)
    if pyarrow := sys.modules.get("pyarrow"):
        pyarrow.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
