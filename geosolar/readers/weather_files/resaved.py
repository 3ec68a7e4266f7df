"""A weather file that has been through a spreadsheet or a web page, put back into the form that its reader knows."""

import csv
import io
import re
from dataclasses import replace
from functools import partial

from geosolar.readers.tables.files import Source
from geosolar.readers.weather_files.description import Parsed, WeatherFile, all_lines, with_columns

_DECIMAL_COMMA = re.compile(r"[-+]?\d*,\d+")
_PLAIN = str.maketrans("\xa0（）", " ()")


def separator_of(lines: list[str]) -> str:
    """That of the last whole lines; "" for values that stand between spaces."""
    rows = [line for line in lines[-6:] if line.strip()]
    rows = rows[:-1] or rows
    return next((mark for mark in "\t;," if 2 * sum(row.count(mark) >= 2 for row in rows) > len(rows)), "")


def plain_lines(lines: list[str], separator: str) -> list[str]:
    """With commas between trimmed cells, and decimal points."""
    lines = ["" if line.startswith(("```", "sep=")) else line.translate(_PLAIN) for line in lines]
    return [_with_commas(line, separator) for line in lines] if separator else lines


def _with_commas(line: str, separator: str) -> str:
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return ",".join(_plain_cell(cell.strip()) if "," in cell else cell.strip() for cell in cells)


def _plain_cell(cell: str) -> str:
    return cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else '"' + cell.replace('"', "") + '"'


def read_resaved(file: WeatherFile, separator: str, start: int, source: Source, encoding: str | None) -> Parsed:
    """The format begins after `start` lines. These are blanked, so that messages keep their line numbers."""
    lines = plain_lines(all_lines(source, encoding), separator)
    content = "\n".join([""] * start + lines[start:]).encode()
    parsed = file.read(replace(source, opener=partial(io.BytesIO, content)), None)
    if not any(lines[:start]):
        return parsed
    note = f"the lines above line {start + 1} are no part of the format, and were not read."
    return replace(parsed, table=with_columns(parsed.table, [note]))
