"""The tables in files, folders and frames, told apart into records and station lists."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from geosolar.errors import InputError, listing, warn
from geosolar.readers.agencies import COMPANIONS, TEXT_LISTS
from geosolar.readers.agencies.description import Format
from geosolar.readers.daily import modelled, record_tables
from geosolar.readers.daily.column_roles import assign_roles
from geosolar.readers.daily.layouts.quantities import VALUES
from geosolar.readers.daily.layouts.rearranging import rearranged
from geosolar.readers.daily.overrides import Overrides
from geosolar.readers.daily.preamble import named_by_first_line
from geosolar.readers.daily.record_tables import RecordTable
from geosolar.readers.daily.row_dates import with_dates_found
from geosolar.readers.daily.station_lists import StationList
from geosolar.readers.daily.unread_columns import with_extremes_found, with_sunshine_found
from geosolar.readers.tables.any_format import read_tables
from geosolar.readers.tables.files import NothingToRead, Source, Unusable, is_table_name, list_files, unpack
from geosolar.readers.tables.table import Request, Table
from geosolar.readers.tables.text.encoding import Text
from geosolar.readers.tables.typed_formats import frame_table
from geosolar.readers.weather_files import pcse, weather_file_of
from geosolar.runtime import progress

LIST_NAME = re.compile(r"station|stanic|stacj|estaci|stazion|postes|geographie|liste-download|^sources|^sites", re.I)
_OWN_SIDE_TABLES = (
    {"station", "date", "column", "value", "flag", "reason"},
    {"station", "date", "start", "duration_min"},
)
"""Columns that tell the values left out by `fit`, and the events and clear periods of `sky`."""


def as_list(inputs: Any) -> list[Any]:
    """One path or frame, or any iterable of them."""
    several = isinstance(inputs, Iterable) and not isinstance(inputs, str | os.PathLike | pd.DataFrame)
    return list(inputs) if several else [inputs]


@dataclass(frozen=True)
class FileEntry:
    """What became of one file, or of one table in it."""

    name: str
    content: str
    """"records", "stations" or "passed over"."""
    format: str = ""
    rows: int = 0
    remark: str = ""


@dataclass
class Inventory:
    overrides: Overrides
    keep_others: bool = False
    tables: list[RecordTable] = field(default_factory=list)
    lists: list[StationList] = field(default_factory=list)
    entries: list[FileEntry] = field(default_factory=list)
    files: dict[str, None] = field(default_factory=dict)
    originals: list[str] = field(default_factory=list)
    """Those of `files` that are more than an earlier table of coefficients."""
    headers: dict[str, None] = field(default_factory=dict)
    notes: dict[str, list[str]] = field(default_factory=dict)
    """The files that each note is about."""
    refusals: list[Unusable] = field(default_factory=list)
    modelled: dict[str, str] = field(default_factory=dict)
    """The source of the modelled radiation in frames that were read before, by file."""

    def add(self, inputs: Any, *, lists_only: bool = False) -> None:
        """Read a path, a frame or several. A file that is named outright must be of use."""
        items = as_list(inputs)
        for item in items:
            if isinstance(item, pd.DataFrame):
                name = "the station list" if lists_only else "the table"
                self.files |= dict.fromkeys(item.attrs.get("files", []))
                self.modelled |= item.attrs.get("modelled", {})
                self._add_table(frame_table(item, name), "station", "", lists_only)
            elif not isinstance(item, str | os.PathLike):
                raise InputError(f"Give a path or a DataFrame, not {type(item).__name__}.")
        paths = [Path(item) for item in items if not isinstance(item, pd.DataFrame)]
        files = list_files(paths)
        if files:
            with progress.task("Reading", sum(file.stat().st_size for file in files)) as advance:
                for file in files:
                    self._add_file(file, lists_only, advance, alone=len(files) == 1 and file in paths)

    def add_lists_beside(self, paths: Iterable[Path]) -> None:
        """Look for station lists in the folders of files that were named one by one."""
        for folder in dict.fromkeys(path.parent for path in paths):
            for file in sorted(folder.iterdir()):
                if str(file) in self.files or not (is_table_name(file.name) and LIST_NAME.search(file.name)):
                    continue
                trial = Inventory(self.overrides)
                try:
                    if file.stat().st_size < 2**25:
                        trial._add_file(file, False, lambda amount: None, alone=True)
                except (InputError, OSError):
                    continue  # nobody asked for this file
                if trial.lists and not trial.tables:
                    self.lists += trial.lists
                    self.entries += trial.entries
                    self.files |= trial.files
                    self.originals += trial.originals

    def note(self, name: str, notes: Iterable[str]) -> None:
        for note in notes:
            self.notes.setdefault(note, []).append(name)

    def warn_of_notes(self) -> None:
        """One warning for each kind of note, however many files it is about."""
        if loud := [refusal for refusal in self.refusals if not isinstance(refusal, NothingToRead)]:
            more = f" So were {len(loud) - 3:,} more files; geosolar inspect lists them." if len(loud) > 3 else ""
            warn(f"Passed over: {' '.join(map(str, loud[:3]))}{more}")
        kinds: dict[str, list[tuple[str, list[str]]]] = {}
        for note, names in self.notes.items():
            kinds.setdefault(re.sub(r"\b\d[\d,-]* ?(rows?|values?)?", "", note), []).append((note, names))
        for (note, names), *alike in kinds.values():
            others = [name for _, more in alike for name in more]
            warn(f"{listing(names, 3)}: {note}" + (f" Likewise {listing(others, 3)}." if others else ""))

    def _add_file(self, file: Path, lists_only: bool, advance: progress.Advance, alone: bool) -> None:
        known_tables, known_lists, known_refusals = len(self.tables), len(self.lists), len(self.refusals)
        try:
            for source in unpack(file):
                if COMPANIONS.match(source.filename) and not (alone and source.member is None):
                    advance(source.share)
                    continue
                self._add_source(source, lists_only, advance)
        except Unusable as refusal:
            self._pass_over(str(file), refusal)
        has_records, lists = len(self.tables) > known_tables, self.lists[known_lists:]
        if has_records or not all(each.derived for each in lists):
            self.originals.append(str(file))
        if has_records or lists:
            self.files[str(file)] = None
        elif alone and len(self.refusals) > known_refusals:
            raise self.refusals[known_refusals]

    def _add_source(self, source: Source, lists_only: bool, advance: progress.Advance) -> None:
        done = 0.0

        def step(size: float) -> None:
            nonlocal done
            amount = min(source.share - done, source.share * size / max(source.size, 1))
            done += amount
            advance(amount)

        tables, format = [], None
        try:
            if weather_file := weather_file_of(source):
                parsed = weather_file.read(source, self.overrides.encoding)
                tables, format = [parsed.table], parsed.format
            elif not self._add_text_list(source):
                choose = partial(record_tables.columns_to_read, overrides=self.overrides, everything=self.keep_others)
                tables = read_tables(source, Request(choose, self.overrides.encoding, categorical=True), step)
                if any(map(pcse.is_sheet, tables)):
                    parsed = pcse.read_sheet(source, self.overrides.encoding)
                    tables, format = [parsed.table], parsed.format
        except Unusable as refusal:
            self._pass_over(source.name, refusal)
        while tables:
            table = tables.pop(0)
            try:
                folder = Path(source.name).stem if table.sheet else Path(source.name).parent.name
                self._add_table(table, source.filename, folder, lists_only, format)
            except Unusable as refusal:
                self._pass_over(table.name, refusal)
        advance(source.share - done)

    def _add_text_list(self, source: Source) -> bool:
        head = source.head(2**14)
        kind = next((each for each in TEXT_LISTS if each.signature.search(head)), None)
        if kind is None:
            return False
        lines = b"".join(Text(source, self.overrides.encoding).blocks()).decode().split("\n")
        listed = record_tables.text_list(source.name, kind.agency, kind.station_line, lines, kind.code_digits)
        if not listed.places:
            raise Unusable(f"{source.name} looks like a {kind.agency} station list, but has no station.")
        self.lists.append(listed)
        rows = sum(place.rows for place in listed.places)
        self.entries.append(FileEntry(source.name, "stations", f"{kind.agency} station list", rows))
        return True

    def _add_table(
        self, table: Table, filename: str, folder: str, lists_only: bool, known: Format | None = None
    ) -> None:
        self.headers |= dict.fromkeys(table.headers)
        assumed: list[str] = []
        titled = None
        if not (known or lists_only or any(columns <= set(table.headers) for columns in _OWN_SIDE_TABLES)):
            if VALUES in map(str.lower, self.overrides.columns.values()):
                self.headers[VALUES] = None
            usual = rearranged(table, filename, self.overrides)
            table, titled = usual.table, usual.station or named_by_first_line(table.preamble)
            self.headers |= dict.fromkeys(table.headers)
            if usual.stem != Path(filename).stem:
                filename = f"{usual.stem or folder or 'station'}{Path(filename).suffix or '.csv'}"
        roles = assign_roles(table.headers, table.units, self.overrides, known)
        roles = with_sunshine_found(table, roles, self.overrides, assumed)
        roles = with_dates_found(table, with_extremes_found(table, roles, self.overrides, assumed))
        format = f"{roles.format.agency} {roles.format.name}" if roles.format else table.kind
        format += f", {table.layout}" * bool(table.layout)
        if any(columns <= set(table.headers) for columns in _OWN_SIDE_TABLES):
            raise NothingToRead(
                f"{table.name} is a list that geosolar wrote beside a result. Give the records themselves."
            )
        if lists_only or record_tables.is_list(table, roles):
            notes = [] if roles.format else list(table.notes)
            self.lists.append(record_tables.read_list(table, self.overrides, notes))
            columns = listing(table.headers, 20)
            if not lists_only and record_tables.has_series(table, roles):
                notes.append(
                    f"only the positions were read, since none of {columns} is known as radiation, sunshine, cloud "
                    "or weather. Name them, as in --column radiation=HEADER."
                )
            self.note(table.name, notes)
            self.entries.append(
                FileEntry(table.name, "stations", format, len(table.frame), f"Its columns are {columns}.")
            )
        else:
            records = record_tables.read_record_table(table, roles, self.overrides, filename, self.keep_others)
            product = modelled.product_of(table, records.roles)
            self.tables.append(replace(records, folder=folder, titled=titled, modelled=product))
            self.note(table.name, assumed)
            self.entries.append(FileEntry(table.name, "records", format, len(table.frame)))

    def _pass_over(self, name: str, refusal: Unusable) -> None:
        self.refusals.append(refusal.with_traceback(None))
        self.entries.append(FileEntry(name, "passed over", remark=str(refusal)))
