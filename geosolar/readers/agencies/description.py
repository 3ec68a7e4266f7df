"""How an agency's file format is described."""

import re
from collections.abc import Callable, Collection, Mapping, Set
from dataclasses import dataclass, field
from typing import Literal

_PLAIN_BRACKETS = str.maketrans("（）", "()")


def header_key(header: str) -> str:
    """As a `Format` spells it."""
    return header.lower().translate(_PLAIN_BRACKETS).replace(" / ", " ")


def with_any(needed: Set[str], telling: Collection[str]) -> Callable[[Set[str]], bool]:
    """Recognises a table with all the `needed` headers and one of the `telling` ones."""
    return lambda names: needed <= names and not names.isdisjoint(telling)


@dataclass(frozen=True)
class Column:
    role: str
    """A role such as "sunshine_days" counts the days that a month's value rests on."""
    unit: str = ""
    flag: str = ""
    """The header of its quality code."""
    trace: float | None = None
    """The value that stands for "too little to measure"."""
    void: float | None = None
    """A value that stands for "cannot be told", beside the usual missing markers."""
    dry: str | None = None
    """The number that stands for a day without precipitation, or "blank"."""
    reserve: bool = False
    """Used only on days when no other column or file has the variable."""
    height_m: float | None = None
    signs: Mapping[str, str] = field(default_factory=dict)
    """The number that each of the agency's own signs stands for; "" for a gap."""


@dataclass(frozen=True)
class Format:
    agency: str
    name: str
    recognises: Callable[[Set[str]], bool]
    """Given the headers in lower case."""
    columns: Mapping[str, Column] = field(default_factory=dict)
    """By header in lower case."""
    monthly: bool = False
    monthly_extremes: tuple[str, ...] = ()
    """The headers that in a table of months hold the lowest or highest temperature of the whole month."""
    whole_year: str = ""
    """Matches the date or month of a row that sums up a year."""
    suspect_flags: tuple[int, ...] | tuple[str, ...] = ()
    missing_flags: tuple[int, ...] = ()
    accumulation_flags: tuple[str, ...] = ()
    """Letters for the days on which a gauge was not emptied, and for the day that got their total."""
    check_levels: tuple[int, ...] = ()
    """The quality codes that tell how far a value has been checked, from the least to the most."""
    provisional: str = ""
    """Finds the mark of a file that is not checked yet, in its name or that of its folder or archive."""
    code_digits: int = 0
    """The agency's lists pad station numbers with zeros to this length, and its data files may not."""
    code_pattern: str = ""
    """Finds the station's code in the file's name or preamble, where no column has it."""
    station_line: re.Pattern[str] | None = None
    """Matches a line above the table that lists a station. Its groups are named by their roles."""
    has_running_numbers: bool = False
    """Whether its stations are only numbered within the file, so that the numbers are nobody's codes."""
    stamp: Literal["start", "end", ""] = ""
    """For several rows a day: which end of its interval a time marks."""
    utc: bool = False
    """Whether those times are in UTC."""
    modelled: str = ""
    """What a message calls the source of its radiation, if that is not measured."""


@dataclass(frozen=True)
class TextList:
    """A station list that is not a regular table. The last two fields are as in `Format`."""

    agency: str
    signature: re.Pattern[bytes]
    station_line: re.Pattern[str]
    code_digits: int = 0
