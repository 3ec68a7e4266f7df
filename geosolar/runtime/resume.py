"""A long run keeps each finished piece in a hidden folder, so that the same command can go on after a crash."""

import dataclasses
import hashlib
import shutil
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import tee
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from geosolar.errors import InputError, counted, warn
from geosolar.runtime.cluster import ParallelMap
from geosolar.runtime.locks import locked
from geosolar.runtime.scratch import naming
from geosolar.version import __version__

Job = TypeVar("Job")
Piece = dict[str, np.ndarray]


@dataclasses.dataclass(frozen=True)
class Journal:
    """The pieces of one run; without a `folder` none is kept.

    `drafts` is an empty folder on the output's disk, which the next run clears if this one is killed.
    """

    drafts: Path
    folder: Path | None = None

    def results(
        self, work: Callable[[Job], Piece], jobs: Callable[[], Iterable[Job]], parallel_map: ParallelMap
    ) -> Iterator[tuple[Job, Piece]]:
        """Each job with its piece, those of an earlier run first. `jobs` gives the same jobs each time."""
        done = set()
        if self.folder and (kept := len(list(self.folder.glob("*.npz")))):
            warn(f"Resuming an interrupted run, from its {counted(kept, 'finished piece')}.")
            for number, job in enumerate(jobs()):
                if piece := _load(self.folder / f"{number}.npz"):
                    done.add(number)
                    yield job, piece
        ahead, behind = tee((number, job) for number, job in enumerate(jobs()) if number not in done)
        for piece, (number, job) in zip(parallel_map(work, (job for _, job in ahead)), behind, strict=True):
            if self.folder:
                _save(self.folder / f"{number}.npz", piece)
            yield job, piece


def journal_folder(output: Path) -> Path:
    beside = output.parent / f".geosolar-resume-{output.resolve().name}"
    # The folder of an earlier result may be the only one that the user can write to.
    return output / beside.name if output.is_dir() and not beside.exists() else beside


@contextmanager
def resumable(output: Path, identity: str | None) -> Iterator[Journal]:
    """The journal of the run with this `fingerprint`, or without one of a run too short to keep its pieces.

    It is removed when the run succeeds or its input is refused.
    """
    folder = journal_folder(output)
    journal = Journal(folder / "drafts", folder / identity if identity else None)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {output}: {error.strerror}. Choose another place.") from error
    keep = True
    try:
        with naming(output), locked(folder) as held:
            if held is False:
                raise InputError(f"Another run is writing {output}. Wait for it, or choose another name.")
            try:
                _prepare(folder, journal)
                yield journal
            except BaseException as error:
                shutil.rmtree(journal.drafts, ignore_errors=True)
                keep = not isinstance(error, InputError) and any(folder.glob("*/*.npz"))
                if keep:
                    warn(f"The finished pieces stay in {folder}. Run the same command to resume, or delete it.")
                raise
            keep = False
    finally:
        if not keep:
            shutil.rmtree(folder, ignore_errors=True)


def _prepare(folder: Path, journal: Journal) -> None:
    """Clear away the drafts of a run that was killed, and the pieces of one with other input."""
    for entry in folder.iterdir():
        if entry.is_dir() and entry != journal.folder:
            shutil.rmtree(entry)
    for each in filter(None, (journal.drafts, journal.folder)):
        each.mkdir(exist_ok=True)


def fingerprint(*parts: Any) -> str:
    """A name for everything that decides a run's pieces: arrays, plain values, and dataclasses or lists of them."""
    digest = hashlib.sha256(__version__.encode())

    def add(part: Any) -> None:
        if isinstance(part, np.ndarray):
            digest.update(f"{part.dtype}{part.shape}".encode() + part.tobytes())
        elif dataclasses.is_dataclass(part):
            add([getattr(part, field.name) for field in dataclasses.fields(part) if field.init])
        elif isinstance(part, Mapping | list | tuple):
            digest.update(f"[{len(part)}".encode())
            for item in part.items() if isinstance(part, Mapping) else part:
                add(item)
        else:
            digest.update(f"{part!r},".encode())

    add(parts)
    return digest.hexdigest()[:20]


def _save(path: Path, piece: Any) -> None:
    draft = path.with_suffix(".draft")
    try:
        with draft.open("wb") as file:
            np.savez(file, **piece)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _load(path: Path) -> Piece | None:
    """None if the piece is missing, or fails its checksum as it may after a power cut."""
    with suppress(OSError, EOFError, ValueError, zipfile.BadZipFile), path.open("rb") as file, np.load(file) as stored:
        return dict(stored)
    return None
