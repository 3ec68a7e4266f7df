"""What the user says about a table that is not recognised: `--column` and `--unit`."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from geosolar.errors import InputError, listing
from geosolar.readers.tables.dates import FIRST_YEAR, LAST_YEAR, STYLES
from geosolar.readers.tables.headers import TIDY_UNITS, meaning_of
from geosolar.readers.tables.vocabulary import COEFFICIENTS, NAMES
from geosolar.units import fold, unit_named
from geosolar.variables import COLUMNS, UNITS, Unit

_OF_STEPS = ("minute", "temperature")
_COLUMN_ROLES = [*dict.fromkeys([*(role for role in NAMES if "_" not in role), *COLUMNS, *_OF_STEPS]), *COEFFICIENTS]
_SETTINGS = {"position": "crs", "crs": "crs", "date": "date", "encoding": "encoding", "stamp": "stamp"}
_SETTINGS |= {name: name for name in ("missing", "dry", "year", "month")}


@dataclass(frozen=True)
class Overrides:
    columns: dict[str, str] = field(default_factory=dict)
    """The header for each role; "none" for a role that is not to be read."""
    units: dict[str, Unit] = field(default_factory=dict)
    station_units: dict[tuple[str, str], Unit] = field(default_factory=dict)
    crs: str | None = None
    date: str | None = None
    encoding: str | None = None
    stamp: str | None = None
    """Whether a time of day marks the "start" or the "end" of its interval."""
    missing: tuple[float, ...] = ()
    """Codes for a missing value, beside the usual ones."""
    dry: str | None = None
    """The number that stands for a day without precipitation; or "blank", or "none"."""
    period: dict[str, int] = field(default_factory=dict)
    """The "year" and "month" of tables that have no column for them."""
    missing_words: tuple[str, ...] = ()
    """As `missing`, for the codes that are no numbers; in lower case."""

    def header_for(self, role: str, headers: Sequence[str]) -> str | None:
        """The header that the user means: as typed, or but for letter case, or without its brackets."""
        wish = self.columns.get(role)
        if wish is None or wish in headers:
            return wish
        for reduce in (_loosely, lambda text: _loosely(text.split("(")[0].split("[")[0])):
            if fitting := [header for header in headers if reduce(header) == _loosely(wish)]:
                return fitting[0]
        return None

    def is_off(self, role: str) -> bool:
        return self.columns.get(role, "").lower() == "none"

    def check_found(self, headers: Iterable[str], where: str) -> None:
        """Refuse a `--column` that no table has."""
        headers = list(dict.fromkeys(headers))
        for role, wish in self.columns.items():
            if not self.is_off(role) and self.header_for(role, headers) is None:
                raise InputError(
                    f'--column {role}={wish}: there is no column "{wish}" in {where}. '
                    f"The columns are {listing(headers, 30)}."
                )


def _loosely(header: str) -> str:
    return "".join(fold(header).split())


def parse_overrides(columns: Mapping[str, str] | None, units: Mapping[str, str] | None) -> Overrides:
    headers, known, by_station = {}, {}, {}
    settings: dict[str, str] = {}
    for name, header in (columns or {}).items():
        role = _role(name, "--column", _COLUMN_ROLES)
        headers[role] = str(header)
        if name.lower() in TIDY_UNITS:
            known[role] = unit_named(*TIDY_UNITS[name.lower()])
    for name, text in (units or {}).items():
        name, _, station = name.partition("@")
        if name.lower() in _SETTINGS:
            settings[_SETTINGS[name.lower()]] = text
        elif station:
            role = _role(name, "--unit", COLUMNS)
            by_station[role, station] = unit_named(role, text)
        elif name.lower() == "temperature":
            known["tmin"] = known["tmax"] = unit_named("tmin", text)
        else:
            role = _role(name, "--unit", [*UNITS, "temperature", *_SETTINGS])
            known[role] = unit_named(role, text)
    date = _date_style(settings.get("date"))
    if (stamp := settings.get("stamp")) not in (None, "start", "end"):
        raise InputError(f"--unit stamp={stamp}: choose start or end.")
    codes = [text.strip().casefold() for text in str(settings.get("missing", "")).split(",") if text.strip()]
    words = tuple(text for text in codes if not re.fullmatch(r"[+-]?\d*\.?\d+", text))
    missing = tuple(float(text) for text in codes if text not in words)
    if (dry := settings.get("dry")) not in (None, "blank", "none"):
        dry = str(_number("dry", dry, ", blank or none"))
    period: dict[str, int] = {role: _period(role, settings[role]) for role in ("year", "month") if role in settings}
    crs, encoding = settings.get("crs"), settings.get("encoding")
    return Overrides(headers, known, by_station, crs, date, encoding, stamp, missing, dry, period, words)


def _number(name: str, text: object, others: str) -> float:
    try:
        return float(str(text))
    except ValueError:
        raise InputError(f"--unit {name}={text}: give a number{others}.") from None


def _period(role: str, text: object) -> int:
    first, last = (FIRST_YEAR, LAST_YEAR) if role == "year" else (1, 12)
    if not (str(text).isdecimal() and first <= int(str(text)) <= last):
        raise InputError(f"--unit {role}={text}: give a number from {first} to {last}.")
    return int(str(text))


def _role(name: str, flag: str, choices: Iterable[str]) -> str:
    meaning = meaning_of(name)
    for role in (name.lower(), meaning.role if meaning else None):
        if role is not None and role in choices:
            return role
    raise InputError(f'{flag} {name}=...: "{name}" is not known. Choose from {", ".join(choices)}.')


def _date_style(text: str | None) -> str | None:
    if text is None or "%" in text:
        return text
    initials = "".join(dict.fromkeys(letter for letter in text.lower() if letter.isalpha()))
    style = {"dayfirst": "dmy", "monthfirst": "mdy"}.get(text.lower().replace("-", ""), text.lower())
    if style not in STYLES and initials not in STYLES:
        raise InputError(f"--unit date={text}: choose from {', '.join(STYLES)}, or give a pattern such as %d%m%y.")
    return style if style in STYLES else initials
