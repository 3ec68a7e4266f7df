"""A text table's columns, gathered block by block in as little memory as they allow."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from geosolar.readers.tables import cells

WORDS = pa.large_string()
REPEATED_WORDS = pa.dictionary(pa.int32(), pa.string())


class _Buffer:
    """Arrow's allocator keeps what it once took, so each block is copied out and its memory used again."""

    def __init__(self, dtype: type, rows: int) -> None:
        self._values: np.ndarray = np.empty(rows, dtype=dtype)
        self.length = 0

    def extend(self, values: np.ndarray) -> None:
        end = self.length + len(values)
        if end > len(self._values):
            self._values, old = np.empty(2 * end, dtype=self._values.dtype), self._values
            self._values[: self.length] = old[: self.length]
        self._values[self.length : end] = values
        self.length = end

    @property
    def values(self) -> np.ndarray:
        return self._values[: self.length]


class Numbers:
    """Floats, unless a cell turns out to be no number."""

    def __init__(self, rows: int, decimal: str | None) -> None:
        self._buffer, self._decimal = _Buffer(float, rows), decimal
        self._unread: list[tuple[int, pa.Array]] = []

    def add(self, chunk: pa.Array) -> None:
        if chunk.type == pa.float64():
            self._buffer.extend(chunk.to_numpy(zero_copy_only=False))
        else:
            self._unread.append((self._buffer.length, chunk))
            self._buffer.extend(np.full(len(chunk), np.nan))

    def series(self) -> pd.Series:
        values = self._buffer.values
        if self._unread:
            rows = np.concatenate([np.arange(first, first + len(chunk)) for first, chunk in self._unread])
            texts = cells.as_text(pa.chunked_array([chunk.cast(WORDS) for _, chunk in self._unread]))
            values[rows], bad = cells.parse_numbers(texts, self._decimal)
            if bad.any():
                spelt = pc.replace_substring(pa.array(values, from_pandas=True).cast(WORDS), ".", self._decimal or ".")
                unread = np.zeros(len(values), dtype=bool)
                unread[rows] = True
                return cells.text_column(pc.replace_with_mask(spelt, pa.array(unread), texts))
        return pd.Series(values, copy=False)


class Words:
    def __init__(self) -> None:
        self._chunks: list[pa.Array] = []

    def add(self, chunk: pa.Array) -> None:
        self._chunks.append(chunk.cast(WORDS))

    def series(self) -> pd.Series:
        return cells.text_column(pa.chunked_array(self._chunks, WORDS))


class RepeatedWords:
    """A categorical column: stations and dates repeat."""

    def __init__(self, rows: int) -> None:
        self._codes = _Buffer(np.int32, rows)
        self._dictionaries: list[pa.Array] = []
        self._words = 0

    def add(self, chunk: pa.Array) -> None:
        encoded = pc.dictionary_encode(chunk)
        self._codes.extend(encoded.indices.to_numpy() + self._words)
        self._dictionaries.append(encoded.dictionary.cast(WORDS))
        self._words += len(encoded.dictionary)

    def series(self) -> pd.Series:
        codes, words = pd.factorize(cells.text_column(pa.chunked_array(self._dictionaries, WORDS)))
        rows = codes.astype(np.int32)[self._codes.values]
        return pd.Series(pd.Categorical.from_codes(rows, words, validate=False), copy=False)


def gatherer(kind: pa.DataType, rows: int, decimal: str | None) -> Numbers | Words | RepeatedWords:
    """`rows` is a guess of how many will come."""
    return Numbers(rows, decimal) if kind == pa.float64() else Words() if kind == WORDS else RepeatedWords(rows)
