"""The rows under a text table's header: read by Arrow where a block is regular, row by row where it is not."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from geosolar.arrays import IntArray
from geosolar.errors import InputError
from geosolar.readers.tables import cells, footers, header_rows
from geosolar.readers.tables.period_headers import period_runs
from geosolar.readers.tables.text.aligned_text import Ruler, evened
from geosolar.readers.tables.text.text_columns import WORDS, gatherer

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_WORDS_AND_UNIT = re.compile(r"[^\W\d]\S* [(\[][^)\]]*[)\]]|\S+")
_PADDED_BLANKS = [" " * pad + blank for pad in range(12) for blank in cells.BLANKS]


def split_lines(lines: Sequence[str], separator: str) -> Iterator[list[str]]:
    """One row for each line, so that a stray quote in a title spoils nothing below it."""
    for line in lines:
        line = " ".join(line.split()) if separator == " " else line
        line = re.sub(r"^(#+|[%!*]|;+|//) (?=[^\W\d]|[-(\[] ?\D)", "#", line) if separator == " " else line
        if '"' not in line:
            yield _WORDS_AND_UNIT.findall(line) if separator == " " and line else line.split(separator)
        else:
            yield next(csv.reader([line[: csv.field_size_limit()]], delimiter=separator, skipinitialspace=True))


def _last_lines(block: bytes, count: int) -> list[bytes]:
    """Without a copy of the whole block, unless its lines are very long."""
    lines = block[-(2**16) :].rstrip(b"\n").rsplit(b"\n", count)
    return (lines if len(lines) > count else block.rstrip(b"\n").rsplit(b"\n", count))[-count:]


@dataclass
class Body:
    """The rows under a header, gathered column by column."""

    name: str
    separator: str
    headers: list[str]
    header_cells: list[str]
    types: dict[str, pa.DataType]
    decimal: str | None
    line: int
    expected_rows: int = 0
    ruler: Ruler | None = None
    legend: tuple[str, ...] = ()
    remarks: dict[int, str] = field(default_factory=dict)
    """By line, the words after the last cell."""
    columns: dict[str, Any] = field(default_factory=dict)
    lines: list[IntArray] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    short_lines: list[int] = field(default_factory=list)

    def parse(self, block: bytes) -> tuple[bytes, pa.Table | None]:
        """The block and, if it is regular, its table. This changes nothing, so it may run ahead of `add`."""
        return block, self._regular(self._single_spaced(block)) if block else None

    def _single_spaced(self, block: bytes) -> bytes:
        return re.sub(rb"(?m)^ | $", b"", re.sub(rb"[ \t]+", b" ", block)) if self.separator == " " else block

    def add(self, block: bytes, table: pa.Table | None) -> None:
        if not block:
            return
        if table is None:
            if self.separator == " ":
                even, remarks = evened(block.decode().split("\n"), len(self.headers), self.ruler)
                self.remarks |= {self.line + row: remark for row, remark in remarks.items()}
                block = self._single_spaced("\n".join(even).encode())
            table, lines = self._row_by_row(block)
            self.line += block.count(b"\n")
        else:
            lines = np.arange(self.line, self.line + len(table), dtype=np.int32)
            self.line += len(table)
        if (idle := self._idle_rows(table)).any():
            table, lines = table.filter(pa.array(~idle)), lines[~idle]
        for header in self.types:
            for chunk in table[header].chunks:
                self._column(header).add(chunk)
        self.lines.append(lines)

    def add_last(self, block: bytes) -> None:
        self.add(*self.parse(self._with_last_year_filled(self._without_footer(block))))
        if self.remarks:
            line, remark = next(iter(self.remarks.items()))
            self.notes.append(
                f'the words after the last column, as "{remark[:40]}" in line {line}, were passed over '
                f"({len(self.remarks):,} such in all); the values of those lines were read."
            )
        if self.short_lines:
            self.notes.append(
                f"line {self.short_lines[0]} has fewer cells than the header ({len(self.short_lines):,} such in all); "
                "the last columns were taken as empty there."
            )

    def _column(self, header: str) -> Any:
        if header not in self.columns:
            self.columns[header] = gatherer(self.types[header], self.expected_rows, self.decimal)
        return self.columns[header]

    def _regular(self, block: bytes) -> pa.Table | None:
        quoted = b'"' in block
        if quoted and self.separator != " " and f'{self.separator} "'.encode() in block:
            return None
        for types in (self.types, dict.fromkeys(self.types, WORDS)):
            try:
                table = pyarrow.csv.read_csv(
                    pa.BufferReader(block),
                    pyarrow.csv.ReadOptions(column_names=self.headers, block_size=2**21),
                    pyarrow.csv.ParseOptions(delimiter=self.separator, ignore_empty_lines=False),
                    pyarrow.csv.ConvertOptions(
                        column_types=types,
                        include_columns=list(types),
                        null_values=_PADDED_BLANKS,
                        decimal_point=self.decimal or ".",
                        check_utf8=False,
                    ),
                )
            except pa.ArrowInvalid:
                continue
            return None if quoted and len(table) != block.count(b"\n") else table
        return None

    def _row_by_row(self, block: bytes) -> tuple[pa.Table, IntArray]:
        reader = csv.reader(io.StringIO(block.decode()), delimiter=self.separator, skipinitialspace=True)
        rows, lines, line = [], [], self.line
        try:
            for row in reader:
                if reader.line_num > line - self.line + 1:
                    self._check_quotes(row, line)
                if len(row) == len(self.headers) or self._fit_to_width(row, line):
                    rows.append(row)
                    lines.append(line)
                line = self.line + reader.line_num
        except csv.Error as error:
            raise self._open_quote(line) from error
        places = {header: self.headers.index(header) for header in self.types}
        columns = {name: pa.array([row[place] for row in rows], WORDS) for name, place in places.items()}
        return pa.table(columns), np.array(lines, dtype=np.int32)

    def _open_quote(self, line: int) -> InputError:
        return InputError(f'{self.name}, line {line}: a quotation mark (") is never closed. Remove it.')

    def _check_quotes(self, row: list[str], line: int) -> None:
        """A cell may hold a line break, but not whole rows of the table."""
        inner = [text for cell in row for text in cell.split("\n")[1:]]
        if any(text.count(self.separator) == len(self.headers) - 1 and re.search(r"\d", text) for text in inner):
            raise self._open_quote(line)

    def _fit_to_width(self, row: list[str], line: int) -> bool:
        """Bring a row to the table's width; False for a blank line or a comment."""
        width = len(self.headers)
        if not "".join(row).strip() or header_rows.COMMENT.match(row[0]):
            return False
        if "".join(row[width:]).strip():
            raise InputError(
                f"{self.name}, line {line} has {len(row)} cells, but the header has {width}. Put quotes around "
                f"cells that hold {SEPARATORS[self.separator]}, or save the table with another separator."
            )
        if len(row) < named_width(self.headers):
            if self.separator == " " and sum(map(header_rows.is_value, row)) > 1:
                raise InputError(
                    f"{self.name}, line {line} has {len(row)} cells, but the header has {width}, and spaces do not "
                    "tell which are empty. Write NA in empty cells and no spaces in names, or save the table as CSV."
                )
            self.short_lines += [line] * (len(row) > 1 or header_rows.is_value(row[0]))  # else a heading
        row[:] = row[:width] + [""] * (width - len(row))
        return True

    def _idle_rows(self, table: pa.Table) -> np.ndarray:
        """Empty rows, and the header again where files were pasted together."""
        numeric = [column for column in table.columns if column.type == pa.float64()]
        empty, repeated = np.ones(len(table), dtype=bool), np.full(len(table), not numeric)
        for column in numeric:
            empty &= np.asarray(column.is_null().combine_chunks()) if column.null_count and empty.any() else False
        for header in self.types:
            if table[header].type != pa.float64() and (empty.any() or repeated.any()):
                rows = empty | repeated
                column = pc.utf8_trim_whitespace(table[header].filter(pa.array(rows)).cast(WORDS))
                empty[rows] &= np.asarray(pc.equal(column, ""))
                repeated[rows] &= np.asarray(pc.equal(column, self.header_cells[self.headers.index(header)]))
        return empty | repeated

    def _with_last_year_filled(self, block: bytes) -> bytes:
        """Spaces do not tell which cells are empty, but in a year that is not over they are the last months."""
        runs = period_runs(self.headers) if self.separator == " " and self.ruler is None and block else []
        if len(runs) != 1 or runs[0].role != "month" or len(self.headers) - max(runs[0].periods) > 2:
            return block
        row = _last_lines(block, 1)[0].decode().split()
        values = cells.parse_numbers(row[min(runs[0].periods) :], self.decimal)[0]
        if not 0 < len(values) < len(runs[0].periods):
            return block
        may_end_in_sum = len(self.headers) - 1 not in runs[0].periods and len(values) > 1
        if may_end_in_sum and np.isclose(values[-1], [values[:-1].sum(), values[:-1].mean()], atol=0.06).any():
            return block
        self.notes.append(f"the last row has only {len(values)} months, which were taken to be the first.")
        return block.rstrip() + b" NA" * (len(self.headers) - len(row)) + b"\n"

    def _without_footer(self, block: bytes) -> bytes:
        tail = _last_lines(block, footers.FOOT_ROWS)
        rows = list(split_lines([line.decode() for line in tail], self.separator))
        width = named_width(self.headers)
        length = footers.footer_length(rows, width)
        is_short = not length and not block.endswith(b"\n") and len(rows[-1]) < width and b'"' not in tail[-1]
        if is_short and not period_runs(self.headers):  # in a yearbook, the last year may not be over
            raise InputError(
                f"{self.name} is cut off: its last line has {len(rows[-1])} of {width} cells. "
                "Copy or download it again, or delete that line."
            )
        if not length and block.endswith(b"\n") and block[-2:-1].strip(b"\n"):
            return block
        kept = block.rstrip(b"\n")
        if not length or sum(line.count(b'"') for line in tail[-length:]) % 2:
            return kept + b"\n" if kept else b""
        kept = kept[: len(kept) - len(b"\n".join(tail[-length:]))]
        first_line = self.line + kept.count(b"\n")
        self.legend = footers.legend_lines(rows[-length:])
        self.notes += footers.footer_note(rows[-length:], f"line {first_line}")
        return kept

    def take(self) -> tuple[pd.DataFrame, IntArray]:
        """The rows gathered so far, and their lines."""
        frame = pd.DataFrame({header: self._column(header).series() for header in self.types}, copy=False)
        self.columns.clear()
        lines, self.lines = np.concatenate([np.empty(0, dtype=np.int32), *self.lines]), []
        pa.default_memory_pool().release_unused()
        return frame, lines


def named_width(headers: list[str]) -> int:
    return max(place + 1 for place, header in enumerate(headers) if header != header_rows.unnamed(place))
