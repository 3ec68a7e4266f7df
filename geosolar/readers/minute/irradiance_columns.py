"""Which columns of a table hold the time and the irradiance, and in which unit."""

import functools
import re
from collections.abc import Mapping, Sequence

from geosolar.errors import InputError, listing, warn
from geosolar.readers.tables.files import Unusable
from geosolar.readers.tables.headers import meaning_of
from geosolar.sky.timeline import COMPONENTS

# Matched against a header in lower case, without its unit, with single spaces between the words.
_IRRADIANCE = {
    "ghi": (
        r"\bghi\b|\bglobal ?hori|\bswd\b|\bdw solar\b|\bgre000z0\b|^gs 10$",
        r"\bglob|^(g|gh|ghz|rg|rs|sr|srad|swin|sw in|sw down|swdown|sw dn|rsds|qg)( avg| mean)?$|^slr ?[km]?[wj]"
        r"|^(sr01|cm3|sw) ?up\b|^(incoming )?(solar|short ?wave)( ?(rad|irr)[a-z]*)?( in| down)?( avg| mean| w m2)?$"
        r"|^(radiation|irradiance|pyranometer|solrad)( avg| mean| w m2| wm2)?$",
    ),
    "dni": (
        r"\bdni\b|\bbni\b|\bdirect ?n(ormal)?\b|\bbeam normal\b",
        r"^(dir|direct|beam)( avg| mean)?$|^direct (nip|chp)",
    ),
    "dhi": (r"\bdhi\b|\bdiffuse ?hori|^ds 10$", r"\bdiff?u[sz]|^(dif|diff|gd)( avg| mean)?$"),
}
_NOT_MEASURED = (
    r"\b(std|sd|stdev|min|max|tmx|tmn|flag|qc|qf|quality|clear|clearsky|cs|model|temp|uv[abe]?|par|tilt(ed)?|poa|net"
    r"|mv|lw|longwave|illuminance|photometric|toa|extraterrestrial|reflected|refl|upwelling|outgoing|hi|peak)\b"
)
_SLOPING = r"\b(inclined|incl|vertical|gti|geneigt|north|south|east|west)\b"
_OTHER_LIGHT = r"\b(albedo|(sr01|cm3) ?dn|k?lux|.?mol|ppfd|pv|sunshine)\b"
_OF_ANOTHER = {"ghi": r"\b(normal|direct|diffuse)\b", "dni": r"\bhori|\bwind\b", "dhi": r"\bnormal\b"}
UNIT_OF_HEADER = {"GS_10": "j/cm2", "DS_10": "j/cm2"}
"""The ten-minute files of the DWD state no units."""
_FIRST_UNNAMED = r"column 1|unnamed 0|index"
_TIME_PARTS = {
    "time": r"(date ?(and )?time|time ?stamp|time|datum ?zeit|zeit|uhrzeit|zeitstempel|vreme|vrijeme|време|время|tijd"
    r"|czas|heure|hora|hhmm|hour ?minute|hrmin|reference timestamp|mess datum|unix( time)?|epoch|utc"
    r"|period (start|end))( .*)?|(ak|[ecmph])st|tid|ora",
    "date": r"(date|datum|fecha|датум|дата)( .*)?|data|dato",
    "year": r"year|yyyy|yr",
    "month": r"month|mon",
    "day": r"day|dd",
    "doy": r"doy|day of year|jday|julian day",
    "hour": r"hours?|hh|hr",
    "minute": r"minutes?|min",
    "second": r"seconds?|sec|ss",
}
_PLACE = {
    "station": r"station( id| name| abbr)?|site",
    "lon": r"lon|longitude",
    "lat": r"lat|latitude",
    "elevation": r"elevation m|altitude m|station elevation",
}
QUANTITIES = (*COMPONENTS, *_TIME_PARTS)
POWER_UNITS = {"w/m2": 1.0, "kw/m2": 1e3}
ENERGY_UNITS = {"j/m2": 1.0, "kj/m2": 1e3, "mj/m2": 1e6, "wh/m2": 3600.0, "kwh/m2": 3.6e6, "j/cm2": 1e4}


@functools.lru_cache(maxsize=4096)
def _words(header: str, brackets: bool = False) -> str:
    text = header.lower() if brackets else re.sub(r"\[.*?\]|\(.*?\)", " ", header.lower())
    return " ".join(re.findall(r"[^\W_]+", text.replace("²", "2")))


@functools.lru_cache(maxsize=4096)
def _irradiance_rank(header: str, component: str) -> int | None:
    """0 for a name that is certain, and more for a likely one."""
    if re.search(_NOT_MEASURED, _words(header, brackets=True).replace("m2 min", "")):
        return None
    names = (_words(header), _words(header, brackets=True))
    if re.search(_OF_ANOTHER[component], names[0]):
        return None
    ranks = (rank for rank, pattern in enumerate(_IRRADIANCE[component]) if any(re.search(pattern, n) for n in names))
    rank = next(ranks, 2 if component == "ghi" and _is_radiation(header) else None)
    return None if rank and re.search(_SLOPING, names[1]) else rank


def _is_radiation(header: str) -> bool:
    """By the names that daily records have, in many languages. A daily unit, as in radiation_mj, rules it out."""
    meaning = meaning_of(re.sub(r"\[.*?\]|\(.*?\)", " ", header))
    return meaning is not None and meaning.role == "radiation" and (not meaning.unit or bool(irradiance_unit(header)))


@functools.lru_cache(maxsize=4096)
def is_time(header: str) -> bool:
    return any(re.fullmatch(pattern, _words(header)) for pattern in _TIME_PARTS.values())


def is_wanted(header: str, named: Mapping[str, str]) -> bool:
    """Whether a column may be needed, so that the others need not be parsed."""
    return (
        header.strip().casefold() in {name.casefold() for name in named.values()}
        or any(_irradiance_rank(header, component) is not None for component in COMPONENTS)
        or is_time(header)
        or re.fullmatch(_FIRST_UNNAMED, _words(header)) is not None
        or bool(place_columns([header]))
    )


def is_named_otherwise(header: str, unit: str, components: Sequence[str]) -> bool:
    """Whether a name or a unit rules out that its column is one of `components`."""
    others = (component for component in COMPONENTS if component not in components)
    return any(_irradiance_rank(header, other) in (0, 1) for other in others) or bool(
        re.search(f"{_NOT_MEASURED}|{_SLOPING}|{_OTHER_LIGHT}", _words(f"{header} {unit}", brackets=True))
    )


def place_columns(headers: Sequence[str]) -> dict[str, str]:
    """A bare "elevation" is left alone: in minute data it is often the sun's."""
    return {
        name: header
        for name, pattern in _PLACE.items()
        for header in reversed(headers)
        if re.fullmatch(pattern, _words(header, brackets=name == "elevation"))
    }


def _named(headers: Sequence[str], variable: str, wanted: str, name: str) -> str:
    for header in sorted(headers, key=lambda header: header != wanted):
        if header.casefold() == wanted.casefold():
            return header
    raise Unusable(f'{name} has no column "{wanted}" (--column {variable}). It has {listing(headers, 30)}.')


def irradiance_columns(
    headers: Sequence[str], named: Mapping[str, str], name: str, units: Mapping[str, str]
) -> dict[str, str]:
    """The header of each component that the table has. `units` is its row of units."""
    found = {}
    free = [header for header in headers if header.casefold() not in {text.casefold() for text in named.values()}]
    for component in COMPONENTS:
        if component in named:
            if named[component].lower() != "none":
                found[component] = _named(headers, component, named[component], name)
            continue
        ranks = {header: rank for header in free if (rank := _irradiance_rank(header, component)) is not None}
        best = [header for header, rank in ranks.items() if rank == min(ranks.values())]
        # A step's energy is often logged with too few digits.
        best.sort(key=lambda header: stated_unit(header, units) in ENERGY_UNITS)
        if len(best) > 1:
            warn(
                f'Several columns could be {component.upper()}: {listing(best)}. "{best[0]}" is used; '
                f"--column {component}=HEADER chooses another."
            )
        if best:
            found[component] = best[0]
    if "dni" in found and "dni" not in named and _is_wind_direction(found["dni"], units, has_diffuse="dhi" in found):
        del found["dni"]
    if not found:
        raise Unusable(
            f"{name}: no column is recognised as irradiance among {listing(headers, 12)}. Add --column ghi=HEADER."
        )
    return found


def _is_wind_direction(header: str, units: Mapping[str, str], has_diffuse: bool) -> bool:
    """Without a unit of irradiance or a diffuse column beside it, "Dir" is that of the wind."""
    is_dir = re.fullmatch("dir( avg| mean)?", _words(header)) is not None
    return is_dir and not stated_unit(header, units) and (header in units or not has_diffuse)


def time_columns(headers: Sequence[str], named: Mapping[str, str], name: str) -> dict[str, str]:
    """The fewest columns that give date and time, by the part that each holds."""
    given = {part: _named(headers, part, named[part], name) for part in _TIME_PARTS if part in named}
    found = dict(given)
    for part, pattern in _TIME_PARTS.items():
        free = [header for header in headers if header not in found.values()]
        matches = [header for header in free if re.fullmatch(pattern, _words(header)) and "zone" not in header.lower()]
        if part not in found and matches:
            found[part] = min(matches, key=lambda header: not re.search("utc|gmt", header, re.IGNORECASE))
    if "day" in found and "month" not in found:
        found.setdefault("doy", found["day"])
    if "hour" in found and "minute" not in found and "hour" not in given:
        found.setdefault("time", found["hour"])
    dates = [("date",), ("year", "month", "day"), ("year", "doy")]
    clocks = [("time",), ("hour", "minute", "second"), ("hour", "minute")]
    for parts in [*(date + clock for date in dates for clock in clocks), ("time",), ("date",), ("year", "doy")]:
        if set(given) <= set(parts) <= set(found):
            return {part: found[part] for part in parts}
    # As pandas writes an index without a name.
    if not given and re.fullmatch(_FIRST_UNNAMED, _words(headers[0])):
        return {"time": headers[0]}
    raise InputError(
        f"{name}: no column is recognised as the time among {listing(headers, 12)}. "
        "Add --column time=HEADER, and --column date=HEADER if the date stands apart."
    )


def stated_unit(header: str, units: Mapping[str, str]) -> str | None:
    """A column's unit by the row of `units`, or else by its header."""
    return irradiance_unit(units.get(header, "")) or irradiance_unit(header)


def irradiance_unit(text: str) -> str | None:
    """The key in POWER_UNITS or ENERGY_UNITS of the unit that a header or a units row spells."""
    spelled = re.sub(r"watts?", "w", text.lower()).replace("²", "2").replace("⁻", "-").replace("−", "-")
    match = re.search(r"(?<![a-z])([km]?(?:wh|w|j))[\s_./*·]*(?:per[\s_])?(c?m)(?:eter|etre)?(?:\^|\*\*)?-?2", spelled)
    if match is None or re.match(r"[\s/.*·]+(per )?(s|sec|min|h|hr|hour|d|day)\b", spelled[match.end() :]):
        return None
    unit = f"{match[1]}/{match[2]}2"
    return unit if unit in POWER_UNITS or unit in ENERGY_UNITS else None
