"""One run of the geosolar program: its progress and warnings, its answer, and stopping it."""

from __future__ import annotations

import errno
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Sequence

from .locate import HOW_TO_SET, ProgramError, program_environment

PATIENCE_S = 20.0
"""How long a cancelled program may take to tidy up before it is killed."""

_PROGRESS = re.compile(r"Progress: (\d+)% (.*)")
_CREATE_NO_WINDOW = 0x08000000
_COMMAND_TOO_LONG = 206
_MENDABLE = 2


class Cancelled(Exception):
    pass


def run(command: Sequence[str], feedback: Any) -> str:
    """What `command` prints. `feedback` is a QgsProcessingFeedback."""
    folder = tempfile.mkdtemp(prefix="geosolar-")
    stdout_file, stderr_file, stop = (Path(folder, name) for name in ("stdout", "stderr", "stop"))
    messages = _Messages(feedback)
    try:
        process = _start(command, stdout_file, stderr_file, stop)
        try:
            _follow(process, stderr_file, messages, feedback)
        finally:
            _stop(process, stop, feedback)
        if process.returncode == 0:
            return stdout_file.read_text(encoding="utf-8", errors="replace")
    finally:
        # Windows may hold the files of a killed program for a moment longer.
        shutil.rmtree(folder, ignore_errors=True)
    if feedback.isCanceled():
        raise Cancelled
    raise ProgramError(messages.failure(command[0], process.returncode))


def _start(command: Sequence[str], stdout_file: Path, stderr_file: Path, stop: Path) -> subprocess.Popen[bytes]:
    """Output goes to files, which unlike pipes never fill up and can be read without waiting."""
    asked = {"GEOSOLAR_PROGRESS": "lines", "GEOSOLAR_STOP_FILE": str(stop)}
    with stdout_file.open("wb") as stdout, stderr_file.open("wb") as stderr:
        try:
            return subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=stderr,
                env={**program_environment(os.environ), **asked},
                creationflags=_CREATE_NO_WINDOW if sys.platform == "win32" else 0,
            )
        except OSError as error:
            if error.errno == errno.E2BIG or getattr(error, "winerror", None) == _COMMAND_TOO_LONG:
                raise ProgramError("These are too many files for one command. Choose their folder instead.") from None
            raise ProgramError(f"{command[0]} could not be started: {error.strerror}. {HOW_TO_SET}") from None


def _follow(process: subprocess.Popen[bytes], stderr_file: Path, messages: _Messages, feedback: Any) -> None:
    """Until the program ends or the user cancels."""
    unfinished = b""
    with stderr_file.open("rb") as stream:
        while not feedback.isCanceled():
            ended = process.poll() is not None
            *lines, unfinished = (unfinished + stream.read() + (b"\n" if ended else b"")).split(b"\n")
            for line in lines:
                messages.take(line.decode("utf-8", "replace").rstrip())
            if ended:
                return
            time.sleep(0.03)


def _stop(process: subprocess.Popen[bytes], stop: Path, feedback: Any) -> None:
    """Asked rather than killed, the program removes what it had begun to write."""
    stop.touch()
    try:
        process.wait(PATIENCE_S)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
        feedback.pushWarning("The program had to be killed. Its next run in that folder clears up after it.")


class _Messages:
    """Sorts the lines of standard error."""

    def __init__(self, feedback: Any) -> None:
        self.feedback = feedback
        self.task = ""
        self.others: list[str] = []

    def take(self, line: str) -> None:
        progress = _PROGRESS.fullmatch(line)
        if progress:
            if progress[2] != self.task:
                self.task = progress[2]
                self.feedback.setProgressText(self.task)
            self.feedback.setProgress(int(progress[1]))
        elif line.startswith("Warning: "):
            self.feedback.pushWarning(line.partition(" ")[2])
        elif line:
            self.others.append(line)
            if not any(other.startswith(("Error: ", "Traceback", "Usage: ")) for other in self.others):
                self.feedback.pushConsoleInfo(line)

    def failure(self, program: str, status: int) -> str:
        text = "\n".join(self.others)
        if status == _MENDABLE and "Error: " in text:
            return text.partition("Error: ")[2]
        if "No module named geosolar" in text or "Unknown option: -P" in text:
            return f"{program} is a Python without geosolar. {HOW_TO_SET}"
        return "\n".join([f"{program} ended with status {status}.", *self.others[-30:]])
