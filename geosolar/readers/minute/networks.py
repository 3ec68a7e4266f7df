"""The formats of the measuring networks and of CAMS: recognised by their first lines, and read by pvlib."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from geosolar.errors import InputError, listing, warn
from geosolar.readers.minute.hints import Hints
from geosolar.readers.minute.irradiance_columns import irradiance_columns
from geosolar.readers.minute.merging import FileRows
from geosolar.readers.minute.time_zones import to_utc, zone_in_header
from geosolar.sky.timeline import COMPONENTS, unix_seconds

_MISSING_BELOW = -98
_SOLRAD_WIDTH = 85
"""Of the columns that all its stations have."""


@dataclass(frozen=True)
class _NetworkFile:
    frame: pd.DataFrame
    zone: datetime.tzinfo | None
    stamp: str | None
    place: dict[str, Any] = field(default_factory=dict)


def _bsrn(path: Path) -> _NetworkFile:
    from pvlib.iotools import read_bsrn

    frame, about = read_bsrn(path)
    place = {
        "station": f"BSRN {about['station identification number']}",
        "lon": round(about["longitude"], 3),
        "lat": round(about["latitude"], 3),
        "elevation": about["altitude"],
    }
    return _NetworkFile(frame, datetime.UTC, "start", place)


def _surfrad(path: Path) -> _NetworkFile:
    from pvlib.iotools import read_surfrad

    frame, about = read_surfrad(path)
    for component in ("ghi", "dni", "dhi"):
        frame[component] = frame[component].mask(frame[f"{component}_flag"] == 1)
    lon = about["longitude"]
    if lon > 0 and _zenith_error(frame, -lon, about["latitude"]) < _zenith_error(frame, lon, about["latitude"]):
        warn(f"The SURFRAD header gives the longitude {lon:g}, but the file's zenith angles show that it is {-lon:g}.")
        lon = -lon
    place = {"station": about["name"], "lon": lon, "lat": about["latitude"], "elevation": about["elevation"]}
    return _NetworkFile(frame, datetime.UTC, "end", place)


def _zenith_error(frame: pd.DataFrame, lon: float, lat: float) -> float:
    from geosolar.sun.position import sun_position

    ours = 90 - sun_position(unix_seconds(frame.index), lon, lat).elevation_deg
    return float((frame["solar_zenith"] - ours).abs().median())


def _solrad(path: Path) -> _NetworkFile:
    from pvlib.iotools import read_solrad

    # pvlib expects Madison's further columns if "msn" is anywhere in the path, so the rows are cut or filled to suit.
    name, site, *rows = path.read_text(encoding="ascii").splitlines()
    further = "     0.0 0" * 3 * ("msn" in str(path))
    path.write_text("\n".join([name, site, *(row[:_SOLRAD_WIDTH] + further for row in rows if row.strip())]), "ascii")
    frame, about = read_solrad(path)
    values = {name: frame[name].mask(frame[f"{name}_flag"] == 1) for name in COMPONENTS}
    place = {"lon": about["longitude"], "lat": about["latitude"], "elevation": about["altitude"]}
    return _NetworkFile(pd.DataFrame(values), datetime.UTC, "end", {"station": about["station_name"]} | place)


def _uscrn(path: Path) -> _NetworkFile:
    from pvlib.iotools import read_crn

    frame = read_crn(path)
    if len(stations := frame["WBANNO"].unique()) > 1:
        raise InputError(f"it holds several stations: {listing(stations)}. Give one station at a time.")
    place = {"station": f"{stations[0]:05d}", "lon": frame["longitude"].median(), "lat": frame["latitude"].median()}
    return _NetworkFile(frame[["ghi"]].mask(frame["ghi_flag"] != 0), datetime.UTC, "end", place)


def _cams(path: Path) -> _NetworkFile:
    from pvlib.iotools import read_cams
    from pvlib.solarposition import equation_of_time_spencer71

    frame, about = read_cams(path, label="left")
    if "ghi" not in frame:
        raise InputError("it has only the clear sky of McClear. Download the all-sky radiation.")
    if "true solar" in about.get("Time reference", "").lower():
        # pvlib takes these times for UTC. Whole minutes keep the steps even.
        ahead_min = 4 * about["longitude"] + equation_of_time_spencer71(frame.index.day_of_year.to_numpy())
        frame.index -= pd.to_timedelta(np.round(ahead_min), unit="min")
        frame = frame[~frame.index.duplicated()]
    warn(
        "CAMS irradiance is modelled from satellite images, not measured. It is smoother than the real sky, so "
        "stability and enhancement cannot be compared with a pyranometer's."
    )
    place = {"lon": about["longitude"], "lat": about["latitude"], "elevation": about["altitude"]}
    return _NetworkFile(frame.filter(COMPONENTS), datetime.UTC, "start", place)


def _srml(path: Path) -> _NetworkFile:
    from pvlib.iotools import read_srml

    frame = read_srml(path)
    # The files mark the end of each interval, and pvlib moves that to its start.
    return _NetworkFile(frame, None, "start")


def _srml_zone(hints: Hints, name: str) -> datetime.tzinfo:
    """The files are in local standard time all year, and do not say in which: Pacific or Mountain."""
    if hints.zone is not None:
        moment = datetime.datetime(2020, 1, 1, tzinfo=hints.zone)
        return datetime.timezone((moment.utcoffset() or datetime.timedelta()) - (moment.dst() or datetime.timedelta()))
    hours, reason = -8, "as for most of the network"
    if hints.position:
        lon, lat = (hints.position[0] + 180) % 360 - 180, hints.position[1]
        if not (-125 < lon < -102 and 31 < lat < 50):
            raise InputError(
                f"{name} is an SRML file, in local standard time, but longitude {lon:g}°, latitude {lat:g}° is not in "
                "the western United States. Check --lon (west is negative), or add the zone, as in --timezone UTC-6."
            )
        # Mountain time reaches furthest west in southern Idaho and Oregon's Malheur County.
        border = -114.05 if lat < 42 else -118.2 if lat < 44.5 else -117 if lat < 45.5 else -115
        hours = -7 if lon > border else -8
        reason = "" if lon < -118.3 else "from the position"
    if reason:
        warn(f"SRML files do not state their zone. UTC{hours} is assumed, {reason}; --timezone gives another.")
    return datetime.timezone(datetime.timedelta(hours=hours))


def _midc(path: Path) -> _NetworkFile:
    from pvlib.iotools import read_midc

    headers = list(pd.read_csv(path, nrows=0).columns)
    raw = "DOY" in headers
    frame = read_midc(path, raw_data=raw, usecols=range(len(headers)))
    return _NetworkFile(frame, zone_in_header(headers[3 if raw else 1], american=True), None)


_NETWORKS: dict[str, tuple[str, Callable[[Path], _NetworkFile]]] = {
    "BSRN": (r"\*[CU]0001\s*\n", _bsrn),
    "SURFRAD": (r"[^\n]*\n\s*-?[\d.]+\s+-?[\d.]+\s+-?[\d.]+\s*m\s+version", _surfrad),
    "SOLRAD": (r"[^\n]*\n\s*-?[\d.]+\s+-?[\d.]+\s+-?[\d.]+\s+-?\d+\s+version", _solrad),
    "USCRN": (r"\d{5} \d{8} \d{4} \d{8} \d{4}( +\S+){18}\s*\n", _uscrn),
    "CAMS": (r"# Coding: .*\n(#.*\n)*?# Title: .*(CAMS|McClear)", _cams),
    "SRML": (r"\d{5}\t(19|20)\d\d(\t\d{4}\t0)+\s*\n", _srml),
    "MIDC": (r"(DATE \(MM/DD/YYYY\)|[^,\n]*,Year,DOY),[ECMPH]ST,", _midc),
}


def network_of(head: bytes) -> str | None:
    text = head.decode("latin-1").removeprefix("\xef\xbb\xbf")
    return next((network for network, (pattern, _) in _NETWORKS.items() if re.match(pattern, text)), None)


def read_network(network: str, plain_file: Path, name: str, hints: Hints) -> FileRows:
    """`plain_file` is the unpacked content of the file that the user knows as `name`."""
    try:
        read = _NETWORKS[network][1](plain_file)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (ValueError, KeyError, IndexError, TypeError, AttributeError) as error:
        raise InputError(
            f"{name} begins like a {network} file but cannot be read as one ({str(error).splitlines()[0]}). "
            "It may be cut short: fetch it again."
        ) from error
    columns = irradiance_columns([str(header) for header in read.frame.columns], hints.columns, name, {})
    values = {}
    for component, header in columns.items():
        numbers = pd.to_numeric(read.frame[header], errors="coerce").to_numpy(dtype=np.float32)
        values[component] = np.where(numbers < _MISSING_BELOW, np.nan, numbers)
    zone = _srml_zone(hints, name) if network == "SRML" else hints.zone_for(read.zone, name)
    seconds = to_utc(unix_seconds(read.frame.index.tz_localize(None)), zone, name)
    return FileRows(network, seconds, values, columns, str(zone), read.stamp, read.place)
