"""What lines such as "Latitude: 43.33" above a table say about its station."""

import itertools
import re
from collections.abc import Sequence

import numpy as np

from geosolar.readers.daily.station_lists import Place
from geosolar.readers.tables.angles import parse_angle, plain_marks
from geosolar.readers.tables.header_rows import is_value
from geosolar.readers.tables.headers import meaning_of
from geosolar.readers.tables.titles import is_proper_name, plain_line
from geosolar.readers.tables.words import unit_spelt

_STATION = r"station|site|stanica|станица|estaci[oó]n|esta[cç][aã]o|stazione"
_TEXTS = {
    "station": rf"(?:c[oó]digo )?(?:{_STATION})[ _]?(?:id|code|number|no\.?)?",
    "name": rf"(?:{_STATION})[ _]?name|nome|nombre",
}
_NUMBERS = {
    "lon": r"lon(?:g|gitud(?:e|ine)?)?|l(?:ä|ae)nge",
    "lat": r"lat(?:itud(?:e|ine)?)?|breite",
    "elevation": r"elevation|altitude?|altura|station height|höhe",
}
_ENGLISH = {"lon": "longitude", "lat": "latitude", "elevation": "elevation"}
_NEXT_LABEL = re.compile(rf"\b({'|'.join(_NUMBERS.values())})\b|[^\W\d]{{2,}} ?[:=]|\(", re.IGNORECASE)
_LABEL_OF_NUMBER = re.compile(
    r"(?<![^\W\d_])[^\W\d_]{2,20}(?: [^\W\d_]{2,20}){0,2}"
    r"""(?=\.? ?(?:[(\[][^)\]]*[)\]])?[ \t"]*[:=,;\t ][ \t",;:]*[-+\d])"""
)
_HEIGHT_AFTER_POSITION = re.compile(r"(?i)(\b(?:lat|lon)[a-z]*\W+\d[^a-z]*[NSEW]?\W+)height(?=\W+\d)")
"""Elsewhere it may be that of an instrument."""
_UNTIL_MOVED = re.compile(r"(?<=amsl)\W+(?:\w+ ){0,4}?\d{4}\b(?=.*\n?.*amsl)")
"""The period of a station's former site, as in "339 m amsl (1959 to 2005) & ... 327 m amsl"."""
DETAIL = re.compile(rf"({_STATION}|{'|'.join(_NUMBERS.values())})\b", re.IGNORECASE)
"""The start of such a line."""


def preamble_place(lines: Sequence[str], notes: list[str]) -> Place:
    """The station is "" if the lines name none."""
    lines = [line[:1000] for line in lines]  # the patterns are slow on more
    text = "\n".join(_unstacked(lines)).replace("：", ":")
    text = re.sub(r'(?m)^"([^"\n]*)"$', r"\1", text)
    text = _HEIGHT_AFTER_POSITION.sub(r"\1elevation", text)
    english = "\n".join(map(_in_english, plain_marks(text).split("\n")))
    said = dict.fromkeys(_NUMBERS, ("", "", ""))
    for site in _UNTIL_MOVED.split(english):
        said |= _unlabelled(site) | {
            role: found for role, label in _NUMBERS.items() if (found := _said(site, label))[2]
        }
    lon, lat = (_angle(*said[role], role) for role in ("lon", "lat"))
    if lon is None or lat is None or abs(lat) > 90 or abs(lon) > 360:
        if said["lon"][2] and said["lat"][2]:
            notes.append(
                f'the position above the table ("{said["lat"][2]}", "{said["lon"][2]}") was not understood. '
                "Write it as 44.79 or 44:47:24 N."
            )
        lon = lat = np.nan
    code, name = _station(text)
    return Place(
        code, name or None, lon - 360 * (lon > 180), lat, _elevation(*said["elevation"][1:]), alias=name or None
    )


def _role(label: str) -> str | None:
    """Only for the labels that leave no doubt in prose, as "x", "height" and "code" do."""
    meaning = meaning_of(label)
    if meaning is None or meaning.role not in (*_NUMBERS, *_TEXTS):
        return None
    return (
        meaning.role
        if meaning.rank < 2 or (meaning.role == "station" and re.search("(?i)wmo|omm|indicativo", label))
        else None
    )


def _unstacked(lines: Sequence[str]) -> list[str]:
    """Some services put the details in a small table of their own: a row of names over a row of values."""
    result, rows = (
        list(lines),
        [
            [cell.strip('" #') for cell in re.split(r"[;\t]" if re.search(r"[;\t]", line) else ",", line)]
            for line in lines
        ],
    )
    for number, (names, values) in enumerate(itertools.pairwise(rows)):
        known = [name for name in names if _role(name)]
        if len(names) == len(values) and len(known) > 1 and not any(map(is_value, names)) and not _role(values[0]):
            # Several rows are the sites that the station has had, the present one last.
            end = next((row for row in range(number + 1, len(rows)) if len(rows[row]) != len(names)), len(rows))
            values = rows[end - 1] if list(map(is_value, rows[end - 1])) == list(map(is_value, values)) else values
            names = [re.sub(r"(?i)^height\b", "elevation", name) for name in names]
            said = [f"{name}: {value}" for name, value in zip(names, values, strict=True) if _role(name)]
            result[number : number + 2] = ["\n".join(said), ""]
    return "\n".join(result).split("\n")


def _in_english(line: str) -> str:
    """With the labels of a position, in whatever language, as the patterns here have them."""

    def translated(found: re.Match[str]) -> str:
        words = found[0].split(" ")
        for first in range(len(words)):
            label = " ".join(words[first:])
            if (role := _role(label)) in _NUMBERS and not re.search(rf"(?i)\b({_NUMBERS[role]})$", label):
                return " ".join([*words[:first], "", _ENGLISH[role]])
        return found[0]

    return _LABEL_OF_NUMBER.sub(translated, line)


def _station(text: str) -> tuple[str, str]:
    """Its code and its name."""
    code, name = (_text(text, label) for label in _TEXTS.values())
    code, numbered = code.split(",")[0], []
    for label, value in re.findall(
        r"""(?m)^[#!%*;/" \t]*([^:=,;\t\n"]{2,40}?)[" ]*[:=,;\t][" \t,;:]*([^;\t\n"]+)""", text
    ):
        value = _up_to_next_label(value)
        role = _role(label) if value and not _role(value) else None
        if role == "station" and re.fullmatch(r"[\w.-]*\d[\w.-]*", value):
            numbered.append((bool(re.match("(?i)wmo|omm", label)), value))
        elif role == "station" or (role == "name" and label.lower() != "name"):
            code, name = (code or value.split(",")[0], name) if role == "station" else (code, name or value)
    is_second, number = min(numbered, key=lambda each: each[0], default=(True, ""))
    if number and not re.search(r"\d", code) and not (is_second and code):
        return number, name or code
    return code, name


def _unlabelled(text: str) -> dict[str, tuple[str, str, str]]:
    """As `_said`, for "51.48° N, 0.45° W" and "25 m above sea level"."""
    said: dict[str, tuple[str, str, str]] = {}
    angle = r"""(?<![\w.])(\d{1,3}(?:[.,]\d+ ?°?|°(?: ?[\d.]+['"]{0,2}){0,2}) ?[%s])\b"""
    if found := re.search(f"{angle % 'NS'}[ ,;/]*{angle % 'EW'}", text):
        said |= {"lat": ("", "", found[1]), "lon": ("", "", found[2])}
    above_sea = r"a\.? ?m?\.?s\.?l\b|above (?:mean )?sea|s\.? ?n\.? ?m\b|n\.? ?[mv]\b|ü\.? ?(?:M|N)"
    height = r"(-?\d+(?:[.,]\d+)? ?(?:m|ft|feet|met(?:re|er)s))"
    if found := re.search(
        rf"(?i)(?<![\w.]){height}\.? ?(?:{above_sea})|^\W*(?:elevation|altitude)\b.*= ?{height}", text, re.M
    ):
        said["elevation"] = ("", "", found[1] or found[2])
    return said


def named_by_first_line(lines: Sequence[str]) -> str | None:
    """The station's name, if it stands alone over a line with the position."""
    filled = [line for line in map(plain_line, lines[:6]) if line]
    if len(filled) < 2 or re.search(r"[:=\d]", filled[0]) or not is_proper_name(filled[0]):
        return None
    is_located = re.match("(?i)location", filled[1]) and preamble_place(filled[1:4], []).is_known
    return filled[0] if is_located else None


def _text(text: str, label: str) -> str:
    found = re.search(rf"""(?im)^[#!%*;/" \t]*(?:{label})[" ]*[:=,;\t][" \t,;:]*([^;\t\n"]+)""", text)
    return _up_to_next_label(found[1]) if found else ""


def _up_to_next_label(value: str) -> str:
    return re.sub(r"(\s\s\w+ |\s)\w+ ?:.*", "", value).strip(" ,")


def _said(text: str, label: str) -> tuple[str, str, str]:
    """The label, what stands in brackets after it, and the value up to the next label."""
    between = r"""\.?[ \t]*(?:[(\[]([^)\]]{0,20})[)\]])?[ \t"]*[:=,;\t ][ \t",;:]*"""
    found = re.search(rf"(?i)\b({label}){between}((?:[NSEW] ?)?[+-]?\d.*)", text)
    return (found[1], found[2] or "", _NEXT_LABEL.split(found[3])[0].strip(" \t,;/")) if found else ("", "", "")


def _angle(label: str, unit_text: str, value: str, role: str) -> float | None:
    """All of the value if that is an angle, as in "29.7;S"; else how it begins, unless a hemisphere follows."""
    value = value.replace('""', '"')
    angle = parse_angle(re.sub(r"[;\t]|,(?!\d)", " ", value), role, label)
    start = re.match(r"[+-]?\d+\.\d+°?( ?[NSEW]\b)?|.*?(?=[;\t]|,\D|  )", value)
    if angle is None and start and not re.search(r"(?i)\b([SWO]|south|west)\b", value[start.end() :]):
        angle = parse_angle(start[0], role, label)
    unit = unit_spelt(role, unit_text)
    return -abs(angle) if angle is not None and unit and unit.factor < 0 else angle


def _elevation(unit_text: str, value: str) -> float:
    value = re.sub(r"^-?\d\.\d+[eE][+-]?\d\d?\b", lambda number: f"{float(number[0]):.1f}", value)
    found = re.match(r"(-?\d+(?:[., ]\d+)*) ?([^\W\d]*)", value)
    if not found:
        return np.nan
    number = re.sub(r"(?<=^\d)[., ](?=\d{3}\b)", "", found[1]).replace(",", ".")
    unit = unit_spelt("elevation", found[2] or unit_text)
    height = float(number) if re.fullmatch(r"-?\d+(\.\d+)?", number) else np.nan
    return unit.apply(height) if unit else height
