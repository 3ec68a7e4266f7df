"""What a title, or the name of a sheet or file, says of the table: its quantity and unit, its place and its period."""

import html
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from geosolar.readers.tables.headers import is_known, is_not_measured, is_unrelated, meaning_of
from geosolar.readers.tables.words import KINDS, KNOWN, has_word, is_word, month_named, phrases_of, spaced, unit_spelt
from geosolar.units import fold
from geosolar.variables import COLUMNS, Unit

OTHER = "other"
"""In place of a variable, for a title about some other weather."""
_VAGUE = frozenset({"global", "glob", "solar", "rad", "rs", "rg", "ws", "u2", "u10", "mint", "hum", "vent", "nem"})
"""Names that will do as a whole header, but are found in other titles too."""
_ALSO_WORDS = ("avg", "set", "out", "des", "dis", "gen", "mac", "mag")
"""Abbreviations of months that are no month in a title."""
_EXTREME_WORDS = (
    r"\b(a[bp]s\w*|абс\w*|e[xk]s?trem\w*|soil|grass|ground|sea|water|dew|apparent|boden\w*|suelo)\b|[地水]温|[极極]端|"
    r"\b(highest|lowest)\b.*\b(max|min)"
)
_SHARE_OF_NORMAL = r"(%|percent\w*|per cent) of .*\b(mean|normal|average)"
_AT_ONE_HOUR = r"\b\d\d? ?[ap]\.?m\b"
_DAILY_MEAN = r"\b((mean|average) daily|daily (mean|average)|per day)\b"
_FULL_DATE = re.compile(
    r"(?<!\d)(\d{4}[-/.年]\d\d?[-/.月]\d\d?|\d\d?[-/. ](\d\d?|[^\W\d_]{3,9})[-/. ]\d{4}|(19|20)\d\d[01]\d[0-3]\d)(?!\d)"
)
_YEAR = r"(?<![\d.,])(?:18[5-9]\d|19\d\d|20[0-4]\d)"
_YEAR_AND_MONTH = re.compile(rf"({_YEAR})(?:[-_.年년] ?(1[0-2]|0?[1-9])|(1[0-2]|0[1-9]))(?!\d)[月월]?")
_MONTH_AND_YEAR = re.compile(rf"(?<![^\W_])(1[0-2]|0[1-9])[-_./]({_YEAR})(?!\d)")


@dataclass(frozen=True)
class Quantity:
    variable: str
    """Or `OTHER`."""
    unit: Unit | None = None

    @property
    def description(self) -> str:
        """As a header would have it."""
        return f"{self.variable} ({self.unit.name})" if self.unit else self.variable


def plain_line(line: str) -> str:
    """Without the quotes and separators that a spreadsheet has put around it."""
    return " ".join(html.unescape(line[:300]).replace('"', " ").split()).lstrip(",;|#%!*/ ").rstrip(",;|#* ")


def quantities_in(text: str) -> list[Quantity]:
    """The variables that a line of prose names, each with the unit that the line gives."""
    if (meaning := meaning_of(text)) and meaning.role in COLUMNS:
        stated = unit_in_prose(meaning.role, text)
        return [Quantity(meaning.role, stated if stated and stated.per else meaning.unit or stated)]
    phrases = phrases_of(text)
    variables = {
        meaning.role
        for phrase in phrases
        if phrase in KNOWN and phrase not in _VAGUE and (meaning := meaning_of(phrase)) and meaning.role in COLUMNS
    }
    if "radiation" in variables and "sun" in phrases:
        variables -= {"sunshine"}
    extremes = {role for role, kind in (("tmin", "lowest"), ("tmax", "highest")) if KINDS[kind] & set(phrases)}
    is_temperature = bool(KINDS["temperature"] & set(phrases) - {"t", "temps"})
    if is_temperature or variables & {"tmin", "tmax"}:
        variables |= extremes
        is_other = not variables & {"tmin", "tmax"} or bool(re.search(_EXTREME_WORDS, fold(spaced(text))))
    else:
        in_minutes = variables == {"sunshine"} and extremes == {"tmin"} and "min" in phrases
        is_other = bool(variables) and ((bool(extremes) and not in_minutes) or is_not_measured(text))
        is_other |= bool(re.search(r"\b(pressure|evapo|snow(fall| depth)|gust)", fold(text))) and len(variables) < 2
    is_other |= bool(variables and re.search(_SHARE_OF_NORMAL, fold(text)))
    is_other |= bool(variables & {"cloud", "humidity", "wind"} and re.search(_AT_ONE_HOUR, fold(text)))
    if is_other or (variables and has_word(re.sub(r"(?i)\(.*?\)", "", text), "other")):
        return [Quantity(OTHER)]
    found = {variable: unit_in_prose(variable, text) for variable in sorted(variables)}
    if found == {"sunshine": None} and (unit := unit_in_prose("radiation", text)):  # "insolation"
        return [Quantity("radiation", unit)]
    if len(found) == 1 and not any(found.values()) and _has_unit(text):  # "Duration of rain (hours)"
        return [Quantity(OTHER)]
    if found == {"sunshine": None} and KINDS["hours"] & set(phrases):
        found["sunshine"] = unit_spelt("sunshine", "hours")
    return [Quantity(variable, unit) for variable, unit in found.items()]


def _has_unit(text: str) -> bool:
    return any(unit_spelt(variable, each) for each in _bracketed(text) for variable in COLUMNS)


def _bracketed(text: str) -> list[str]:
    """What could be a unit. A single letter may be the mark of a footnote."""
    return [each for each in re.findall(r"[(\[]([^()\[\]]+)[)\]]", text) if len(each) > 1 or each in "h%"]


def unit_in_prose(variable: str, text: str) -> Unit | None:
    """The unit in brackets, or else the longest run of words that spells one. A short one must be set off."""
    bracketed = next((each for each in _bracketed(text) if unit_spelt(variable, each)), "")
    for candidate in sorted({bracketed, *_unit_candidates(text)}, key=lambda each: (-len(each), each)):
        if bracketed in candidate and (unit := unit_spelt(variable, candidate)):
            # The size of the values tells this for sunshine and radiation, but not for rain.
            is_daily = variable == "precipitation" and not unit.per and re.search(_DAILY_MEAN, fold(text))
            return unit_spelt(variable, f"{unit.name}/day") if is_daily else unit
    return None


def _unit_candidates(text: str) -> Iterator[str]:
    text = html.unescape(text[:300]).replace("（", "(").replace("）", ")").replace("：", ":")
    yield from re.findall(r"(?:[(\[:,;]|\b(?:in|en|em|u|w)\b)\s*([^()\[\]:;]+?)(?=[()\[\]:;]|,\D|\.?$)", text)
    words = [word.strip("()[],;:") for word in re.split(r"[\s_]+", text)]
    for first in range(len(words)):
        for last in range(first + 1, min(first + 6, len(words)) + 1):
            if len(run := " ".join(words[first:last])) > 3 or run in ("mm", "%", "°C", "°F", "MJ", "kWh", "m/s"):
                yield run


def unit_stated(variable: str, lines: Iterable[str]) -> Unit | None:
    """By a line such as "Unit: hours" or "All values are in inches", or one that holds nothing but a unit."""
    for line in map(plain_line, lines):
        is_about_all = has_word(line, "unit") or re.search(r"(?i)\b(values|amounts|data|figures)\b.* in ", line)
        if unit := unit_in_prose(variable, line) if is_about_all else unit_spelt(variable, line):
            return unit
    return None


def unit_said_of(variable: str, lines: Iterable[str]) -> Unit | None:
    """The one unit that clauses such as "Temperatures in °F, rain in inches" give it."""
    units = set()
    for clause in (each for line in lines for each in re.split(r"[;,] |\. | and ", plain_line(line))):
        if found := re.fullmatch(r"(?:.*: )?(.+?)(?: is| are)?(?: given| measured)? in (.+?)\.?", clause):
            is_temperature = variable in ("tmin", "tmax") and is_word(found[1], "temperature")
            if is_temperature or ((meaning := meaning_of(found[1])) and meaning.role == variable):
                units.add(unit_spelt(variable, found[2]))
    return units.pop() if len(units) == 1 else None


def place_in(title: str) -> str | None:
    """The end of "Sunshine (hours) - King's Park" or of "Rainfall at Valentia"."""
    found = re.search(r"(?: [-–—] |\bat (?:the )?)([^-–—,;(]+?)(?:,? *\(?\d{4}.*)?$", title)
    if not found or found[1][0].islower() or re.search(r"\d", found[1]):
        return None
    return found[1].strip() if is_proper_name(found[1]) else None


def is_proper_name(text: str) -> bool:
    """Whether it is short, and has no word for weather or for tables."""
    phrases = set(phrases_of(text))
    common = {phrase for phrase in phrases & KINDS["filler"] if len(phrase) > 3} | phrases & {"data", "all", "stations"}
    return 0 < len(text.split()) <= 6 and not (common or quantities_in(text) or is_known(text) or is_unrelated(text))


def periods_in(text: str) -> tuple[set[int], set[int]]:
    """The years and the months that a text names. Whole dates, as of a download, do not count."""
    text = _FULL_DATE.sub(" ", text)
    pairs = [(year, long or short) for year, long, short in _YEAR_AND_MONTH.findall(text)]
    pairs += [(year, month) for month, year in _MONTH_AND_YEAR.findall(text)]
    years = {int(year) for year, _ in pairs} | {int(year) for year in re.findall(rf"{_YEAR}(?!\d| ?m\b|[.,]\d)", text)}
    for first, last in re.findall(rf"({_YEAR}) ?[-–/] ?(1[3-9]|[2-9]\d|00)(?!\d)", text):  # "1991-20"
        years.add(int(first) // 100 * 100 + int(last))
    words = re.findall(r"\d\d?[月월]|[^\W\d_]+", text.removeprefix("sep="))
    if len(words) > 2 and not years:  # "Mar del Plata"
        words = re.findall(r"(?i)\b(?:month(?: of)?|for|in)\W+([^\W\d_]+)", text) + words[-1:]
    named = {month_named(word) for word in words if word.lower() not in _ALSO_WORDS}
    return years, {int(month) for _, month in pairs} or named - {0}


def without_period(name: str) -> str:
    """A file's name without the year and month in it."""
    for pattern in (_YEAR_AND_MONTH, _MONTH_AND_YEAR, re.compile(rf"{_YEAR}(?!\d)[年년]?")):
        name = pattern.sub("", name)
    return _tidied(re.sub(r"[^\W\d_]+", lambda word: "" if month_named(word[0]) else word[0], name))


def without_quantity(name: str) -> str:
    """A file's name without its words for a variable."""

    def is_weather(word: str) -> bool:
        kinds = ("temperature", "lowest", "highest", "filler")
        return len(word) > 2 and bool(quantities_in(word) or any(fold(word) in KINDS[kind] for kind in kinds))

    return _tidied(re.sub(r"[^\W\d_]+", lambda word: "" if is_weather(word[0]) else word[0], name))


def _tidied(name: str) -> str:
    return re.sub(r"([-_. ])[-_. ]+", r"\1", name).strip("-_. ")
