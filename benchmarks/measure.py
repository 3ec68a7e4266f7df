"""Timing and peak memory for the benchmarks. Peak memory needs Linux or macOS."""

import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

missed: list[str] = []


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mib: float
    output: str


def best_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The fastest of several runs in this process: other load only ever adds time."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def run_python(arguments: Sequence[object], repeats: int = 1, home: Path | None = None) -> Run:
    """The fastest of several runs of `python ARGUMENTS` as a whole process, started in the folder `home`."""
    return min((_run_once(arguments, home) for _ in range(repeats)), key=lambda run: run.seconds)


def in_turns(theirs: Callable[[], Run], ours: Callable[[], Run], repeats: int = 2) -> list[Run]:
    """The fastest run of each. They alternate, so that other load on the machine meets both alike."""
    runs = [(theirs(), ours()) for _ in range(repeats)]
    return [min(side, key=lambda run: run.seconds) for side in zip(*runs, strict=True)]


# Linux counts the parent's memory into a child's peak, so a small go-between starts the work and measures it.
# The system gives only the largest process's peak, so on Linux it also adds up all of them, 20 times a second.
# The libraries' code, which they share, counts once.
_LAUNCHER = """
import contextlib, glob, os, pathlib, subprocess, sys, threading, time
def kib(process, first=True):
    children = "".join(pathlib.Path(name).read_text() for name in glob.glob(f"/proc/{process}/task/*/children"))
    resident, shared = map(int, pathlib.Path(f"/proc/{process}/statm").read_text().split()[1:3])
    pages = resident if first else resident - shared
    return pages * os.sysconf("SC_PAGE_SIZE") // 1024 + sum(kib(child, False) for child in children.split())
def watch():
    while not time.sleep(0.05):
        with contextlib.suppress(OSError):
            sizes.append(kib(work.pid))
sizes, started = [], time.perf_counter()
work = subprocess.Popen([sys.executable, *sys.argv[2:]])
threading.Thread(target=watch, daemon=True).start()
_, status, usage = os.wait4(work.pid, 0)
with open(sys.argv[1], "w") as file:
    print(time.perf_counter() - started, max([usage.ru_maxrss, *sizes]), file=file)
sys.exit(os.waitstatus_to_exitcode(status))
"""


def _run_once(arguments: Sequence[object], home: Path | None) -> Run:
    with tempfile.NamedTemporaryFile("r") as figures:
        command = [sys.executable, "-c", _LAUNCHER, figures.name, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, cwd=home, check=False)
        if done.returncode:
            raise RuntimeError(f"python {' '.join(map(str, arguments))} failed:\n{done.stderr}")
        seconds, peak = map(float, figures.read().split())
    return Run(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10), done.stdout)


def report(work: str, measured: str, target: str, met: bool) -> None:
    """One line of the table that every benchmark prints."""
    if not met:
        missed.append(work)
    print(f"| {work} | {measured} | {target} | {'met' if met else 'MISSED'} |", flush=True)


def heading() -> None:
    libraries = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "pandas", "PyKrige", "rasterio"))
    print(f"{os.cpu_count()} cores ({platform.machine()}), Python {platform.python_version()}, {libraries}\n")
    print("| Work | Measured | Target | |\n|---|---|---|---|", flush=True)
