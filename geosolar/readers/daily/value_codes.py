"""Codes among the values: for a trace, a dry day and a missing value, and the marks that follow a number."""

import re
from collections.abc import Collection, Iterable, Sequence

import numpy as np
import pyarrow as pa

from geosolar.arrays import BoolArray, FloatArray
from geosolar.errors import counted, listing
from geosolar.readers.tables import cells
from geosolar.readers.tables.titles import plain_line
from geosolar.readers.tables.words import KINDS, glued, phrases_of

_CODE = re.compile(r"(?<![\w.,/-])(-(?:\d+(?:\.\d+)?)|(\d)\2{1,5}(?:\.\d+)?|9{2,}\d{1,2}|327\d\d)(?![\w/]|[.,]\d| ?%)")
_MARKS = "*#†‡$^!)"
_MARKED = re.compile(r"([*#(]*)([-+]?[\d.,]*\d)( ?[*#†‡$^!)\]]+| ?\(?[A-Za-z]\)?)?")
_FILLER = re.compile(r"-?(99\.9+|999+\d?(\.\d+)?|888+(\.8+)?)|-9(\.9+)?|99|3276\.?[67]|32744")
_CHINESE_TRACES = (32700, 999990)
_DRY_MARKERS = (-1, -0.1)


def codes_in(prose: Iterable[str]) -> dict[float, float]:
    """From lines such as "8888: no data" or "-1 = trace": each code, with NaN or 0."""
    codes: dict[float, float] = {}
    for part in (part for line in prose for part in re.split(r";|\. |, (?=-?\d+ ?[:=])", plain_line(line))):
        phrases = set(phrases_of(part))
        is_trace = bool({phrase for phrase in phrases & KINDS["trace"] if len(phrase) > 3 or not phrase.isascii()})
        if is_trace != bool(phrases & KINDS["missing"]) and len(found := _CODE.findall(part)) in (1, 2):
            numbers = [float(text) for text, _ in found]
            codes |= {number: 0.0 if is_trace else np.nan for number in numbers if number < 0 or number >= 88}
    return codes


def without_codes(
    values: FloatArray, codes: dict[float, float], variable: str, header: str, notes: list[str]
) -> FloatArray:
    for code, meant in codes.items():
        # A code that is a usual value of this variable is meant for another.
        is_usual = (variable in ("tmin", "tmax") and -60 < code < 0) or (
            variable in ("humidity", "cloud") and 0 < code <= 100
        )
        is_usual |= 0 < code < 9999 and (np.abs(values - code) < 0.2 * code).sum() > 3 * (values == code).sum()
        if not is_usual and (found := values == code).any():
            values = np.where(found, meant, values)
            read = "missing" if np.isnan(meant) else "a trace, so 0"
            notes.append(
                f'{code:g} in "{header}" was read as {read}, as the legend says ({counted(int(found.sum()), "value")}).'
            )
    return values


def are_fillers(raw: FloatArray, impossible: BoolArray) -> BoolArray:
    """Which of the `impossible` values are codes such as 9999. None, if most are not: then the unit may be wrong."""
    codes = [number for number in np.unique(raw[impossible])[:1000] if _FILLER.fullmatch(f"{number:.8g}")]
    found = impossible & np.isin(raw, codes) if codes else np.zeros_like(impossible)
    return found & (2 * found.sum() > impossible.sum())


def plain_cells(
    texts: pa.Array, variable: str, header: str, prose: Sequence[str], codes: Collection[str], notes: list[str]
) -> pa.Array:
    """With 0 for a trace, and without the user's `codes` for a missing value and the marks of footnotes.

    A letter is such a mark only if the legend has it.
    """
    explained = {
        found[1]
        for line in prose
        for found in re.finditer(r"(?:^|[;,] )\(?([A-Za-z])\)? ?(?:[:=,;-]| [A-Z])", plain_line(line))
    }
    # Without any minus sign, brackets may be an accountant's negative numbers.
    may_be_minus = variable in ("tmin", "tmax") and not cells.matches(texts, r"^\(?[-−]\d").any()
    spelt = []
    marks: dict[str, None] = {}
    traces: dict[str, None] = {}
    for text in texts.to_pylist():
        is_trace = glued(text) in KINDS["trace"] or re.fullmatch(r"< ?0?[.,]\d+", text)
        if text.casefold() in codes:
            text = ""
        elif text.lower() == "nil":  # no rain; of anything else, no reading
            text = "0" if variable == "precipitation" else ""
        elif variable in ("precipitation", "sunshine") and is_trace:
            traces[text], text = None, "0"
        elif (found := _MARKED.fullmatch(text)) and (mark := (found[1] + (found[3] or "")).strip()):
            letter = mark.strip(f"{_MARKS}(] ")
            if (not letter or letter in explained) and not (may_be_minus and mark == "()"):
                marks[mark], text = None, "" if "]" in mark else found[2]
        spelt.append(text)
    if traces:
        notes.append(f'{listing(traces, 3)} in "{header}" was read as a trace, so 0.')
    if read := [mark for mark in marks if "]" not in mark]:
        notes.append(f'values of "{header}" that are marked with {listing(read, 5)} were read like the others.')
    if len(read) < len(marks):
        notes.append(
            f'values of "{header}" that are marked with ], which stands for too few observations, were not read.'
        )
    return cells.as_text(spelt)


def with_dry_days(
    values: FloatArray, code: str | None, header: str, observed: BoolArray | None, notes: list[str]
) -> FloatArray:
    """Precipitation with 0 for `code`, a number or "blank"; without one, for the marker that plainly means that.

    A blank is a dry day only in the rows that are `observed`.
    """
    if code == "blank":
        dry = np.isnan(values) if observed is None else np.isnan(values) & observed
        if dry.any():
            notes.append(f'a blank in "{header}" was read as a dry day ({counted(int(dry.sum()), "row")}).')
        return np.where(dry, 0, values)
    if code is not None:
        return values if code == "none" else np.where(values == float(code), 0, values)
    values = _without_chinese_codes(values, header, notes)
    head = values[:20_000]
    for marker in _DRY_MARKERS:
        # Dry days come and go, where an outage lasts. They leave few days for a real 0.
        if _comes_and_goes(dry := head == marker) and dry.sum() > (head == 0).sum() and np.nanmin(head) == marker:
            notes.append(
                f'{marker:g} in "{header}" was read as a dry day. '
                f"If it is a missing value, add --unit missing={marker:g}."
            )
            return np.where(values == marker, 0, values)
    if (head == -1).any() and np.nanmin(head) == -1:
        notes.append(f'"{header}" has -1, which cannot be. If it is a trace or a dry day, add --unit dry=-1.')
    # Where a dry day is a dash, a trace may be 0.
    if len(head) >= 28 and np.isnan(head).sum() > (head == 0).sum() and _comes_and_goes(np.isnan(head)):
        notes.append(f'"{header}" is more often blank than 0. If a blank or a dash is a dry day, add --unit dry=blank.')
    return values


def _without_chinese_codes(values: FloatArray, header: str, notes: list[str]) -> FloatArray:
    """China's archives, in 0.1 mm, mark sleet, snow and dew by adding 30000, 31000 and 32000."""
    coded, traces = (values >= 30_000) & (values < 32_700), np.isin(values, _CHINESE_TRACES)
    if not traces.any() or ((values > 10_000) & (values < 30_000)).any():
        return values
    amounts = ", and 30xxx to 32xxx as the amount xxx" if coded.any() else ""
    notes.append(f'as in the archives of China, {values[traces][0]:g} in "{header}" was read as a trace{amounts}.')
    return np.where(traces, 0, np.where(coded, values % 1000, values))


def _comes_and_goes(days: BoolArray) -> bool:
    spells = np.count_nonzero(days[1:] & ~days[:-1])
    return bool(days.mean() > 0.15 and spells >= max(2, days.sum() / 20))
