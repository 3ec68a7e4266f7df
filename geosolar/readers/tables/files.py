"""Folders, wildcards and archives, opened down to the single files in them."""

import errno
import glob
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from geosolar.errors import InputError
from geosolar.readers.tables import limits
from geosolar.runtime.outputs import PathLike

try:
    from isal.igzip import GzipFile
    from isal.isal_zlib import error as _inflating_error
except ImportError:  # several times slower, but on every platform
    from gzip import GzipFile  # type: ignore[assignment]
    from zlib import error as _inflating_error  # type: ignore[assignment]

TABLE_SUFFIXES = frozenset(
    {".csv", ".tsv", ".tab", ".txt", ".dat", ".prn", ".asc", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"}
    | {".parquet", ".pq", ".gpkg", ".geojson", ".json", ".shp", ".zip", ".gz"}
    | {".wth", ".wtg", ".met", ".dly", ".epw", ".pen", ".cli", ".tnx", ".plu"}
    | {f".{year:03d}" for year in range(1000)}  # CABO
)
_DEEPEST = 3
_UNPACKED_ONCE_BYTES = 2**24
_DAMAGE: Any = (EOFError, OSError, _inflating_error, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


class Unusable(InputError):
    """A file that holds no table of the kind wanted. Among the files of a folder it is passed over."""


class NothingToRead(Unusable):
    """A known kind of file about something else. It is passed over without a warning."""


@dataclass(frozen=True)
class Source:
    """One file, on disk or inside an archive."""

    path: Path
    """The file on disk: the archive, for a file inside one."""
    name: str
    """What messages call it."""
    filename: str
    """Its own name, without folders and ".gz"."""
    size: int
    share: float
    """The bytes on disk that it stands for, to measure progress."""
    opener: Callable[[], Any]
    member: str | None = None
    packed: bool = False

    @contextmanager
    def open(self) -> Iterator[Any]:
        try:
            with self.opener() as stream:
                yield stream
        except _DAMAGE as error:
            if isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):  # the disk's, not the file's
                raise
            raise InputError(f"{self.name} is cut off or damaged ({error}). Download it again.") from error

    def head(self, size: int = 4096) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def pieces(self) -> Iterator[bytes]:
        with self.open() as stream:
            while piece := stream.read(2**20):
                yield piece

    def content(self) -> bytes:
        with self.open() as stream:
            return stream.read()

    def check_unpacked(self, size: int) -> None:
        if size > limits.FILE_BYTES:
            raise InputError(
                f"{self.name} holds {limits.size_text(size)} or more; the limit is "
                f"{limits.size_text(limits.FILE_BYTES)}. Split it by station or period."
            )
        if self.packed and size > max(limits.RATIO_FROM_BYTES, limits.PACKING_RATIO * self.share):
            raise InputError(
                f"{self.name} unpacks to {limits.size_text(size)} or more, over the limit of "
                f"{limits.PACKING_RATIO} times its packed size. If it is a real table, unpack it first."
            )


def list_files(paths: PathLike | Iterable[PathLike]) -> list[Path]:
    """The files named, the tables in the folders named (and below), and the matches of wildcards."""
    found: dict[Path, Path] = {}
    count = 0
    for path in map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths):
        files = []
        for file in _expand(path):
            files.append(file)
            limits.check_files(path, count := count + _files_in(file))
        for file in files:
            found.setdefault(file.resolve(), file)
    return list(found.values())


def _files_in(file: Path) -> int:
    if file.suffix.lower() != ".zip" or not file.is_file():
        return 1
    with file.open("rb") as stream:
        return max(_stated_members(stream), 1)


def _stated_members(archive: IO[bytes]) -> int:
    """From the record at a zip file's end: to list millions of members takes gigabytes."""
    archive.seek(max(archive.seek(0, os.SEEK_END) - 2**17, 0))
    tail = archive.read()
    end = tail.rfind(b"PK\x05\x06")
    if end >= 76 and tail.startswith(b"PK\x06\x06", end - 76):  # Zip64
        return int.from_bytes(tail[end - 44 : end - 36], "little")
    return int.from_bytes(tail[end + 10 : end + 12], "little") if end >= 0 else 0


def _expand(path: Path) -> Iterator[Path]:
    if path.is_dir():
        files = _walk(path)
        first = next(files, None)
        if first is None:
            raise InputError(f"{path} holds no table (.csv, .txt, .xlsx, .zip, ...). Check the folder's name.")
        yield first
        yield from files
    elif path.exists():
        yield path
    elif matches := sorted(glob.glob(str(path))):  # noqa: PTH207 - Windows shells leave wildcards to us
        for match in map(Path, matches):
            yield from _walk(match) if match.is_dir() else [match]
    else:
        raise InputError(f"{path} does not exist. Check the path.")


def _walk(folder: Path) -> Iterator[Path]:
    for home, folders, names in os.walk(folder):
        # An atlas built inside the folder of its records is no input.
        folders[:] = sorted(
            name for name in folders if _is_visible(name) and not Path(home, name, "atlas.json").exists()
        )
        yield from (Path(home, name) for name in sorted(names) if is_table_name(name))


def _is_visible(name: str) -> bool:
    return not name.startswith((".", "~$", "__MACOSX"))


def is_table_name(name: str) -> bool:
    path = PurePosixPath(name)
    return all(map(_is_visible, path.parts)) and path.suffix.lower() in TABLE_SUFFIXES


def unpack(path: Path) -> Iterator[Source]:
    """The file itself, or the files in it. Read each before asking for the next: the archive is open."""
    if not path.is_file():
        problem = "is not a file" if path.exists() else "does not exist"
        raise InputError(f"{path} {problem}. Give the name of a table file.")
    size = path.stat().st_size
    source = Source(path, str(path), path.name, size, size, partial(path.open, "rb"))
    empty = True
    for each in _unpack(source, 0):
        empty = False
        yield each
    if empty:
        raise Unusable(f"{source.name} holds no table (.csv, .txt, .xlsx, .shp, ...).")


def _unpack(source: Source, depth: int, survey: bool = False) -> Iterator[Source]:
    """A `survey` is for the limits: it opens only what is named like an archive."""
    source.check_unpacked(source.size)
    head = source.head(4) if not survey or source.filename.lower().endswith((".zip", ".gz")) else b""
    if depth > _DEEPEST:
        raise InputError(f"{source.name} is packed more than {_DEEPEST} times over. Unpack it first.")
    if head.startswith(b"\x1f\x8b"):
        yield from _unpack(_gunzipped(source), depth + 1, survey)
    elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        yield from _unzip(source, depth, survey)
    else:
        yield source


def _gunzipped(source: Source) -> Source:
    @contextmanager
    def opener() -> Iterator[Any]:
        with source.opener() as packed, GzipFile(fileobj=packed, mode="rb") as stream:
            yield stream

    filename = source.filename[:-3] if source.filename.lower().endswith(".gz") else source.filename
    inner, size = replace(source, filename=filename, opener=opener, packed=True), 0
    # A gzip file does not tell its size reliably, and the limits must act before it fills the memory.
    kept: list[bytes] = []
    with inner.open() as stream:
        while piece := stream.read(2**20):
            so_far = replace(inner, share=source.share * stream.fileobj.tell() / source.size)
            so_far.check_unpacked(size := size + len(piece))
            kept = [*kept, piece] if size <= _UNPACKED_ONCE_BYTES else []
    return replace(inner, size=size, opener=partial(io.BytesIO, b"".join(kept)) if kept else opener)


@contextmanager
def open_zip(source: Source) -> Iterator[zipfile.ZipFile]:
    with io.BytesIO(source.content()) if source.packed else source.path.open("rb") as stream:
        limits.check_files(source.name, _stated_members(stream))
        try:
            archive = zipfile.ZipFile(stream)
        except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError) as error:
            raise InputError(f"{source.name} is cut off or damaged. Download or save it again.") from error
        with archive:
            yield archive


def _unzip(source: Source, depth: int, survey: bool) -> Iterator[Source]:
    whole = replace(source, packed=True)
    with open_zip(source) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        whole.check_unpacked(unpacked)
        if set(archive.namelist()) & {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}:
            yield replace(source, size=unpacked)
            return
        tables = [member for member in archive.infolist() if is_table_name(member.filename)]
        tables.sort(key=lambda member: member.filename)

        def contents(survey: bool) -> Iterator[Source]:
            for member in tables:
                yield from _unpack(member_of(source, archive, member, unpacked), depth + 1, survey)

        size = 0
        for count, each in enumerate(() if survey else contents(True), 1):
            limits.check_files(source.name, count)
            whole.check_unpacked(size := size + each.size)
        yield from contents(survey)


def member_of(source: Source, archive: zipfile.ZipFile, member: zipfile.ZipInfo, unpacked: int) -> Source:
    name = f"{source.name}/{member.filename}"

    def opener() -> Any:
        try:
            return archive.open(member)
        except RuntimeError as error:
            raise InputError(f"{name} has a password or an unusual packing. Unpack it first.") from error
        except (ValueError, OverflowError) as error:
            raise zipfile.BadZipFile(error) from error

    share = source.share * member.file_size / max(unpacked, 1)
    filename = PurePosixPath(member.filename).name
    return Source(source.path, name, filename, member.file_size, share, opener, member.filename, packed=True)
