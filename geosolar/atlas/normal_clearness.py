"""An atlas's normals of radiation as clearness indices."""

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.atlas.answers import Sites, site_columns
from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.layers import monthly_totals
from geosolar.models.normals import MONTH_DAYS
from geosolar.planes.diffuse import share_of
from geosolar.variables import MJ_PER_KWH

NORMALS = "normal_radiation"


def monthly_top_mj(lat: FloatArray, astronomy: str) -> FloatArray:
    """The daily mean above the air, by latitude and month."""
    return monthly_totals(lat, astronomy, "extraterrestrial_mj").T / MONTH_DAYS


def normal_clearness(atlas: FittedAtlas, sites: Sites) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The clearness index and its error by place and month; and the year's error as a share of the months' sum."""
    layers = [layer for layer in atlas.layers if layer.surface == NORMALS]
    found, (year, *months) = site_columns(atlas, sites, layers), (layer.name for layer in layers)
    value, error = (np.array([found[f"{name}{end}"] for name in months]).T for end in ("", "_se"))
    top_kwh = monthly_top_mj(np.nan_to_num(sites.lat), atlas.astronomy) * MONTH_DAYS / MJ_PER_KWH
    return share_of(value, top_kwh), share_of(error, top_kwh), share_of(found[f"{year}_se"], error.sum(axis=1))
