"""Small atlases that are hard to show, each built once."""

from contextlib import nullcontext

import numpy as np
import pandas as pd
import rasterio
from pvlib.location import lookup_altitude

import geosolar
from geosolar.export.figures import atlas
from geosolar.export.maps import framing
from tests import networks

NAMES = ["Београд", "Niš $5 & $6", "</script><b>x", "Čačak <i>", "a\\b {{ 7 * 7 }}", "[% 1 + 1 %]", "Ελλάδα"]
TITLE = "Србија: $a$ <b>&amp; [% 2 * 3 %]"
COLUMN = "rain <mm> & $x$"


def frame_of(atlas):
    return framing.frame_of(atlas)


def hills(path, west, south, span):
    """A DEM with a hole in its north-eastern corner. Gives the elevation as a function of lon and lat."""

    def height(lon, lat):
        return 900 + 700 * np.sin(2.1 * np.asarray(lon)) * np.cos(1.7 * np.asarray(lat))

    steps = (np.arange(200) + 0.5) * span / 200
    cells = height(*np.meshgrid(west + steps, south + span - steps)).astype(np.float32)
    cells[:50, 150:] = np.nan
    place = rasterio.Affine(span / 200, 0, west, 0, -span / 200, south + span)
    with rasterio.open(path, "w", "GTiff", 200, 200, 1, "EPSG:4326", place, "float32", np.nan) as raster:
        raster.write(cells, 1)
    return height


def odd_names(folder, **options):
    table = networks.coefficient_table(station=NAMES, **{COLUMN: np.linspace(-30, 900, 7)})
    return geosolar.map_table(table, folder, values=[COLUMN], title=TITLE, resolution="5km", **options)


def date_line(folder, **options):
    """Fiji: across 180° and south of the equator."""
    table = networks.coefficient_table(12, west=178.0, south=-19.0, span=4.0, rmse_sunshine=0.06)
    return geosolar.map_table(table, folder, **{"resolution": "8km", "variogram": "spherical"} | options)


def on_hills(folder, count):
    """a rises with elevation, so the drift is used. Over 1000 stations are kriged in patches."""
    dem = folder.with_suffix(".tif")
    table = networks.coefficient_table(count, a_sunshine_se=0.004, b_sunshine_se=0.006, rmse_sunshine=0.06)
    table["elevation"] = hills(dem, 19, 43, 3)(table["lon"], table["lat"])
    table["a_sunshine"] = 0.1 * table["a_sunshine"] + 0.15 + 5e-5 * table["elevation"] + 0.02 * np.sin(3 * table["lat"])
    table["b_sunshine"] = 0.3 * table["b_sunshine"] + 0.37 - 2e-5 * table["elevation"] + 0.03 * np.cos(2 * table["lon"])
    fixed = "exponential,range=200km,nugget=0.1"
    return geosolar.map_table(table, folder, region="19,43,22,46", dem=dem, resolution="4km", variogram=fixed)


def alpine_table(count=30):
    """Stations at the height of the coarse world map, whose a rises by 0.04 a kilometre."""
    table = networks.coefficient_table(count, west=7.0, south=45.0, a_sunshine_se=0.001, b_sunshine_se=0.001)
    table["elevation"] = list(map(lookup_altitude, table["lat"], table["lon"]))
    table["a_sunshine"] = 0.18 + 4e-5 * table["elevation"] + 0.02 * (table["a_sunshine"] - 0.21)
    return table.assign(b_sunshine=0.5 + 0.005 * table["lon"], rmse_sunshine=0.06)


def without_figures(monkeypatch):
    """For tests of the report alone, which need not wait for the printed figures."""
    monkeypatch.setattr(atlas, "_drawing", lambda *arguments: nullcontext(dict))


def far_flung(folder, **options):
    """Iberia, the Canary Islands, and a lone station on Flores in the Azores. `northing` is the latitude."""
    lon, lat = np.meshgrid([-8.0, -6.0, -4.0, -2.0], [38.0, 40.0, 42.0])
    lon, lat = np.r_[lon.ravel(), -16.6, -15.6, -14.0, -31.2], np.r_[lat.ravel(), 28.3, 28.0, 28.4, 39.45]
    names = [f"S{number}" for number in range(15)]
    table = pd.DataFrame({"station": [*names, "Flores"], "lon": lon, "lat": lat, "northing": lat})
    return geosolar.map_table(
        table, folder, values=["northing"], resolution="10km", variogram="linear,nugget=0", **options
    )
