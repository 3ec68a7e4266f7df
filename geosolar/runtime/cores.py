"""Work on all cores. Threads suffice, since NumPy and GDAL release the interpreter while they compute."""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

Job = TypeVar("Job")
Result = TypeVar("Result")

_lock, _limit, _holders = threading.Lock(), ExitStack(), 0
_limited: ThreadpoolController | None = None


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """On small matrices BLAS's threads gain nothing, and on a busy machine they wait for each other for seconds.

    The limit is the whole process's, so it lasts until the last thread that asked for it is done.
    """
    global _holders, _limited
    with _lock:
        # SciPy brings a BLAS of its own, and may have been imported since the limit was set.
        if (libraries := _libraries(len(sys.modules))) is not _limited or not _holders:
            _limit.enter_context(libraries.limit(limits=1, user_api="blas"))
            _limited = libraries
        _holders += 1
    try:
        yield
    finally:
        with _lock:
            _holders -= 1
            if not _holders:
                _limit.close()


@lru_cache(1)
def _libraries(modules: int) -> ThreadpoolController:
    """The search takes milliseconds, and only an import can change what it finds."""
    return ThreadpoolController()


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_all_cores(work: Callable[[Job], Result], jobs: Iterable[Job]) -> Iterator[Result]:
    """`map` in threads, in order, with few results waiting: memory depends on one job, not on all."""
    cores = core_count()
    waiting: deque[Future[Result]] = deque()
    with one_blas_thread(), ThreadPoolExecutor(cores) as pool:
        for job in jobs:
            waiting.append(pool.submit(work, job))
            if len(waiting) > cores:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
