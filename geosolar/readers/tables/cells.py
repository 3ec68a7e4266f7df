"""Cells of text turned into numbers, whatever their decimal mark, grouping and missing marker."""

import contextlib
import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from geosolar.arrays import BoolArray, FloatArray, IntArray, factorize
from geosolar.readers.tables.vocabulary import WORDS

TEXT = pd.StringDtype("pyarrow")
BLANKS = ("", "NA", "N/A", "n/a", "NaN", "nan", "NAN", "null", "NULL", "-")
MISSING_WORDS = (
    r"n[./]?a\.?|n[./]?d\.?|s[./]d\.?|н/д|k\.a\.|nan|nat|null|none|missing|no ?data|[+-]?inf(inity)?|<na>|\\n"
    r"|m|[x×]+|mq|[-–—―.·•…?*/_]*|#[^ 1-9]+|"
) + "|".join(re.sub(r"([^\w ])", r"\\\1", word.lower()) for word in WORDS["missing"])
MISSING_NUMBERS = (-99, -99.9, -99.99, -999, -999.9, -999.99, -6999, -7999, -9999, -9999.9, -99999, -32768)

_NUMBER = r"^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$"
_THOUSANDS = r"^[+-]?[1-9]\d{{0,2}}(\{0}\d{{3}})+(\{1}\d*)?$"
_EITHER = r"^[+-]?[1-9]\d{{0,2}}\{0}\d{{3}}$"
_DECIMALS = r"^[+-]?(\d*|[1-9]\d{{0,2}}(\{1}\d{{3}})+)\{0}\d+([eE][+-]?\d+)?$"
_OTHER = {".": ",", ",": "."}


def as_text(values: Any) -> pa.Array:
    """Any column as one Arrow array of text. Whole numbers lose their ".0", as a station code must."""
    if isinstance(values, pa.ChunkedArray):
        return values.cast(pa.large_string()).combine_chunks()
    if isinstance(values, pa.Array):
        return values.cast(pa.large_string())
    dtype = getattr(values, "dtype", None)
    if isinstance(dtype, pd.StringDtype):
        return as_text(pa.array(values))
    if isinstance(dtype, pd.CategoricalDtype):
        codes = pd.Categorical(values).codes
        return as_text(dtype.categories).take(pa.array(codes, mask=codes < 0))
    if isinstance(dtype, np.dtype) and dtype.kind in "iu":
        return as_text(pa.array(values))
    lacking = pd.isna(pd.Series(values, dtype=object))
    texts = [None if lacks else cell_text(value) for value, lacks in zip(values, lacking, strict=True)]
    return pa.array(texts, pa.large_string())


def cell_text(value: object) -> str:
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def distinct(column: pd.Series) -> tuple[IntArray, pa.Array]:
    """Each row's index into the column's distinct texts, which are trimmed and end with "" for no value."""
    is_coded = isinstance(column.dtype, pd.CategoricalDtype)
    if is_coded and len(column) >= len(column.cat.categories) and _uses_all(column):
        codes, values = column.cat.codes.to_numpy(), column.cat.categories
    else:
        codes, values = factorize(column)
        values = values.astype(values.categories.dtype) if is_coded else values
    texts = pc.utf8_trim_whitespace(as_text(values))
    return codes, pa.concat_arrays([texts, pa.array([""], texts.type)])


def _uses_all(column: pd.Series) -> bool:
    used = np.zeros(len(column.cat.categories) + 1, dtype=bool)
    used[column.cat.codes.to_numpy()] = True
    return bool(used[:-1].all())


def matches(texts: Any, pattern: str) -> BoolArray:
    return np.asarray(pc.match_substring_regex(texts, pattern).fill_null(False))


def decimal_mark(texts: Iterable[str] | pa.Array) -> str | None:
    """The mark that most cells use, of those that leave no doubt: "1,234" has no say."""
    cells = texts if isinstance(texts, pa.Array) else pa.array(list(texts), pa.string())
    votes = {
        mark: (matches(cells, _DECIMALS.format(mark, other)) & ~matches(cells, _EITHER.format(mark))).sum()
        for mark, other in _OTHER.items()
    }
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def mark_by_grouping(column: Iterable[str]) -> str | None:
    """The decimal mark that 2.795 beside 850 implies: no variable here runs to three decimals below and none above."""
    cells = pa.array(list(column), pa.string())
    for mark, other in _OTHER.items():
        grouped = matches(cells, rf"^[1-9]\d?\{mark}\d{{3}}$")
        if grouped.any() and matches(cells, r"^[1-9]\d\d$").any() and (grouped == matches(cells, rf"\{mark}")).all():
            return other
    return None


def from_sexagesimal(values: FloatArray) -> FloatArray:
    """7.5 for 7.30, which may have seconds too. Values with 60 minutes or more were decimal all along."""
    whole, digits = np.divmod((np.abs(values) * 1e6).round(), 1e6)
    minutes, seconds = np.divmod(digits / 100, 100)
    return values if (minutes >= 60).any() else np.copysign(whole + minutes / 60 + seconds / 3600, values)


def parse_numbers(texts: Any, decimal: str | None) -> tuple[FloatArray, BoolArray]:
    """The numbers, NaN where missing, and which cells are neither.

    `decimal` is the mark of the rest of the file. It settles "1,234" where the column itself does not.
    """
    texts = as_text(texts)
    if decimal != ",":
        with contextlib.suppress(pa.ArrowInvalid):
            return texts.cast(pa.float64()).to_numpy(zero_copy_only=False).copy(), np.zeros(len(texts), dtype=bool)
    encoded = pc.dictionary_encode(texts.fill_null(""))
    cells = pc.utf8_lower(pc.utf8_trim_whitespace(pc.utf8_normalize(encoded.dictionary, "NFKC")))
    missing = matches(cells, f"^({MISSING_WORDS})$")
    cells = pc.replace_substring_regex(cells, "^[−–]", "-")
    for _ in range(2):
        cells = pc.replace_substring_regex(cells, r"(\d)[ '’](\d{3})\b", r"\1\2")
    cells = _with_decimal_point(cells, decimal_mark(cells) or decimal)
    valid = matches(cells, _NUMBER)
    numbers = pc.if_else(pa.array(valid), cells, None).cast(pa.float64()).to_numpy(zero_copy_only=False)
    rows = encoded.indices.to_numpy()
    return numbers[rows], ~(valid | missing)[rows]


def _with_decimal_point(cells: pa.Array, decimal: str | None) -> pa.Array:
    undecided = matches(cells, _EITHER.format(",")) & (decimal is None)
    for mark, other in _OTHER.items():
        grouped = matches(cells, _THOUSANDS.format(mark, other))
        if decimal != other:
            grouped = grouped & ~matches(cells, _EITHER.format(mark))
        cells = pc.if_else(pa.array(grouped), pc.replace_substring(cells, mark, ""), cells)
    return pc.if_else(pa.array(undecided), cells, pc.replace_substring(cells, ",", "."))


def without_markers(values: FloatArray, markers: Iterable[float] = MISSING_NUMBERS) -> FloatArray:
    """NaN for -999 and its kin, and for infinity. The array is copied only if it has any."""
    suspects = np.flatnonzero((values <= -99) | (values == np.inf))
    # Rounded, because a marker that has been through float32 is -99.900002.
    marked = suspects[np.isin(values[suspects].round(3), [*markers, np.inf, -np.inf])]
    if len(marked):
        values = values.copy()
        values[marked] = np.nan
    return values


def text_column(texts: Any) -> pd.Series:
    """Trimmed text, missing where blank, without the apostrophe that keeps "=1" from being a formula."""
    chunks = texts.chunks if isinstance(texts, pa.ChunkedArray) else [texts]
    cleaned = pa.chunked_array([_cleaned(chunk.cast(pa.large_string())) for chunk in chunks], pa.large_string())
    return pd.Series(pd.arrays.ArrowStringArray(cleaned), copy=False)


def _cleaned(texts: pa.Array) -> pa.Array:
    """Most columns need nothing done, which the first and last byte of their cells show without a copy."""
    _, offsets, letters = texts.buffers()
    edges = np.frombuffer(offsets, np.int64)[texts.offset : texts.offset + len(texts) + 1]
    if len(texts) and (edges[1:] > edges[:-1]).all():
        signed = np.frombuffer(letters, np.int8)  # what is not ASCII is negative
        if min(signed[edges[:-1]].min(), signed[edges[1:] - 1].min()) > ord("'"):
            return texts
    texts = pc.utf8_trim_whitespace(texts)
    if pc.any(pc.starts_with(texts, "'")).as_py():
        texts = pc.replace_substring_regex(texts, r"^'('*[=+\-@])", r"\1")
    return pc.if_else(pc.equal(pc.binary_length(texts), 0), None, texts)


def has_codes(texts: Any) -> bool:
    """Whether a column has digits that a number would not keep: 007, or an identifier of 16 digits."""
    return bool(matches(texts, r"^\s*(0\d+|\d{16,})\s*$").any())


def natural_column(column: pd.Series, decimal: str | None) -> pd.Series:
    """A user's own column: numbers or truth values if nothing is lost by that, else the text it was."""
    if column.dtype != TEXT:
        return column
    texts = as_text(column)
    cells = pc.unique(texts).drop_null()
    if len(cells) and matches(cells, "^(?i:true|false)$").all():
        return (column.str.lower() == "true").astype("boolean" if column.hasnans else bool)
    plain = matches(cells, r"^-?[\d.,]*\d([eE][+-]?\d+)?$")
    if not (plain | matches(cells, "^(NA|NaN|nan)$")).all() or has_codes(cells):
        return column
    numbers, bad = parse_numbers(texts, decimal)
    if bad.any() or (len(cells) and not plain.any()):
        return column
    result = pd.Series(numbers, index=column.index)
    if len(cells) and matches(cells, r"^-?\d+$").all():
        return result.astype("Int64" if result.hasnans else "int64")
    return result


def is_missing_word(cell: str) -> bool:
    return re.fullmatch(MISSING_WORDS, cell, re.IGNORECASE) is not None


def commas_as_points(texts: pa.Array) -> pa.Array:
    return pc.replace_substring(texts, ",", ".")
