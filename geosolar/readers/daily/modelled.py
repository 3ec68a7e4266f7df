"""Radiation from a satellite, a reanalysis or a model: how it is told from measurements, and what becomes of it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from geosolar.errors import listing, warn
from geosolar.readers.agencies import open_meteo
from geosolar.readers.daily.column_roles import ColumnRoles
from geosolar.readers.daily.record_tables import RecordTable
from geosolar.readers.daily.station_lists import Place
from geosolar.readers.tables.table import Table
from geosolar.variables import COLUMNS, ESSENTIAL

_BOM = "the Bureau of Meteorology's satellite product"
_BY_HEADER = {
    "NASA POWER": r"allsky.?sfc.?sw.?dwn",
    "Open-Meteo": r"^shortwave_radiation(_\w+)? \(|^shortwave_radiation_(sum|instant)$",
    "ERA5": r"^ssrd\b|surface.solar.radiation.downwards",
    "PVGIS": r"^g\(h\)$|^h\(h\)_[md]$",
    _BOM: r"global solar exposure",
}
_BY_LINES_ABOVE = {
    "NASA POWER": r"nasa[ /_-]?power",
    "Open-Meteo": r"utc_offset_seconds",
    "SILO": r"(?-i:\bSILO\b).*(dataset|drill|extract)|(extracted from|patched point).*\bsilo\b|longpaddock",
    "the NSRDB": r"^\W*nsrdb\b",
    "Daymet": r"daymet software",
    "geosolar's estimates": r"written by geosolar.*\n.*radiation: (?!measured on [\d,]+ days?\.)|"
    r"^description = .radiation: (?!measured on [\d,]+ days?\.)",
}
_NEAR_DEGREES = 0.25
"""A reanalysis answers with the centre of its cell, which may be this far from the station that was asked for."""


def product_of(table: Table, roles: ColumnRoles) -> str:
    """The source of the table's radiation, if that is known not to be a pyranometer; else ""."""
    header = roles.headers.get("radiation") or roles.headers.get("satellite")
    if header is None:
        return ""
    if roles.format and roles.format.modelled:
        return roles.format.modelled
    if header == "shortwave_radiation" and any(map(open_meteo.OWN_HEADER.match, table.headers)):
        return "Open-Meteo"
    above = "\n".join(line[:1000] for line in table.preamble)
    searches = [(_BY_HEADER, header), (_BY_LINES_ABOVE, above)]
    found = (name for patterns, text in searches for name, each in patterns.items() if re.search(f"(?im){each}", text))
    return next(found, "")


def attach_as_satellite(tables: Sequence[RecordTable], places: Mapping[str, Place]) -> None:
    """Beside a station's own records, modelled radiation becomes that station's `satellite_mj`."""
    for table in tables:
        match = table.roles.matches.get("radiation")
        if not table.modelled or table.modelled.startswith("geosolar") or (match and match.rank == -100):
            continue
        own = {station: places[station] for each in tables if _is_own(each, table) for station in each.stations}
        sites = {station for each in tables if each.modelled for station in each.stations}
        hosts = [_host(places[station], own, len(sites)) for station in table.stations]
        if any(hosts):
            _attach(table, hosts)


def _is_own(other: RecordTable, modelled: RecordTable) -> bool:
    """The Bureau serves its satellite's values as the station's radiation, beside its rain and temperature."""
    is_same_download = modelled.modelled == _BOM and "bureau" in (other.roles.station_header or "").lower()
    return not other.modelled and not (is_same_download and set(ESSENTIAL).isdisjoint(other.roles.variables))


def _host(site: Place, own: Mapping[str, Place], sites: int) -> str | None:
    """The station of the same code, or the nearest, or the only one if the positions cannot be compared."""
    if site.station in own:
        return site.station
    distances = {station: site.degrees_from(place) for station, place in own.items()}
    near = [station for station, degrees in distances.items() if degrees <= _NEAR_DEGREES]
    if near:
        return min(near, key=distances.__getitem__)
    return next(iter(own)) if len(own) == sites == 1 and np.isnan(max(distances.values())) else None


def _attach(table: RecordTable, hosts: Sequence[str | None]) -> None:
    """The product's weather is dropped there: it would contradict the station's, or pass for it."""
    hosted = np.array([host is not None for host in hosts])[table.codes]
    kinds = (COLUMNS["radiation"], COLUMNS["satellite"])
    radiation = next((values for name, values in table.tidy.items() if name.startswith(kinds)), np.nan)
    rest = {} if hosted.all() else {name: np.where(hosted, np.nan, values) for name, values in table.tidy.items()}
    table.tidy = rest | {COLUMNS["satellite"]: np.where(hosted, radiation, np.nan)}
    dropped = [variable for variable in table.roles.variables if variable not in ("radiation", "satellite")]
    table.stations = [host or station for host, station in zip(hosts, table.stations, strict=True)]
    if hosted.all():
        table.units = [("satellite", unit) for variable, unit in table.units if variable not in dropped]
        matches = {"satellite" if role == "radiation" else role: each for role, each in table.roles.matches.items()}
        table.roles, table.sample = (
            replace(table.roles, matches=matches),
            replace(table.sample, numbers={}, other_humidity=()),
        )
    table.notes.append(
        f"its radiation is from {table.modelled}, not measured, and became satellite_mj of "
        f"{listing(dict.fromkeys(filter(None, hosts)), 3)}"
        + (f"; its {listing(dropped)} were not used there." if dropped else ".")
    )


def warn_of_modelled(products: Mapping[str, str]) -> None:
    """`products` has the source of each file whose modelled radiation stands in `radiation_mj`."""
    for product in dict.fromkeys(products.values()):
        warn(
            f"{listing((name for name, each in products.items() if each == product), 3)}: the radiation is from "
            f"{product}, and was not measured. It is read as radiation_mj, so whatever is fitted on it describes "
            "that source, not a pyranometer. --column radiation=none leaves it out."
        )


def modelled_files(tables: Sequence[RecordTable]) -> dict[str, str]:
    def has_radiation(table: RecordTable) -> bool:
        return any(name.startswith(COLUMNS["radiation"]) and (each >= 0).any() for name, each in table.tidy.items())

    return {table.name: table.modelled for table in tables if table.modelled and has_radiation(table)}
