"""Text whose columns are told by their place on the line, rewritten with tabs. Names may then hold spaces."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from geosolar.readers.tables.header_rows import is_value

Span = tuple[int, int]
_PHRASE = re.compile(r"\S+(?: \S+)*")
_WORD = re.compile(r"\S+")
_LONGEST_LINE = 1000
_SAMPLE_ROWS = 500


def with_tabs(lines: Sequence[str], header_row: int, body_row: int) -> list[str] | None:
    """None unless the rows of values stand in straight columns, each under a name."""
    lines = [line.expandtabs() for line in lines]
    rows = [line for line in lines[body_row:][:_SAMPLE_ROWS] if _is_row(line)]
    if len(rows) < 2 or max(map(len, rows)) > _LONGEST_LINE or len(spans := _spans(rows)) < 2:
        return None
    if not all(_names(lines[header_row], spans)[1:]):
        return None
    first = header_row
    while first > max(header_row - 2, 0) and lines[first - 1][: spans[0][1]].isspace() and lines[first - 1].strip():
        first -= 1
    result = list(lines[:first])
    for number, line in enumerate(lines[first:], first):
        if number < body_row or not _is_row(line):
            is_names = number < body_row or line.split() == lines[header_row].split()
            result.append("\t".join(_names(line, spans)) if is_names else " ".join(line.split()))
        elif (row := _cells(line, spans)) is None:
            return None
        else:
            result.append("\t".join(row))
    return result


def _is_row(line: str) -> bool:
    words = line.split()
    values = sum(map(is_value, words))
    return values >= 2 and 2 * values >= len(words)


def _spans(rows: Sequence[str]) -> list[Span]:
    """The stretches of the line that any row fills. Words that are one space apart are of one name."""
    filled = np.zeros(max(map(len, rows)) + 2, dtype=bool)
    for row in rows:
        words = list(_WORD.finditer(row))
        for word in words:
            filled[word.start() + 1 : word.end() + 1] = True
        for left, right in pairwise(words):
            if right.start() == left.end() + 1 and left[0][-1].isalpha() and right[0][0].isalpha():
                filled[right.start()] = True
    edges = np.flatnonzero(np.diff(filled)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _under(start: int, end: int, spans: Sequence[Span]) -> list[int]:
    return [place for place, (left, right) in enumerate(spans) if start < right and left < end]


def _cells(line: str, spans: Sequence[Span]) -> list[str] | None:
    """None if two numbers share a column: then the rows are not straight."""
    row: list[list[str]] = [[] for _ in spans]
    for word in _WORD.finditer(line):
        if len(places := _under(*word.span(), spans)) != 1:
            return None
        row[places[0]].append(word[0])
    return None if any(sum(map(is_value, words)) > 1 for words in row) else [" ".join(words) for words in row]


def _names(line: str, spans: Sequence[Span]) -> list[str]:
    """A name goes to the column under it, or else to the nearest. One that spans several is cut into its words."""
    names: list[list[str]] = [[] for _ in spans]
    for phrase in _PHRASE.finditer(line):
        is_whole = len(_under(*phrase.span(), spans)) <= 1
        for piece in [phrase] if is_whole else _WORD.finditer(line, *phrase.span()):
            gaps = [max(left, piece.start()) - min(right, piece.end()) for left, right in spans]
            names[gaps.index(min(gaps))].append(piece[0])
    return [" ".join(words) for words in names]
