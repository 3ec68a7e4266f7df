"""What a header means: which role its column has, and in which unit."""

import html
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from geosolar.readers.tables.vocabulary import (
    COEFFICIENT_NAMES,
    COEFFICIENTS,
    INDICATORS,
    NAMES,
    NOT_MEASURED,
    OTHER_HUMIDITY,
    OTHER_UNITS,
    QUALIFIERS,
    STEMS,
    SYMBOLS,
    TEMPERATURE,
    UNRELATED,
    WORDS,
)
from geosolar.readers.tables.words import (
    KINDS,
    KNOWN,
    UNSPACED,
    glued,
    glued_set,
    has_word,
    is_unit,
    longest_first,
    phrases_of,
    spaced,
    unit_spelt,
    words_of,
)
from geosolar.units import fold
from geosolar.variables import COLUMNS, UNITS, VARIABLES, Unit

TIDY_UNITS = {variable.column: (variable.name, variable.unit) for variable in VARIABLES}
TIDY_UNITS |= {f"cloud_{unit}": ("cloud", unit) for unit in ("tenths", "oktas", "percent")}
# A shapefile cuts names to ten letters. A long one, such as "radiation_", loses its unit by that.
_CUT_NAMES = {name[:10]: name for name, (role, _) in TIDY_UNITS.items() if len(f"{role}_") < 10}


def _plain(words: Sequence[str]) -> list[str]:
    """Without filler words."""
    return [word for word in longest_first(words, KINDS["filler"], 2) if word not in KINDS["filler"]]


_ENTRIES = [(text, (variable.name, 0)) for variable in VARIABLES for text in (variable.name, variable.label)] + [
    (name, (role, rank)) for role, groups in NAMES.items() for rank, group in enumerate(groups) for name in group
]
_ROLES = {"".join(_plain(words_of(name))): found for name, found in _ENTRIES if " " in name}
_ROLES |= {name if re.fullmatch("./.0?", name) else glued(name): found for name, found in _ENTRIES}
_QUALIFIERS = {role: glued_set(entries) for role, entries in QUALIFIERS.items()}
_SYMBOLS = {role: glued_set(entries) for role, entries in SYMBOLS.items()}
_UNIT_IN_NAME = dict.fromkeys([*KINDS["hours"], *("".join(_plain(words_of(name))) for name in WORDS["hours"])], "hours")
_UNIT_IN_NAME["percentpossiblesunshine"] = "percent"
_PHRASES = KNOWN.union(_ROLES)
_SCREEN_HEIGHT = re.compile(r"(?i)(?<![\d.])(2|10|1[.,]5)[ _]?m(?![a-z/])")
_SECOND_LANGUAGE = re.compile(rf" / |(?<=[{UNSPACED}\u0370-\u06ff)])[ /]+(?=[A-Za-z]{{3}})")
_LOGGER_NOTE = re.compile(r" \([^()]*\bS/N:[^()]*\)$|(?i:(?<=time)[, (]+(?:GMT|UTC) ?[+-][\d:]+\)?$)")
"""A serial number or a time zone at the end of a header."""
_BRACKETS = re.compile(r"(.*?)\s*[(\[{](.*)[)\]}]\s*(.*)")
_NUMBER, _MOST_NUMBERS = re.compile(r"\d+(?:[.,]\d+)?"), 6  # more make it a line of values
_LAST_RANK = 9
_DAY_LENGTH = ("N", "So", "S0")


@dataclass(frozen=True)
class Meaning:
    role: str
    rank: int
    """Of several columns with one role, the lowest is taken. geosolar's own names are below 0."""
    unit: Unit | None = None
    remark: str = ""
    """What stands in the header's brackets, if it is no unit."""


def _spaced(header: str) -> str:
    """ "total solar radiation 2" for "TotalSolar_Radiation2"."""
    return " ".join(re.findall(r"[^\W_]+", fold(spaced(header))))


@lru_cache(maxsize=16384)
def _named(text: str) -> tuple[str, int, str] | None:
    """The role, the rank and the vocabulary's entry for a name without a unit."""
    if "/" in text and (ratio := "".join(fold(text).split())) in _ROLES:
        return *_ROLES[ratio], ratio
    if found := _of_words(words_of(text)):
        return found
    if (found := _of_words(words_of(spaced(text)))) and found[0] in (*COLUMNS, "station", "name"):
        return found
    found = _of_words(words_of(spaced(_SCREEN_HEIGHT.sub(" ", text))))
    return found if found and found[0] in ("tmin", "tmax", "humidity", "wind") else None


def _of_words(words: Sequence[str]) -> tuple[str, int, str] | None:
    """Every word must be known, so that "soil" or "diffuse", in whatever language, keeps a header from matching."""
    for key in ("".join(words), "".join(_plain(words))):
        if key in _ROLES:
            return *_ROLES[key], key
    for role, qualifiers in _QUALIFIERS.items():
        core = "".join(word for word in _plain(words) if word not in qualifiers)
        if core in _ROLES and _ROLES[core][0] == role:
            return *_ROLES[core], core
    if words and words[0] in ("highest", "lowest") and any(word.startswith(("max", "min")) for word in words):
        return None  # the extreme of a month's extremes
    phrases = {phrase for phrase in longest_first(words, _PHRASES) if phrase not in KINDS["filler"]}
    for role, extreme in (("tmin", "lowest"), ("tmax", "highest")):
        rest = phrases - KINDS["temperature"] - KINDS[extreme]
        is_whole = rest or (phrases & KINDS["temperature"] and phrases & KINDS[extreme])
        if is_whole and all(_ROLES.get(phrase, [""])[0] == role for phrase in rest):
            return role, 0, ""
    for name in sorted(phrases & _ROLES.keys(), key=lambda name: (-_ROLES[name][1], name)):
        role = _ROLES[name][0]
        if all(_ROLES.get(each, [""])[0] == role or each in _QUALIFIERS.get(role, ()) for each in phrases):
            return *_ROLES[name], name
    return None


@lru_cache(maxsize=16384)
def meaning_of(header: str, unit_text: str = "") -> Meaning | None:
    """`unit_text` is the column's cell in a row of units, or what a legend says of it."""
    header = _LOGGER_NOTE.sub("", html.unescape(header).strip())
    if len(unit_text) > 3 and (described := meaning_of(unit_text)) and described.role in COLUMNS:
        return described
    meaning = _meaning(header, unit_text) or _in_two_languages(header, unit_text)
    # "Sunshine (possible)" and "Radiation (diffuse)" are other variables, not unknown units.
    is_other = meaning and meaning.role in ("radiation", "sunshine") and is_not_measured(meaning.remark)
    is_other = is_other or (meaning and meaning.role == "year" and is_unit(meaning.remark))  # "Ev (mm)" is no "év"
    return None if is_other else meaning


def _meaning(header: str, unit_text: str) -> Meaning | None:
    if len(header) > 100 or len(_NUMBER.findall(header)) > _MOST_NUMBERS:
        return None
    tidy = "_".join(words_of(header))
    tidy = _CUT_NAMES.get(tidy, tidy)
    if tidy in TIDY_UNITS and "%" not in header:
        role, unit = TIDY_UNITS[tidy]
        stated = unit_spelt(role, unit_text) or unit_spelt(role, unit)
        return Meaning(role, list(TIDY_UNITS).index(tidy) - len(TIDY_UNITS), stated)
    header = re.sub(r"^% ?(?:of |de )?(\w.*)", r"\1 %", header.replace("（", "(").replace("）", ")"))
    inner = re.fullmatch(r"(.*?)([(\[][^()\[\]]*[)\]])(.*\w.*)", header)  # "Temperature (°C) max"
    for name, rest in [*([(f"{inner[1]} {inner[3]}", inner[2])] if inner else []), *_splits(header)]:
        if meaning := _with_unit(name, rest or unit_text, needs_unit=bool(rest)):
            return meaning
    bracketed = _BRACKETS.fullmatch(header)
    if bracketed and not bracketed[3] and (named := _named(bracketed[1])):
        role, rank, _ = named
        return Meaning(role, _LAST_RANK if role in COLUMNS else rank, None, bracketed[2])
    return None


def _in_two_languages(header: str, unit_text: str) -> Meaning | None:
    """One of the two names is enough, unless the other may narrow it."""
    halves = _SECOND_LANGUAGE.split(header[:200], maxsplit=1)
    if len(halves) < 2 or (")" in halves[0] and header.isascii() and " / " not in header):
        return None
    meanings = [_meaning(half, unit_text) for half in halves]
    known = [meaning for meaning in meanings if meaning]
    unknown = [half for half, meaning in zip(halves, meanings, strict=True) if not meaning]
    if len({meaning.role for meaning in known}) != 1 or any(map(narrows, unknown)):
        return None
    if known[0].role in COLUMNS and not any(meaning.unit for meaning in known):
        unit = next(filter(None, (unit_in(known[0].role, half) for half in unknown)), None)
        return replace(known[0], unit=unit, remark="" if unit else known[0].remark)
    return min(known, key=lambda meaning: (meaning.unit is None, meaning.rank))


def narrows(text: str) -> bool:
    """Whether words beside the name of a variable make it something else: its extreme, a part, a count of days."""
    is_other = is_not_measured(text) or re.search(UNRELATED, _spaced(text)) or is_code(text)
    return bool(is_other) or any(has_word(text, kind) for kind in ("lowest", "highest", "other"))


def _splits(header: str) -> list[tuple[str, str]]:
    """Each way to cut a header into a name and a unit; first the way with no unit."""
    cuts = [gap.start() for gap in re.finditer(r"[\s_,/(\[{.%°-]+|(?<=[a-z])(?=[A-Z])", header) if gap.start()]
    splits = [(header[:cut], header[cut:].lstrip(" _,/.-")) for cut in cuts]
    return [*splits, (header, "")] if re.search("[%°％]", header) else [(header, ""), *splits]


def _with_unit(name: str, unit_text: str, needs_unit: bool) -> Meaning | None:
    named = _named(name)
    unit = unit_spelt(named[0], unit_text) if named else None
    if unit is None and unit_text and (by_symbol := _by_symbol(name, unit_text)):
        return by_symbol
    if named is None or (unit is None and needs_unit):
        return None
    role, rank, key = named
    unit = unit or unit_spelt(role, _UNIT_IN_NAME.get(key, ""))
    unknown = unit is None and not re.fullmatch(r"[\W_]*", unit_text)
    # Hours are better than a share of the day, and a stated unit is better than none.
    rank = 2 * (2 if unit and unit.relative else rank) + (unit is None) if role in COLUMNS else rank
    return Meaning(role, rank, unit, unit_text if unknown else "")


def _by_symbol(name: str, unit_text: str) -> Meaning | None:
    key = "".join(_plain(words_of(name)))
    for role, symbols in _SYMBOLS.items():
        unit = unit_spelt(role, unit_text) if key in symbols else None
        # By convention n and S are the sunshine, and N and So the length of the day.
        if unit and not unit.relative and not (role == "sunshine" and name.strip() in _DAY_LENGTH):
            return Meaning(role, _LAST_RANK - 1, unit)
    return None


def unit_in(role: str, header: str, unit_text: str = "") -> Unit | None:
    """The unit at the end of a header that the user has named for `role`, whatever its first words."""
    known = meaning_of(header, unit_text)
    if known and known.role == role:
        return known.unit
    texts = [unit_text, *(rest for _, rest in _splits(_LOGGER_NOTE.sub("", header)))] if role in UNITS else []
    return next((unit for text in texts if (unit := unit_spelt(role, text))), None)


def unit_above(role: str, header: str, lines: Iterable[str]) -> Unit | None:
    """The one unit that a title or legend gives beside the header: "Daily radiation in kWh/m2"."""
    units = set()
    for line in lines:
        if found := re.search(rf"(?i)(?<!\w){re.escape(header)}(?!\w)(.*)", line):
            texts = re.findall(r"(?:\(|\[|\bin |[:=])\s*([^()\[\],;:]+)", found[1].split(",")[0].split(";")[0])
            if line.startswith(header) and found[1].startswith(
                (";", ",", "\t")
            ):  # a row of a small table of parameters
                texts.append(line.rstrip(found[1][:1]).rpartition(found[1][:1])[2])
            units |= {unit for text in texts if (unit := unit_spelt(role, text))}
    return units.pop() if len(units) == 1 else None


def wind_height_in(header: str) -> float | None:
    found = re.search(r"(?<![\d.])(2|10) ?_?m(?![/a-z]| s)|^u_?(2|10)(?!\d)", fold(header))
    return float(found[1] or found[2]) if found else None


def coefficient_named(header: str) -> str | None:
    name = coefficient_key(header)
    return name if name in COEFFICIENTS else COEFFICIENT_NAMES.get(name)


def coefficient_key(header: str) -> str:
    """ "a" for "Coef. A [-]", and "a_cloud" for "aCloud"."""
    words = words_of(re.sub(r"^([ab])(?=[A-Z])", r"\1 ", header))
    return "_".join(word for word in words if not re.fullmatch("[ck]oef.*|prescott", word))


def is_not_measured(header: str) -> bool:
    """Whether it names day length, possible sunshine or another radiation; not so "% of possible sunshine"."""
    words = _spaced(header)
    is_share = "%" in header or re.search(r"\b(per ?cent|pct|fraction|relativ|ratio)", words)
    is_mean_over_daylight = re.search(r"\bw ?m.*day ?light", words)
    return bool(re.search(fold(NOT_MEASURED), words)) and not (is_share or is_mean_over_daylight)


@lru_cache(maxsize=16384)
def is_unrelated(header: str) -> bool:
    """Whether the header names something other than a variable of the records."""
    if meaning := meaning_of(re.sub(r"\.\d+$", "", header)):  # the reader numbers a header that comes again
        return meaning.role not in COLUMNS
    is_own = header.lower() in INDICATORS or coefficient_named(header) is not None
    return is_own or is_not_measured(header) or is_other_humidity(header) or bool(re.search(UNRELATED, _spaced(header)))


def is_other_humidity(header: str) -> bool:
    return bool(re.search(OTHER_HUMIDITY, _spaced(header)))


def is_code(header: str) -> bool:
    return bool(re.search(r"\b(flag|qual|q[cn]?\b(?!$)|qc|code|id\b|source|count|status)", _spaced(header)))


@lru_cache(maxsize=16384)
def variables_suggested(header: str, unit_text: str = "") -> tuple[str, ...]:
    """The variables that a header may stand for: by a word in any of many languages, else by a unit of their own."""
    if meaning := meaning_of(header, unit_text):
        return (meaning.role,)
    by_word = [variable for variable, stems in STEMS.items() if re.search(fold(stems), _spaced(header))]
    known = [_ROLES[phrase][0] for phrase in phrases_of(header) if phrase in _ROLES and len(phrase.encode()) > 3]
    by_word = by_word or [variable for variable in COLUMNS if variable in known]
    units = {variable: unit_in(variable, header[-100:], unit_text) for variable in ("radiation", "cloud", "wind")}
    own_units = r".*/c?m2.*|oktas|m/s|km/h|knots|mph"
    return tuple(
        by_word or [variable for variable, unit in units.items() if unit and re.fullmatch(own_units, unit.name)]
    )


def variables_allowed(header: str, unit_text: str = "") -> list[str]:
    """Those that neither the header's unit nor a word for temperature rules out."""
    if re.search(fold(TEMPERATURE), _spaced(header)):
        return ["tmin", "tmax"]
    stated = (bracketed[2] if (bracketed := _BRACKETS.fullmatch(header[-100:])) else "") or unit_text
    if re.fullmatch(OTHER_UNITS, fold(stated)):
        return []
    if re.fullmatch("k?w", fold(stated)):  # people leave out the square metre
        return ["radiation"]
    return [variable for variable in COLUMNS if unit_spelt(variable, stated)] or list(COLUMNS)


def has_role(header: str, role: str) -> bool:
    return (meaning := meaning_of(header)) is not None and meaning.role == role


def is_known(header: str) -> bool:
    return meaning_of(header) is not None or coefficient_named(header) is not None
