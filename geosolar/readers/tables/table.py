"""A table as it was found, and what a caller asks of the reader."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.errors import InputError
from geosolar.readers.tables import cells


@dataclass(frozen=True)
class Table:
    """The rows of a file under their header. No meaning has been given to the columns yet."""

    frame: pd.DataFrame
    name: str
    units: dict[str, str] = field(default_factory=dict)
    """The row of units under the header, if there is one."""
    preamble: tuple[str, ...] = ()
    """The lines above the header."""
    headers: tuple[str, ...] = ()
    """All the file's columns, also those that were not wanted."""
    lines: IntArray | None = None
    decimal: str | None = None
    kind: str = "frame"
    notes: tuple[str, ...] = ()
    """What was assumed or passed over, for the user."""
    sheet: str | None = None
    """The sheet or layer, in a file that has several."""
    legend: tuple[str, ...] = ()
    """The lines below the table."""
    groups: dict[str, str] = field(default_factory=dict)
    """By header, the station, year or quantity that stands over it and its neighbours."""
    tab: str = ""
    """The name of the sheet, even if it is the only one."""
    layout: str = ""
    """How the file had it, if it has been rearranged: "a column for each month"."""

    def place(self, row: int) -> str:
        """Where the frame's `row` (counted from 0) stands in the file: "nis.csv, line 17"."""
        word = "line" if " text " in self.kind else "row"
        return f"{self.name}, {word} {row + 1 if self.lines is None else self.lines[row]}"

    def cell_error(self, header: str, rows: BoolArray, problem: str, mend: str) -> InputError:
        """The error for the first of `rows`, with its place and the text of its cell."""
        row = int(rows.argmax())
        cell = " ".join(cells.cell_text(self.frame[header].iloc[row]).split())[:40]
        return InputError(f'{self.place(row)}, column "{header}": "{cell}" {problem}. {mend}.')

    def numbers(self, header: str, markers: Iterable[float] = cells.MISSING_NUMBERS) -> FloatArray:
        """A column as floats, with NaN for blanks and for missing markers such as -999."""
        column = self.frame[header]
        if pd.api.types.is_numeric_dtype(column.dtype):
            values = column.to_numpy(float) if column.dtype == float else column.to_numpy(float, na_value=np.nan)
            return cells.without_markers(values, markers)
        values, bad = cells.parse_numbers(column, self.decimal)
        if bad.any():
            if cells.parse_numbers([str(column.iloc[bad.argmax()])], ",")[1].any():
                raise self.cell_error(header, bad, "is not a number", "Correct the cell or empty it")
            problem = "could have a decimal comma or a thousands comma"
            raise self.cell_error(header, bad, problem, "Save the table with decimal points")
        return cells.without_markers(values, markers)

    def own_column(self, header: str) -> pd.Series:
        """A column that has no role here, as the user would see it: numbers as numbers, codes as text."""
        column = self.frame[header]
        if self.kind not in ("workbook", "JSON") and " text " not in self.kind:
            return column
        is_coded = isinstance(column.dtype, pd.CategoricalDtype)
        return cells.natural_column(column.astype(cells.TEXT) if is_coded else column, self.decimal)

    def rows(self, kept: BoolArray) -> "Table":
        lines = np.arange(1, len(kept) + 1) if self.lines is None else self.lines
        return replace(self, frame=self.frame[kept].reset_index(drop=True), lines=lines[kept])

    def without_idle_columns(self) -> "Table":
        """Drop the columns with neither a name nor a value, which a separator at the line's end makes."""
        unnamed = [header for header in self.frame if header.removeprefix("column ").isdigit()]
        idle = [name for name in unnamed if name.startswith("column") and self.frame[name].isna().all()]
        for header in idle:
            del self.frame[header]
        return replace(self, headers=tuple(header for header in self.headers if header not in idle))


@dataclass(frozen=True)
class Request:
    choose: Callable[[Sequence[str], Mapping[str, str]], Mapping[str, bool]]
    """From the headers and their units, the columns to read, each with whether it is to stay text."""
    encoding: str | None = None
    categorical: bool = False
    """Whether the texts of a text table repeat enough to be kept as categories."""

    @classmethod
    def of_columns(cls, wanted: Callable[[str], bool] = lambda header: True, encoding: str | None = None) -> "Request":
        """For the columns whose headers are `wanted`, each as numbers if it holds numbers."""
        return cls(lambda headers, units: dict.fromkeys(filter(wanted, headers), False), encoding)
