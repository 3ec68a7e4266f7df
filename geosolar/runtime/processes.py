"""More Python processes for work that keeps the interpreter busy, so that threads would wait for each other.

Only the command line uses them unasked: a script's settings would not reach them, and a program that embeds Python
may have none to start. They are fresh interpreters that import geosolar alone, on every system. This process takes
jobs too, and redoes any that fails elsewhere. So no result depends on them, and errors are raised here.
"""

import importlib
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import islice
from queue import SimpleQueue
from typing import Any, TypeVar

from geosolar.errors import InputError, collect_warnings, warn
from geosolar.runtime.cores import core_count, on_all_cores
from geosolar.runtime.memory import release_memory, reuse_memory

Job = TypeVar("Job")
Result = TypeVar("Result")

_MOST = 4  # each holds its own copy of the work
_JOBS_EACH = 8
_START = (
    "import pickle, sys; sys.path[:], *modules = pickle.load(sys.stdin.buffer); "
    "from geosolar.runtime.processes import serve; serve(*modules)"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class _Worker:
    """A process, and a thread that talks to it."""

    def __init__(self, modules: Sequence[str], later: Sequence[str]) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._thread: threading.Thread | None = None
        with suppress(OSError):
            self._send(pickle.dumps((sys.path, modules, later)))

    def take_from(self, waiting: deque[tuple[int, Any]], work: bytes, answers: SimpleQueue[Any]) -> None:
        self._thread = threading.Thread(target=self._feed, args=(self._thread, waiting, [work], answers), daemon=True)
        self._thread.start()

    def end(self) -> None:
        self._process.kill()
        if self._thread:
            self._thread.join()
        with suppress(OSError), self._process:
            pass

    def _feed(
        self,
        earlier: threading.Thread | None,
        waiting: deque[tuple[int, Any]],
        work: list[bytes],
        answers: SimpleQueue[Any],
    ) -> None:
        """It claims no job before it is ready. The `work` is taken out of its list, so that its bytes are freed."""
        if earlier:
            earlier.join()
        try:
            self._ask(work.pop())
            for number, job in _taken(waiting):
                answer = None
                try:
                    answer = self._ask(pickle.dumps([job]))
                finally:
                    answers.put((number, answer))
            self._ask(pickle.dumps([]))
        except Exception:
            self._process.kill()

    def _send(self, message: bytes) -> None:
        assert self._process.stdin is not None
        self._process.stdin.write(message)
        self._process.stdin.flush()

    def _ask(self, message: bytes) -> Any:
        assert self._process.stdout is not None
        self._send(message)
        del message
        return pickle.load(self._process.stdout)


def _taken(waiting: deque[Job]) -> Iterator[Job]:
    """Each goes to one thread only."""
    with suppress(IndexError):
        while True:
            yield waiting.popleft()


_ready: ContextVar[list[_Worker] | None] = ContextVar("ready", default=None)


def _count() -> int:
    """This process included."""
    setting = os.environ.get("GEOSOLAR_PROCESSES", "").strip() or "1"
    if setting != "auto" and not setting.isdecimal():
        raise InputError(f'The environment variable GEOSOLAR_PROCESSES is "{setting}". Set it to a number, or to auto.')
    return min(core_count(), _MOST if setting == "auto" else int(setting))


@contextmanager
def starting_processes(*modules: str, later: Sequence[str] = ()) -> Iterator[None]:
    """They import the `modules` while the block goes on, and serve each `shared_out` in it.

    The `later` modules wait until the first work is done, and its memory free.
    """
    workers: list[_Worker] = []
    count = _count() if modules else 1
    token = _ready.set(workers)
    try:
        with suppress(OSError):
            workers.extend(_Worker(modules, later) for _ in range(count - 1))
        yield
    finally:
        _ready.reset(token)
        for worker in workers:
            worker.end()


@contextmanager
def shared_out(
    work: Callable[[Job], Result],
    jobs: Sequence[Job],
    otherwise: Callable[[Callable[[Job], Result], Iterable[Job]], Iterator[Result]] = map,
) -> Iterator[Iterator[Result]]:
    """The results in order. The other processes begin at once, and this one when it asks for a result.

    Without such processes the work is mapped by `otherwise`. They take part only if `work` can be pickled.
    """
    if not (workers := _ready.get()):
        yield otherwise(work, jobs)
        return
    waiting, answers = deque(enumerate(jobs)), SimpleQueue[Any]()

    def results() -> Iterator[Result]:
        done: dict[int, tuple[Result, list[str]] | None] = {}
        for number, job in enumerate(jobs):
            while number not in done:
                if answers.empty() and (own := next(_taken(waiting), None)):
                    done[own[0]] = work(own[1]), []
                else:
                    done.update([answers.get()])
            result, warnings = done.pop(number) or (work(job), [])
            for message in warnings:
                warn(message)
            yield result

    try:
        _hand_over(work, workers, waiting, answers)
        yield results()
    finally:
        waiting.clear()


def in_batches(work: Callable[[Job], Result], jobs: Iterable[Job]) -> Iterator[Result]:
    """As `on_all_cores`, with few results waiting, but by the processes if there are any."""
    if not (workers := _ready.get()):
        yield from on_all_cores(work, jobs)
        return
    remaining = iter(jobs)
    while batch := list(islice(remaining, _JOBS_EACH * (len(workers) + 1))):
        with shared_out(work, batch) as results:
            yield from results


def _hand_over(
    work: object, workers: list[_Worker], waiting: deque[tuple[int, Any]], answers: SimpleQueue[Any]
) -> None:
    with suppress(pickle.PicklingError, AttributeError, TypeError):
        pickled = pickle.dumps(work, pickle.HIGHEST_PROTOCOL)
        for worker in workers:
            worker.take_from(waiting, pickled, answers)


def serve(modules: Sequence[str], later: Sequence[str]) -> None:
    """The life of a worker: it is sent work, each job in a list, and an empty list; and so on.

    It ends at its first error, or when the process that started it does.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    reuse_memory()
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get among the answers

    def answer(result: object) -> None:
        pickle.dump(result, answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()

    while True:
        for module in modules:
            importlib.import_module(module)
        work, modules = pickle.load(sys.stdin.buffer), later
        answer(None)
        while jobs := pickle.load(sys.stdin.buffer):
            with collect_warnings() as warnings:
                answer((work(*jobs), warnings))
        del work
        release_memory()
        answer(None)
