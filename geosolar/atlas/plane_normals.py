"""An atlas's normals on a plane, and the normal yield of panels."""

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.atlas.answers import Sites
from geosolar.atlas.atlas import FittedAtlas
from geosolar.atlas.normal_clearness import monthly_top_mj, normal_clearness
from geosolar.atlas.plane_columns import SitePlanes, with_air
from geosolar.models.normals import MONTH_DAYS, MONTHS
from geosolar.planes.days import Days
from geosolar.planes.diffuse import share_of
from geosolar.planes.pv import MODEL_ERROR
from geosolar.planes.transposition import on_planes
from geosolar.variables import MJ_PER_KWH


def plane_normals(atlas: FittedAtlas, sites: Sites, at: SitePlanes) -> dict[str, FloatArray]:
    """By place: the year's and the months' sums on the plane, and of the yield, each with its standard error."""
    clearness, error, coherence = normal_clearness(atlas, sites)
    top, site = monthly_top_mj(np.nan_to_num(sites.lat), atlas.astronomy), np.repeat(np.arange(len(sites.lat)), 12)
    months = Days.of_months(sites.lat, np.array([clearness, clearness + error]), top)
    if at.panels:
        months = with_air(months, ~np.isnan(months.radiation_mj[0]), sites.lon[site], sites.places.elevation[site])
    found = on_planes(months, at.planes, site, at.panels)

    def sums(daily: FloatArray, per_unit: float = MJ_PER_KWH) -> FloatArray:
        of_months = daily.reshape(-1, 12).T * MONTH_DAYS[:, None] / per_unit
        return np.vstack([of_months.sum(axis=0), of_months])

    tilted, of_sky = sums(found.tilted_mj[0]), sums(np.abs(found.tilted_mj[1] - found.tilted_mj[0]))
    of_sky[0] *= coherence
    error = np.hypot(of_sky, sums(np.sqrt(found.lasting_variance)))
    normals = {"diffuse": {"": sums(months.radiation_mj[0] - found.direct_mj)}, "tilted": {"": tilted, "_se": error}}
    if at.panels:
        yields = sums(found.pv_kwh, 1)
        normals["pv"] = {"": yields, "_se": yields * np.hypot(share_of(error, tilted), MODEL_ERROR)}
    return {
        f"normal_{stem}_kwh_{period}{end}": values[row]
        for stem, both in normals.items()
        for row, period in enumerate(("year", *MONTHS))
        for end, values in both.items()
    }
