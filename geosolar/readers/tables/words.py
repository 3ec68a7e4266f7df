"""Text cut into the words of the vocabulary, and the units and months that they spell."""

import html
import re
from collections.abc import Container, Iterable, Iterator, Sequence
from functools import lru_cache

from geosolar.readers.tables.vocabulary import MONTH_NAMES, NAMES, QUALIFIERS, UNIT_WORDS, WORDS
from geosolar.units import find_unit, fold
from geosolar.variables import UNITS, Unit

UNSPACED = "\u0e00-\u0e7f\u1100-\u11ff\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
"""Thai, Korean, Japanese and Chinese, in which no spaces part the words of a header."""
ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_RUN = re.compile(rf"([{UNSPACED}]+)|[^\W_{UNSPACED}]+")
_NO_WORD = re.compile(r"[\W_]+")
_PLAIN_LETTERS = str.maketrans("ıđø", "ido")
_LONGEST_PHRASE = 7


def _runs(text: str) -> Iterator[re.Match[str]]:
    return _RUN.finditer(fold(text).translate(_PLAIN_LETTERS))


def glued(text: str) -> str:
    """Only its letters and digits, in lower case and without accents."""
    if text.isascii():
        return _NO_WORD.sub("", text.lower())
    return "".join(run[0] for run in _runs(text))


def glued_set(entries: Iterable[str]) -> frozenset[str]:
    return frozenset(map(glued, entries))


KINDS = {kind: glued_set(entries) for kind, entries in WORDS.items()}
"""The section [words], ready to be compared with `glued` text."""
KNOWN = glued_set(entry for groups in (*NAMES.values(), QUALIFIERS.values()) for group in groups for entry in group)
KNOWN = KNOWN.union(*KINDS.values())
_MONTHS = {glued(name): int(number) for number, names in MONTH_NAMES.items() for name in names}
_UNIT_SPELLINGS = {
    spelling: [unit for unit, entries in UNIT_WORDS.items() if spelling in map(fold, entries)]
    for spelling in {fold(entry) for entries in UNIT_WORDS.values() for entry in entries}
}


def longest_first(pieces: Sequence[str], known: Container[str], most: int = _LONGEST_PHRASE) -> Iterator[str]:
    """The pieces, with each run of up to `most` that spells something `known` joined into one."""
    first = 0
    while first < len(pieces):
        ends = range(min(first + most, len(pieces)), first + 1, -1)
        end = next((end for end in ends if "".join(pieces[first:end]) in known), first + 1)
        yield "".join(pieces[first:end])
        first = end


@lru_cache(maxsize=16384)
def words_of(text: str) -> tuple[str, ...]:
    """In lower case and without accents. In Chinese and its like, what is no known word comes letter by letter."""
    return tuple(word for run in _runs(text) for word in (longest_first(run[0], KNOWN, 24) if run[1] else [run[0]]))


def spaced(text: str) -> str:
    """ "Total Solar_Radiation 2" for "TotalSolar_Radiation2"."""
    return re.sub(r"(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z])(?=[A-Z][a-z]{2}|\d)", " ", text[:300])


def phrases_of(text: str) -> list[str]:
    """Its words, with those that make one entry of the vocabulary joined."""
    return list(longest_first(words_of(spaced(text)), KNOWN))


def has_word(text: str, kind: str) -> bool:
    return not KINDS[kind].isdisjoint(phrases_of(text))


def is_word(text: str, kind: str) -> bool:
    """Whether the text says nothing else, though perhaps in two languages and with filler words."""
    phrases = set(phrases_of(text))
    return bool(phrases & KINDS[kind]) and not phrases - KINDS[kind] - KINDS["filler"]


def month_named(text: str) -> int:
    """1 to 12 for a month's whole name or usual abbreviation, in one or two languages, or for "1月"; else 0."""
    if not any(map(str.isalpha, text)):
        return 0
    if number := _MONTHS.get(glued(text)):
        return number
    if counted := re.fullmatch(rf"(\d\d?)(?:月|月份|{fold('월')})|thang(\d\d?)", glued(text)):
        return number if (number := int(counted[1] or counted[2])) <= 12 else 0
    parts = [glued(part) for part in re.split(r"[/\s]+", text.strip())]
    numbers = {ROMAN.index(part) + 1 if part in ROMAN else _MONTHS.get(part, 0) for part in parts}
    return numbers.pop() if len(numbers) == 1 and not set(parts) <= set(ROMAN) else 0


@lru_cache(maxsize=16384)
def unit_spelt(variable: str, text: str) -> Unit | None:
    """As `find_unit`, and with the vocabulary's spellings: "0.1小时", "jam/hari", "MJ/m&sup2;"."""
    if not text or (unit := find_unit(variable, text := html.unescape(text))):
        return unit if text else None
    text = fold(text).strip("()[]{} ")
    options = _UNIT_SPELLINGS.get(text) or [
        re.sub(r"[^\W\d_]+", lambda word: _UNIT_SPELLINGS.get(word[0], [word[0]])[0], text).replace("~", "-")
    ]
    return next((unit for option in options if (unit := find_unit(variable, option))), None)


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    return 0 < len(text) < 40 and any(unit_spelt(variable, text) for variable in UNITS)
