"""The places at which `estimate` is to give series: a table of points, or one position."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from geosolar.errors import listing, warn
from geosolar.readers.daily.plane_angles import plane_angles
from geosolar.readers.daily.points_and_coefficients import read_points
from geosolar.readers.tables.headers import meaning_of
from geosolar.runtime.outputs import PathLike
from geosolar.variables import COLUMNS


def read_places(points: PathLike | pd.DataFrame, columns: Mapping[str, str] | None, on_planes: bool) -> pd.DataFrame:
    """`station`, `lon`, `lat` and `elevation`, with a name of its own for each row; and any `plane_angles`."""
    own, tidy = read_points(points)
    if unused := [name for name in ("date", *COLUMNS.values()) if name in tidy]:
        warn(f"The points' {listing(unused)} is not used. To use a place's own weather, give it among the records.")
    places = tidy.reindex(columns=["lon", "lat", "elevation"]).reset_index(drop=True)
    names = pd.Series([f"{lon:g} {lat:g}" for lon, lat in zip(places["lon"], places["lat"], strict=True)], dtype=object)
    if (header := _naming_column(own)) is not None:
        names = own[header].astype(str).str.strip().where(own[header].notna(), names.to_numpy()).reset_index(drop=True)
    if (repeated := names.duplicated(keep=False)).any():
        warn(
            f"Several points have one name, so each ends in the number of its row: {listing(names[repeated].unique())}."
        )
        names = names.where(~repeated, [f"{name} ({row})" for row, name in enumerate(names, start=1)])
    return places.assign(station=np.asarray(names, dtype=object), **plane_angles(own, columns, points, on_planes))


def _naming_column(own: pd.DataFrame) -> str | None:
    """That of the station or its name, or else the first of text."""
    roles = {header: meaning.role for header in own if (meaning := meaning_of(str(header)))}
    texts = [header for header in own if header not in roles and pd.api.types.infer_dtype(own[header]) == "string"]
    return next(
        iter([header for role in ("station", "name") for header in roles if roles[header] == role] + texts), None
    )
