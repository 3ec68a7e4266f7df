"""The tilt and the azimuth of each row in a table of points."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from geosolar.arrays import FloatArray
from geosolar.errors import InputError, listing, warn
from geosolar.readers.tables import cells

BEST = np.inf
"""The tilt of a row that says "best"."""
ANGLES = {"tilt": 90, "azimuth": 360}


def without_angles(columns: Mapping[str, str] | None) -> dict[str, str]:
    return {role: header for role, header in (columns or {}).items() if role.lower() not in ANGLES}


def plane_angles(
    own: pd.DataFrame, columns: Mapping[str, str] | None, source: object, asked: bool
) -> dict[str, FloatArray]:
    """Under "tilt" and "azimuth", as far as the table has them; NaN in a blank cell.

    Unless a plane is `asked` for anyway, an azimuth without a tilt, or a column of no angles, is the user's own.
    """
    name = str(source) if isinstance(source, str | Path) else "The points"
    named = {role.lower(): header for role, header in (columns or {}).items()}
    found: dict[str, FloatArray] = {}
    for role, most in ANGLES.items():
        usual = re.compile(rf"(?i)\s*(surface.|panel.)?{role}(.angle)?[\W_]*(deg|degrees)?\W*")
        header = named.get(role) or next((each for each in own if usual.fullmatch(str(each))), None)
        if header is None or str(header).lower() == "none" or not (asked or found or role == "tilt" or role in named):
            continue
        if header not in own:
            raise InputError(f"--column {role}={header}: {name} has no such column. It has {listing(own.columns, 30)}.")
        texts = own[header].astype(object).where(own[header].notna(), "").map(str).str.strip(" °")
        best = (texts.str.lower() == "best").to_numpy() & (role == "tilt")
        values, bad = cells.parse_numbers(texts.mask(best, ""), None)
        if (bad := bad | (values < 0) | (values > most)).any():
            fault = f'{name}, point {bad.argmax() + 1}, column "{header}": "{texts.iloc[bad.argmax()]}" is no {role}.'
            mend = f"{MENDS[role]} If the column means something else, add --column {role}=none."
            if asked or role in named:
                raise InputError(f"{fault} {mend}")
            warn(f"{fault} So no point gets a plane. {mend}")
            return {}
        found[role], named[role] = np.where(best, BEST, values), header
    if asked or found:
        _warn_of_unread([str(each) for each in own if each not in named.values()], name)
    return found


def _warn_of_unread(headers: list[str], name: str) -> None:
    for words, mend in _UNREAD.items():
        for header in filter(re.compile(rf"(?i)(.*[\W_])?({words})(\b|_)").match, headers):
            warn(f'{name}: the column "{header}" is not used. {mend.format(header)}')


MENDS = {
    "tilt": 'Give degrees from 0, which is level, to 90, a wall; or "best".',
    "azimuth": "Give degrees from 0 to 360, clockwise from north: 180 faces south. Add 180 to those of PVGIS.",
}
_UNREAD = {
    "slope|pitch|inclination": 'If it is the tilt in degrees, add --column "tilt={}".',
    "orientation|aspect|facing|exposition|heading": 'If it is the azimuth from north, add --column "azimuth={}".',
    "albedo|pv|kwp|losses": "--albedo, --pv and --losses hold for all points; the yield is in proportion to --pv.",
}
