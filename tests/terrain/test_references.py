"""The Alps, against traced rays, GRASS and pyranometers. docs/terrain.md quotes these figures."""

import numpy as np
import pandas as pd
import pytest
import rasterio

import geosolar
from geosolar.readers.gis.terrain_dem import DemFiles
from geosolar.terrain.clear_sky import clear_sky
from geosolar.terrain.ground import cell_of, metric
from geosolar.terrain.horizons import Pyramid
from geosolar.terrain.sky_lattice import Nodes
from geosolar.terrain.skyline import skyline
from tests import dems


def rmse(errors):
    return np.sqrt(np.mean(np.square(errors)))


def test_the_horizons_of_places_and_of_cells_follow_the_traced_rays(reference_data):
    files = DemFiles.of(reference_data / "terrain/alps_lv95_90m.tif", "DEM", None)
    terrain, of_places, of_cells = files.read((0, 0, 1000, 1000)), [], []
    pyramid = Pyramid.of(terrain)
    for (lon, lat), rays in pd.read_csv(reference_data / "terrain/horizons_30_points.csv").groupby(
        ["longitude", "latitude"]
    ):
        of_places += list(skyline(terrain, lon, lat).horizon_deg[rays["azimuth_deg"]] - rays["bilinear_ray_deg"])
        cell = np.round(cell_of(terrain.grid, np.array(lon), np.array(lat))).astype(int)
        around, metres = pyramid.around(cell[:, None] + [0, 1]), metric(terrain.grid, *cell)
        for azimuth, traced in zip(np.radians(rays["azimuth_deg"]), rays["bilinear_ray_deg"], strict=True):
            step = np.linalg.solve(metres, [np.sin(azimuth), np.cos(azimuth)])
            step_m = 1 / np.abs(step).max()
            of_cells.append(np.degrees(np.arctan(around.steepest_rise(step * step_m, step_m).item() / step_m)) - traced)
    assert len(of_cells) == 30 * 36
    assert rmse(of_places) < 0.1
    assert rmse(of_cells) < 0.6


@pytest.mark.parametrize(("date", "name"), [("2021-12-21", "dec21"), ("2021-06-21", "jun21")])
def test_the_hours_of_sun_at_the_jungfrau_are_those_of_r_sun(reference_data, tmp_path, date, name):
    geosolar.map_terrain(reference_data / "terrain/jungfrau_lv95_90m.tif", tmp_path, date=date, figures=False)
    with rasterio.open(reference_data / f"terrain/jungfrau_rsun_hours_{name}.tif") as grass:
        assert rmse(dems.bands(tmp_path, "sun_hours") - grass.read(masked=True)) < 0.4


def test_the_clear_sky_is_that_of_the_sunniest_days_from_the_lowland_to_the_summits(reference_data):
    series = geosolar.open_atlas("world").estimate(reference_data / "alps").query("source == 'measured'")
    ratios = {}
    for (lon, lat, height), days in series.query("relative_sunshine > 0.9").groupby(["lon", "lat", "elevation"]):
        periods = tuple((day, day + 1) for day in days["date"].dt.day_of_year)
        sky = clear_sky(Nodes(*np.array([[lon], [lat], [height]]), (1, 1, 1)), periods, np.ones(len(days)))
        ratios[height] = sky.radiation_mj.sum() / days["radiation_mj"].sum()
    assert min(ratios) < 400 and max(ratios) > 3500
    assert list(ratios.values()) == pytest.approx([1] * len(ratios), abs=0.06)
