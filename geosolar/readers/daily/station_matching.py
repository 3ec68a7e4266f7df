"""Which station each table is about, across files, agencies and lists."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from geosolar.errors import InputError, listing, warn
from geosolar.readers.daily.record_tables import RecordTable
from geosolar.readers.daily.station_lists import Place, StationList, comparable_code, merge_places
from geosolar.readers.tables import limits
from geosolar.readers.tables.headers import is_known
from geosolar.units import fold


def _rename(table: RecordTable, names: Mapping[str, str]) -> None:
    table.stations = [names.get(station, station) for station in table.stations]
    table.places = [replace(place, station=names.get(place.station, place.station)) for place in table.places]


def name_by_files(tables: Sequence[RecordTable], lists: Sequence[StationList]) -> None:
    """Find the listed station in a name such as "BAS_2020.csv" or "Niš/daily.csv"."""
    unnamed = [table for table in tables if table.named_by_file]
    by_folder = len({table.stations[0] for table in unnamed}) == 1 < len({table.folder for table in unnamed})
    # One table, or radiation.csv beside sunshine.csv, belongs to the one station of a list.
    alone = len(unnamed) == len(tables) and (len(tables) == 1 or all(is_known(table.stations[0]) for table in tables))
    only = {place.station for each in lists for place in each.places} if alone and not by_folder else set()
    at: dict[tuple[float, float], str] = {}
    renamed = []
    titled: dict[str | None, list[RecordTable]] = {}
    for table in unnamed:
        titled.setdefault(table.titled, []).append(table)
    for table in unnamed:
        stem, folder = table.stations[0], table.folder
        code = _listed_in(stem, lists) or _listed_in(folder, lists) or (min(only) if len(only) == 1 else None)
        if code is None and table.titled and not any(_clash(table, other) for other in titled[table.titled]):
            code = table.titled
        if code is None and by_folder and not re.fullmatch(r"(19|20)\d\d|", folder):
            code = folder
        # radiation.csv and sunshine.csv with one position are one station.
        if place := next((place for place in table.places if place.is_known), None):
            code = at.setdefault((place.lon, place.lat), code or stem)
        if code and comparable_code(code) != comparable_code(stem):
            renamed.append(f"{table.name} as {code}")
        _rename(table, {stem: code or stem})
    if renamed:
        warn(f"Tables without a station column were matched to stations: {listing(renamed, 3)}.")


def _clash(table: RecordTable, other: RecordTable) -> bool:
    """Tables with one title and the same variable on the same dates are of two stations: the title names neither."""
    days, others = table.dates.days, other.dates.days
    shared = set(table.roles.variables) & set(other.roles.variables)
    return table is not other and bool(shared) and days.min() <= others.max() and others.min() <= days.max()


def _listed_in(text: str, lists: Sequence[StationList]) -> str | None:
    """The station that the longest run of the text's words names, if only one does."""
    words = re.findall(r"[^\W_]+", text)
    for length in range(len(words), 0, -1):
        runs = [" ".join(words[first : first + length]) for first in range(len(words) - length + 1)]
        for each in lists:
            found = {place.station for run in runs if (place := each.find(run))}
            if found:
                return found.pop() if len(found) == 1 else None
    return None


def unify_spellings(tables: Sequence[RecordTable]) -> None:
    """BAS, Bas and "BAS." are one station, under the commonest spelling, unless their positions differ."""
    rows: Counter[str] = Counter()
    positions: dict[str, set[tuple[float, float]]] = {}
    for place in (place for table in tables for place in table.places):
        rows[place.station] += place.rows
        positions.setdefault(place.station, set()).update([(place.lon, place.lat)] if place.is_known else [])
    usual: dict[str, str] = {}
    names = {}
    for station, _ in rows.most_common():
        key = " ".join(unicodedata.normalize("NFKC", station).casefold().rstrip(".").split())
        first = usual.setdefault(key, station)
        if first != station and (
            positions[first] & positions[station] or not (positions[first] and positions[station])
        ):
            names[station] = first
    if names:
        for table in tables:
            _rename(table, names)
        pairs = (f'"{spelling}" as "{station}"' for spelling, station in names.items())
        warn(f"Other spellings of a station were read as that station: {listing(pairs, 5)}.")


def _shared_codes(tables: Sequence[RecordTable]) -> set[str]:
    """The station codes that several agencies use."""
    agencies: dict[str, set[str | None]] = {}
    for table in tables:
        for station in table.stations:
            agencies.setdefault(station, set()).add(table.agency)
    if len(agencies) > limits.STATIONS:
        raise InputError(f"There are {len(agencies):,} stations; the limit is {limits.STATIONS:,}. Take fewer files.")
    return {station for station, names in agencies.items() if len(names - {None}) > 1}


def locate(tables: Sequence[RecordTable], lists: Sequence[StationList]) -> dict[str, Place]:
    """Every station's one place. A number that two agencies use is told apart by the agency's name."""
    if shared := _shared_codes(tables):
        warn(f"Several agencies use the codes {listing(sorted(shared))}, so the agency's name was put before them.")
    own: dict[str, list[Place]] = {}
    origins: dict[str, tuple[str, str | None]] = {}
    for table in tables:
        prefix = re.sub(r"\W", "", fold(table.agency or ""))
        names = {code: f"{prefix}-{code}" if prefix and code in shared else code for code in table.stations}
        origins |= {name: (code, table.agency) for code, name in names.items() if table.agency or name not in origins}
        _rename(table, names if shared else {})
        for place in table.places:
            own.setdefault(place.station, []).append(place)
    places, moves = {}, []
    for station, (code, agency) in origins.items():
        candidates = own.get(station) or [Place(station)]
        places[station], far = merge_places(candidates, _listed(code, agency, candidates, lists))
        if far:
            kept = places[station]
            moves.append(f"{station} ({kept.lon:g}, {kept.lat:g}, not {far.lon:g}, {far.lat:g})")
    if moves:
        warn(
            f"Some stations are given positions far apart. These were used: {listing(moves, 5)}. "
            "If they are different places, give each its own code."
        )
    _warn_of_unlisted(places, lists)
    return places


def _listed(code: str, agency: str | None, own: Sequence[Place], lists: Sequence[StationList]) -> list[Place]:
    """The station's rows in the lists, down to the first position that the user gave."""
    found = []
    alias = next((place.alias for place in own if place.alias), None)
    for each in lists:
        if agency and each.agency and agency != each.agency:
            continue
        if place := each.find(code) or (each.find(alias) if alias else None):
            found.append(place)
            if place.is_known and each.given:
                break
    return found


def _warn_of_unlisted(places: Mapping[str, Place], lists: Sequence[StationList]) -> None:
    lost = [station for station, place in places.items() if not place.is_known]
    if lists and len(lost) == len(places):
        listed = listing((place.station for place in lists[0].places), 4) or "no station"
        warn(
            f"{lists[0].name} gives no position for {listing(lost, 4)}. It lists {listed}; the codes must agree. "
            "If another of its columns has them, add --column station=HEADER."
        )
