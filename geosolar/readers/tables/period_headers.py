"""Headers that are months, days, hours, years or dates, as in a yearbook."""

import calendar
import difflib
import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from geosolar.readers.tables.headers import has_role, meaning_of
from geosolar.readers.tables.words import ROMAN, glued, is_unit, is_word, month_named, spaced
from geosolar.variables import COLUMNS

_NUMBERED = re.compile(r"(\D*?)(\d{1,2}|(?:1[89]|20)\d\d)(?:\.0?|[日일年년]|st|nd|rd|th|\*+)?(\D*)")
_YEAR = r"(?:1[89]|20)\d\d"
_DATE = re.compile(
    rf"(?i)X?({_YEAR}(?:(?:[-/.m_ ]|\. )?[01]\d|[年년] ?\d\d?[月월]|[-/m_ ]\d|[-/. ]\d\d?[-/. ]\d\d?|[01]\d[0-3]\d)"
    r"|\d\d?[-/.]\d\d?[-/.](?:\d\d){1,2}"
    rf"|\d\d?[-/]{_YEAR}|{_YEAR}[-/ ](?P<after>[^\W\d]{{3,10}})|(?P<before>[^\W\d]{{3,10}})\.?(?:[-/ ]{_YEAR}|-\d\d))"
    r"(?:[ T]00:00:00)?"
)
_INITIALS = ("JFMAMJJASOND", "EFMAMJJASOND", "GFMAMGLASOND")
_ERAS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018, "民國": 1911, "民国": 1911}
"""Of Japan and Taiwan, each with the year before its first."""


@dataclass(frozen=True)
class Run:
    """Columns that differ only in their period."""

    role: str
    """"month", "day", "hour", "year" or "date"."""
    stem: str
    """What else their headers say, as "Rain" in "Rain_01"."""
    periods: dict[int, str]
    """By the column's place."""


def months_in(texts: Sequence[str]) -> list[int]:
    """The month that each text names, or 0. The others decide if "Avg" is August, and which month "listopad" is."""
    numbers = [ROMAN.index(word) + 1 if (word := glued(text)) in ROMAN else month_named(text) for text in texts]
    words = [glued(text) for text in texts]
    has_august = any(number == 8 and word != "avg" for number, word in zip(numbers, words, strict=True))
    odd = {"avg": 0 if has_august else 8} | dict.fromkeys(("listopad", "lis", "листопад"), 11 if 10 in numbers else 10)
    return _with_misspelt([odd.get(word, number) for word, number in zip(words, numbers, strict=True)], words)


def _with_misspelt(months: list[int], words: list[str]) -> list[int]:
    """Among most of the months, a word in the place of one that is lacking: between its neighbours, or much like it."""
    lacking = set(range(1, 13)) - set(months)
    for place, (before, own, after) in enumerate(zip([0, *months], months, [*months[1:], 0], strict=False)):
        month = before + 1 if before else after - 1
        if len(lacking) <= 4 and month in lacking and not own and words[place].isalpha():
            likeness = difflib.SequenceMatcher(None, words[place], calendar.month_name[month].lower()).ratio()
            months[place] = month if after - before == 2 or likeness > 0.75 else 0
    return months


def is_year(text: str) -> bool:
    return re.fullmatch(_YEAR, text) is not None


def without_eras(years: Sequence[str]) -> list[str]:
    """With 2018 for 平成30年 or 民國107年. A bare number is of the era that was last named above it."""
    read, start = [], None
    for text in years:
        if found := re.fullmatch(rf"({'|'.join(_ERAS)})?(\d{{1,3}}|元)年?", glued(text)):
            start = _ERAS.get(found[1], start)
        read.append(str(start + int(found[2].replace("元", "1"))) if found and start else text)
    return read


def passes_new_year(months: Iterable[int]) -> bool:
    """Whether they are in the order of a water year, or of a growing season in the south."""
    return (12, 1) in itertools.pairwise(dict.fromkeys(months))


def without_repeat_marks(headers: Sequence[str]) -> list[str]:
    """The reader calls a second "Jan" "Jan.1"."""
    present = set(headers)
    return [
        found[1] if (found := re.fullmatch(r"(.+)\.\d+", each)) and found[1] in present else each for each in headers
    ]


@lru_cache(maxsize=16384)
def _period(header: str) -> tuple[str, str, str] | None:
    """The kind of period that a header may name, its stem and the period."""
    if (date := _DATE.fullmatch(header)) and month_named(date["after"] or date["before"] or "may"):
        return "date", "", date[1]
    if clock := re.fullmatch(r"([01]?\d|2[0-4])(?::00(?::00)?| ?h|[时時시])", header):
        return "hour", "", str(int(clock[1]))
    if found := _NUMBERED.fullmatch(header):
        return "year" if len(found[2]) == 4 else "number", f"{found[1]} {found[3]}".strip(" _-."), str(int(found[2]))
    words = list(re.finditer(r"[^\W\d_]+", text := spaced(header)))
    named = [word for word in words if month_named(word[0]) and word[0].lower() != "avg"]
    if len(named) == 1 and named[0] in (words[0], words[-1]):
        return (
            "month",
            (text[: named[0].start()] + text[named[0].end() :]).strip(" _-./"),
            str(month_named(named[0][0])),
        )
    return None


def period_runs(headers: Sequence[str]) -> list[Run]:
    """The runs among `headers`, which may repeat. All have one role."""
    found: dict[tuple[str, str], list[dict[int, str]]] = {}
    months = months_in([header[:60] for header in headers])
    letters = "".join(header.upper() if len(header) == 1 else " " for header in headers)
    for initials in re.finditer("|".join(_INITIALS), letters):
        months[initials.start() : initials.end()] = range(1, 13)
    for place, (header, month) in enumerate(zip(headers, months, strict=True)):
        if period := ("month", "", str(month)) if month else _period(header[:100]):
            runs = found.setdefault(period[:2], [{}])
            if all(period[2] in run.values() for run in runs):
                runs.append({})
            next(run for run in runs if period[2] not in run.values())[place] = period[2]
    runs_found = [
        Run(role, _own_stem(stem), periods)
        for (kind, stem), runs in found.items()
        for periods in runs
        if (role := _role(kind, list(periods.values()), follows=periods is not runs[0])) and _is_stem(stem)
    ]
    if not runs_found and len(headers) > 1 and is_year(headers[1]) and has_role(headers[0], "month"):
        return [Run("year", "", {1: headers[1]})]
    longest = max(runs_found, key=lambda run: len(run.periods), default=None)
    return [run for run in runs_found if longest and run.role == longest.role]


def _role(kind: str, periods: list[str], follows: bool) -> str | None:
    if kind == "number":
        last = len(periods) if set(map(int, periods)) == set(range(1, len(periods) + 1)) else 0
        is_hours = last == 24 or list(map(int, periods)) == list(range(24))
        return "month" if last == 12 else "day" if 28 <= last <= 31 else "hour" if is_hours else None
    if kind == "hour":
        return kind if len(periods) >= 6 else None
    if kind == "month":
        steps = {(int(second) - int(first)) % 12 for first, second in itertools.pairwise(periods)}
        return kind if len(periods) >= 6 or (steps <= {1} and (len(periods) >= 3 or follows)) else None
    return kind if len(periods) >= 2 else None


def _own_stem(stem: str) -> str:
    """Without the words that only say that the columns are periods or values."""
    meaning = meaning_of(stem)
    is_idle = glued(stem) in ("d", "m", "x", "y") or is_word(stem, "value") or (meaning and meaning.role not in COLUMNS)
    return "" if is_idle and not stem.startswith("(") else stem


def _is_stem(stem: str) -> bool:
    meaning = meaning_of(stem)
    if meaning:
        return meaning.role in (*COLUMNS, "year", "month", "day", "hour")
    return not _own_stem(stem) or is_unit(stem)
