"""The rows under a table: totals, remarks and a legend."""

import re
from collections.abc import Sequence

from geosolar.readers.tables.header_rows import Row, is_value

FOOT_ROWS = 60
_SUMMARY = re.compile(
    r"(grand )?(totals?|totale|totaal|sum|summe|suma|somme|gesamt|mean|average|avg|mittel(wert)?|moyenne"
    r"|min(imum)?|max(imum)?|count|ukupno|prosek|укупно|просек|итого|всего|среднее):?",
    re.IGNORECASE,
)
_CODE_EXPLAINED = re.compile(r"[-+]?[\d.]+(?: ?[:=] ?| [-–] )[^\W\d]")
_REMARK = re.compile(
    r"(?:[#*©`%!†‡]|//)\D|\S{1,12} ?= |.*:$|[^\W\d][^:]*: |(\S+ ){4}|(source|notes?|end|generated|exported)\b", re.I
)


def footer_length(rows: Sequence[Row], width: int) -> int:
    """How many of the last `rows` are totals, remarks or blank."""
    length = 0
    for place in reversed(range(len(rows))):
        filled = [cell.strip() for cell in rows[place] if cell.strip()]
        if filled and not _is_footer(filled, len(rows[place]) < width):
            break
        length += 1
    return max(length, _ruled_off(rows))


def _ruled_off(rows: Sequence[Row]) -> int:
    """The length of a report's summary: a ruled line under the values, then at most one more row like theirs."""
    for place in range(len(rows) - 2, 1, -1):
        if re.fullmatch(r"[-=_]{20,}", "".join(rows[place])):
            counts = [sum(map(is_value, row)) for row in rows[place - 2 :]]
            usual = min(counts[:2])
            is_summary = usual > 3 and sum(2 * count > usual for count in counts[3:]) <= 1
            return len(rows) - place if is_summary and len(rows[place + 1]) < len(rows[place - 1]) else 0
    return 0


def _is_footer(filled: list[str], narrow: bool) -> bool:
    # "MAX" may be a station's code; a row of totals has no date.
    if _SUMMARY.fullmatch(filled[0]):
        dated = any(re.match(r"\d{1,4}[-/.]\w+[-/.]\d|\d{8}$|\d{4}-\d\d$", cell) for cell in filled)
        return not dated and (len(filled[0]) > 3 or not filled[0].isupper())
    values = sum(map(is_value, filled))
    if _CODE_EXPLAINED.match(filled[0]) or (values == 1 and len(filled) > 1 and _explains_code(filled)):
        return True
    if is_value(filled[0]):
        return len(filled) == 1 and narrow and bool(re.search(r"\d+ [^\W\d]{4}", filled[0]))
    if _REMARK.match(filled[0]):
        return values == 0 or (values == 1 and len(filled) == 2)
    return values == 0 and (narrow or (len(filled) == 1 and " " in filled[0]))


def _explains_code(filled: list[str]) -> bool:
    """As in "-999 = no data", when that is cut into cells."""
    return bool(re.fullmatch(r"-?(8{3,}|9{2,})(\.9+)?:?", filled[0]) and re.search(r"[^\W\d]{4}", " ".join(filled)))


def legend_lines(rows: Sequence[Row]) -> tuple[str, ...]:
    return tuple(text for row in rows if (text := " ".join(" ".join(row).split())))


def footer_note(rows: Sequence[Row], where: str) -> list[str]:
    """What to tell the user about a footer, which starts at `where`."""
    texts = legend_lines(rows)
    if not texts:
        return []
    return [f'the rows from {where} on ("{texts[0][:40]}") were taken for a footer and not read.']
