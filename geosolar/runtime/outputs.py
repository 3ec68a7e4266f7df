"""Outputs appear whole or not at all, and replace an earlier one only on request."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from geosolar.errors import InputError, listing
from geosolar.runtime.json_text import read_json
from geosolar.runtime.scratch import exchange, recover, scratch_in

PathLike = str | os.PathLike[str]
OwnFiles = Callable[[Path], Iterable[str]]
"""Given an output folder, the names in it that geosolar wrote; none if the folder is not its own."""


def listed_in(index: Path, names: Callable[[Any], Iterable[object]]) -> list[str]:
    """The `names` that a folder's JSON index gives; none if it is missing, damaged or another program's."""
    try:
        return [str(name) for name in names(read_json(index))]
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return []


def with_sidecars(names: list[str]) -> list[str]:
    """With the statistics, overviews and journals that QGIS may leave, which GDAL would apply to a new file."""
    more = {".tif": (".ovr",), ".tiff": (".ovr",), ".gpkg": ("-wal", "-shm")}
    return names + [name + end for name in names for end in (".aux.xml", *more.get(Path(name).suffix.lower(), ()))]


def check_new_file(path: PathLike, overwrite: bool) -> Path:
    """Refuse an output file before the work starts rather than after it."""
    path = Path(path)
    recover(path.parent)
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file to write.")
    if path.exists() and not overwrite:
        raise InputError(f"{path} exists. Add --overwrite to replace it, or choose another name.")
    return path


def check_not_input(path: PathLike, *inputs: object) -> None:
    """Even `--overwrite` does not replace a file that the result is made from."""
    files = (Path(each) for each in inputs if isinstance(each, str | os.PathLike))
    if Path(path).is_file() and any(file.exists() and file.samefile(path) for file in files):
        raise InputError(f"{path} is an input too, and would be lost. Choose another name for the output.")


@contextmanager
def new_file(path: PathLike, overwrite: bool) -> Iterator[Path]:
    """Yield a scratch path of the same name, which becomes `path` when the block succeeds."""
    path = check_new_file(path, overwrite)
    with scratch_in(path.parent, path) as fresh:
        yield fresh / path.name
        (fresh / path.name).replace(path)


def check_new_folder(path: PathLike, overwrite: bool, own_files: OwnFiles) -> Path:
    """Refuse an output folder before the work starts rather than after it."""
    path = Path(path)
    recover(path.parent)
    recover(path)
    if path.exists() and not path.is_dir():
        raise InputError(f"{path} is a file. Give the name of a folder to write.")
    if path.is_dir() and not overwrite and list(own_files(path)):
        raise InputError(f"{path} holds an earlier result. Add --overwrite to replace it, or choose another.")
    return path


@contextmanager
def new_folder(path: PathLike, overwrite: bool, own_files: OwnFiles) -> Iterator[Path]:
    """Yield a scratch folder, whose files replace geosolar's own in `path` when the block succeeds.

    The user's other files in `path` stay where they are.
    """
    path = check_new_folder(path, overwrite, own_files)
    with scratch_in(path if path.is_dir() else path.parent, path) as fresh:
        yield fresh
        if not check_new_folder(path, overwrite, own_files).is_dir():
            fresh.rename(path)
            return
        own, present = set(own_files(path)), {entry.name for entry in path.iterdir()}
        # Asking the disk finds "Report.html" under "report.html" where case does not count.
        in_the_way = [entry.name for entry in fresh.iterdir() if (path / entry.name).exists()]
        if foreign := sorted(set(in_the_way) - (own & present)):
            raise InputError(
                f"{path} holds {listing(foreign)}, which geosolar did not write, or cannot tell for its own, "
                "and would have to replace. Move them away, or choose another folder."
            )
        exchange(fresh, path, own & present)


def without_folders(notes: list[str], files: Iterable[PathLike]) -> tuple[str, ...]:
    """For notes that are stored with a result, which holds no path of the machine that made it."""
    for path in sorted({str(Path(path)) for path in files}, key=len, reverse=True):
        notes = [note.replace(path, Path(path).name) for note in notes]
    return tuple(notes)
