"""Which column of a table has which role, by its format, its header and the user's `--column`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from geosolar.readers.agencies import format_of
from geosolar.readers.agencies.description import Column, Format, header_key
from geosolar.readers.daily.overrides import Overrides
from geosolar.readers.tables.headers import Meaning, has_role, meaning_of, unit_in, wind_height_in
from geosolar.readers.tables.words import has_word
from geosolar.units import find_unit
from geosolar.variables import COLUMNS, Unit

NUMERIC_ROLES = frozenset({*COLUMNS, "lon", "lat", "elevation"})
_ANGLE_PART = re.compile(
    r"""(?i)column \d+|(l[ao][nt]\w*)?[\W_]*(min(ut\w*)?|se[cgk](\w?nd\w*)?|hem\w*|['"′″]+)[\W\d]*"""
)


@dataclass(frozen=True)
class ColumnMatch:
    """The column that was found for a role."""

    header: str
    spec: Column
    unit: Unit | None = None
    remark: str = ""
    """What the table says of its unit, if that was not understood."""
    rank: int = 0
    rivals: tuple[str, ...] = ()
    """Other columns that fit the role as well."""


@dataclass(frozen=True)
class ColumnRoles:
    format: Format | None
    matches: dict[str, ColumnMatch] = field(default_factory=dict)
    alias: str | None = None
    """A second column that identifies the station."""

    @property
    def headers(self) -> dict[str, str]:
        return {role: match.header for role, match in self.matches.items()}

    @property
    def station_header(self) -> str | None:
        return self.headers.get("station") or self.headers.get("name")

    @property
    def variables(self) -> list[str]:
        return [variable for variable in COLUMNS if variable in self.matches]

    def without(self, *dropped: str) -> "ColumnRoles":
        return replace(self, matches={role: match for role, match in self.matches.items() if role not in dropped})

    def to_read(self, headers: Sequence[str]) -> dict[str, bool]:
        """The columns needed, each with whether it is to stay text."""
        flags = {match.spec.flag for match in self.matches.values()} - {""}
        needed = {header: False for header in headers if header_key(header) in flags}
        needed |= {
            match.header: role not in NUMERIC_ROLES or bool(match.spec.signs) for role, match in self.matches.items()
        }
        needed |= {rival: False for variable in self.variables for rival in self.matches[variable].rivals}
        return needed | ({self.alias: True} if self.alias else {})


def assign_roles(
    headers: Sequence[str], units: Mapping[str, str], overrides: Overrides, format: Format | None = None
) -> ColumnRoles:
    """`format` is for a file that was recognised by something other than its headers."""
    format = format or format_of(headers)
    matches = _named_by_user(headers, units, overrides, format)
    for header in headers:
        column = format.columns.get(header_key(header)) if format else None
        if column and column.role not in matches and header not in _taken(matches):
            matches[column.role] = ColumnMatch(header, column, find_unit(column.role, column.unit))
    letters = {header.lower(): header for header in headers if header not in _taken(matches)}
    if {"m", "d"} <= set(letters) and any(each == "y" or has_role(each, "year") for each in letters):
        parts = [role for role in ("year", "month", "day") if role[0] in letters]
        matches = {role: ColumnMatch(letters[role[0]], Column(role)) for role in parts} | matches
    if "extraterrestrial_mj" in headers:
        # In geosolar's own results, relative sunshine is derived, perhaps from cloud.
        headers = [header for header in headers if header != "relative_sunshine"]
    candidates: dict[str, list[tuple[str, Meaning]]] = {}
    for header in headers:
        meaning = meaning_of(header, units.get(header, "")) or _repeated(header, headers, units)
        if meaning and header not in _taken(matches) and _may_stand_in(format, meaning):
            candidates.setdefault(meaning.role, []).append((header, meaning))
    for role, fitting in candidates.items():
        fitting.sort(key=lambda candidate: (candidate[1].rank, _is_converted(candidate[1].unit)))
        matches.setdefault(role, _best(fitting))
    for axis in {"lon", "lat"} & set(matches):
        matches |= _angle_parts(axis, headers, matches)
    aliases = [header for header, _ in candidates.get("station", []) if header not in _taken(matches)]
    wanted = {role: match for role, match in matches.items() if not overrides.is_off(role)}
    return ColumnRoles(format, wanted, aliases[0] if aliases else None)


def _is_converted(unit: Unit | None) -> bool:
    return unit is not None and (unit.factor != 1 or unit.offset != 0)


def _angle_parts(axis: str, headers: Sequence[str], matches: Mapping[str, ColumnMatch]) -> dict[str, ColumnMatch]:
    """The columns right after whole degrees that may hold their minutes, seconds or hemisphere."""
    own, parts = matches[axis], {}
    following = headers[list(headers).index(own.header) + 1 :]
    for role, header in zip((f"{axis}_minutes", f"{axis}_seconds", f"{axis}_hemisphere"), following, strict=False):
        if role in matches or header in _taken(matches) or not _ANGLE_PART.fullmatch(header):
            break
        parts[role] = ColumnMatch(header, Column(role))
    return parts | {axis: replace(own, rivals=tuple(each for each in own.rivals if each not in _taken(parts)))}


def _taken(matches: Mapping[str, ColumnMatch]) -> set[str]:
    return {match.header for match in matches.values()}


def _named_by_user(
    headers: Sequence[str], units: Mapping[str, str], overrides: Overrides, format: Format | None
) -> dict[str, ColumnMatch]:
    matches = {}
    for role in overrides.columns:
        if header := overrides.header_for(role, headers) if not overrides.is_off(role) else None:
            own = format.columns.get(header_key(header)) if format else None
            if own and own.role == role:
                matches[role] = ColumnMatch(header, own, find_unit(role, own.unit), rank=-100)
            else:
                unit = unit_in(role, header, units.get(header, ""))
                matches[role] = ColumnMatch(header, _plain_column(role, header), unit, rank=-100)
    return matches


def _repeated(header: str, headers: Sequence[str], units: Mapping[str, str]) -> Meaning | None:
    """The reader calls a second "Radiation" column "Radiation.1"."""
    first = header.removesuffix(".1")
    return meaning_of(first, units.get(header, "")) if first != header and first in headers else None


def _may_stand_in(format: Format | None, meaning: Meaning) -> bool:
    """An agency's short names mean what the agency says, but a user may have added a column with a unit."""
    return format is None or meaning.role not in COLUMNS or meaning.unit is not None


def _best(fitting: list[tuple[str, Meaning]]) -> ColumnMatch:
    if fitting[0][1].role in ("tmin", "tmax"):  # beside a month's mean maximum stands its highest
        fitting = [each for each in fitting if each[1].rank < 0 or has_word(each[0], "mean")] or fitting
    if fitting[0][1].role == "wind":  # evapotranspiration needs it at 2 m
        fitting = [each for each in fitting if each[1].rank < 0 or wind_height_in(each[0]) == 2] or fitting
    header, meaning = fitting[0]
    rivals = tuple(other for other, each in fitting[1:] if each.rank == meaning.rank)
    return ColumnMatch(header, _plain_column(meaning.role, header), meaning.unit, meaning.remark, meaning.rank, rivals)


def _plain_column(role: str, header: str) -> Column:
    return Column(role, height_m=wind_height_in(header) if role == "wind" else None)
