"""Columns that are parted by spaces alone, where a row has empty cells or a remark at its end."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from geosolar.readers.tables import cells
from geosolar.readers.tables.header_rows import is_value

_CELL = re.compile(r"\S+")
Span = tuple[int, int]


@dataclass(frozen=True)
class Ruler:
    """Where the names of the header stand on their line."""

    spans: list[Span]

    @classmethod
    def of(cls, header: str, rows: Sequence[str], width: int) -> "Ruler | None":
        """None unless the cells of the full `rows` stand under their names."""
        ruler = cls([found.span() for found in _CELL.finditer(header)][-width:])
        full = [row for row in rows if len(row.split()) == width and any(map(is_value, row.split()))]
        fits = len(ruler.spans) == width and full and all(ruler.cells_of(row) for row in full)
        return ruler if fits else None

    def cells_of(self, line: str) -> list[str] | None:
        """With "" for the empty ones; None if a cell is not under one name of its own."""
        row = [""] * len(self.spans)
        for cell in _CELL.finditer(line):
            under = [
                place for place, (start, end) in enumerate(self.spans) if cell.start() < end and start < cell.end()
            ]
            if len(under) != 1 or row[under[0]]:
                return None
            row[under[0]] = cell[0]
        return row


def evened(lines: Sequence[str], width: int, ruler: Ruler | None) -> tuple[list[str], dict[int, str]]:
    """The lines with `width` cells where their layout tells how, and the remarks that were cut off, by row."""
    result, remarks = [], {}
    for number, line in enumerate(lines):
        row = line.split()
        if len(row) != width and '"' not in line and row and is_value(row[0]):
            last = row[width - 1] if len(row) > width else ""
            if last and (is_value(last) or cells.is_missing_word(last)) and _is_remark(row[width]):
                remarks[number], line = " ".join(row[width:]), " ".join(row[:width])
            elif len(row) < width and ruler and (placed := ruler.cells_of(line)):
                line = " ".join(cell or "NA" for cell in placed)
        result.append(line)
    return result, remarks


def _is_remark(word: str) -> bool:
    return not (is_value(word) or cells.is_missing_word(word))
