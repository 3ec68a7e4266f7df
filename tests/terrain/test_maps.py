"""`terrain` on invented ground whose answer is known."""

import itertools
import json
from functools import partial

import numpy as np
import pandas as pd
import pytest
import rasterio

import geosolar
from geosolar.geo.tiles import tiles_of
from geosolar.sun.day import solar_day
from geosolar.terrain.radiation import SlopeRadiation
from tests import dems, networks

MIDWINTER = "2021-12-21"
PLACE = {"lon": 10.0, "lat": 51.0}


@pytest.fixture
def mapped(tmp_path):
    """Maps a DEM, and gives the folder."""
    numbers = itertools.count()

    def mapped(dem, **settings):
        return geosolar.map_terrain(dem, tmp_path / f"maps {next(numbers)}", figures=False, **settings).folder

    return mapped


@pytest.fixture
def dem(tmp_path):
    return tmp_path / "dem.tif"


def months(answer, stem, end=""):
    return [answer[name] for name in answer.index if name.startswith(stem) and name.endswith("_se") == bool(end)]


def test_flat_ground_gets_the_horizontal_value_and_its_error(demo_atlases, mapped, dem):
    atlas = demo_atlases["germany"]
    folder, answer = mapped(dems.write(dem, np.full((9, 9), 300), **PLACE), atlas=atlas), atlas.query(**PLACE)
    assert dems.middle(folder) == pytest.approx(months(answer, "normal_radiation_kwh"), rel=2e-3)
    assert dems.middle(folder, "radiation_se") == pytest.approx(months(answer, "normal_radiation_kwh", "_se"), rel=0.03)
    assert dems.bands(folder, "direct") + dems.bands(folder, "diffuse") == pytest.approx(dems.bands(folder), rel=2e-4)
    assert dems.bands(folder, "sky_view") == pytest.approx(1)


@pytest.mark.parametrize(("tilt", "azimuth"), [(30, 180), (45, 100), (70, 0)])
def test_a_slope_gets_what_a_query_gives_for_that_plane(demo_atlases, mapped, dem, tilt, azimuth):
    atlas = demo_atlases["germany"]
    folder = mapped(dems.shaped(dem, dems.slope(tilt, azimuth), cell=10, **PLACE), atlas=atlas)
    plane = months(atlas.query(**PLACE, tilt=tilt, azimuth=azimuth), "normal_tilted_kwh")
    assert dems.middle(folder) == pytest.approx(plane, rel=0.025, abs=0.5)
    assert dems.middle(folder, "sky_view") == pytest.approx((1 + np.cos(np.radians(tilt))) / 2, abs=1e-3)


LAYOUTS = {
    "degrees": {"crs": "EPSG:4326", "cell": 0.001},
    "cells that are not square": {"cell": (40, 130)},
    "grid north 53° from true north": {"crs": "EPSG:3413"},
    "a scale of two": {"crs": "EPSG:3857", "cell": 200},
    "feet": {"crs": "+proj=tmerc +lon_0=8 +datum=WGS84 +units=us-ft", "cell": 300, "per_metre": 3.2808},
    "heights in feet": {"per_metre": 3.2808, "unit": "ft"},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_layout_of_the_dem_changes_nothing(mapped, dem, layout):
    def answers(**settings):
        folder = mapped(dems.shaped(dem, dems.slope(35, 120), lat=60, **settings), date="2021-03-01")
        skyline = geosolar.horizon(dem, 8, 60)["horizon_deg"][[0, 120, 300]]
        return [dems.middle(folder)[0], dems.middle(folder, "sun_hours")[0], *skyline]

    assert answers(**LAYOUTS[layout]) == pytest.approx(answers(), rel=0.02)


def test_heights_that_look_like_feet_are_doubted_until_the_unit_is_given(mapped, dem):
    dems.shaped(dem, lambda east, north: 1300 + north / 4, lon=-101, lat=38.5, per_metre=2.5)
    with pytest.warns(geosolar.GeosolarWarning, match="--unit dem=feet"):
        metres = geosolar.horizon(dem, -101, 38.5)
    assert metres["horizon_deg"][0] > 2.5 * geosolar.horizon(dem, -101, 38.5, units={"dem": "feet"})["horizon_deg"][0]


@pytest.mark.parametrize(
    ("lat", "date", "sunny"),
    [(-40, "2021-06-21", 0), (10, "2021-06-21", 0), (10, MIDWINTER, 180), (50, MIDWINTER, 180)],
)
def test_the_sunny_side_follows_hemisphere_and_season(mapped, dem, lat, date, sunny):
    towards, away = (
        dems.middle(mapped(dems.shaped(dem, dems.slope(25, side), lat=lat), date=date)) for side in (sunny, 180 - sunny)
    )
    assert towards > 1.2 * away


def test_polar_day_and_night(mapped, dem):
    folder = mapped(dems.shaped(dem, dems.slope(5, 0), lon=15, lat=78))
    assert dems.middle(folder, "sun_hours")[[6, 12]] == pytest.approx([30 * 24, 0], abs=0.5)
    assert dems.middle(folder)[12] == 0 < dems.middle(folder)[6]


def test_a_steep_north_face_has_sun_only_at_both_ends_of_a_summer_day(mapped, dem):
    dems.shaped(dem, dems.slope(80, 0), cell=10)
    winter, summer = (mapped(dem, date=date) for date in (MIDWINTER, "2021-06-21"))
    assert dems.middle(winter, "direct") == dems.middle(winter, "sun_hours") == 0 < dems.middle(winter, "diffuse")
    assert 7 < dems.middle(summer, "sun_hours") < 10


def test_each_row_of_a_large_dem_has_its_own_latitude(mapped, dem):
    folder = mapped(dems.write(dem, np.full((40, 3), 10), lon=25, lat=45, crs="EPSG:4326", cell=1), date=MIDWINTER)
    hours = solar_day(np.arange(64.5, 25, -1), 355).daylength_h
    assert dems.bands(folder, "sun_hours")[0, :, 1] == pytest.approx(hours, abs=0.1)


@pytest.mark.parametrize(("value", "nodata"), [(-9999, -9999), (32767, None), (-300, None)])
def test_nodata_and_sea_floor_stay_blank_and_make_no_cliff(mapped, dem, value, nodata):
    heights = np.full((9, 9), 20.0)
    heights[5:] = value
    folder = mapped(dems.write(dem, heights, lon=-30, lat=40, nodata=nodata), date=MIDWINTER)
    radiation = dems.bands(folder)[0]
    assert np.isnan(radiation[5:]).all()
    assert radiation[:5] == pytest.approx(radiation[0, 0], rel=1e-3)


def test_a_region_keeps_the_shadows_of_the_ground_around_it_and_the_edge_is_named(dem, tmp_path):
    dems.shaped(dem, dems.valley, 61)
    settings = {"date": MIDWINTER, "figures": False}
    with pytest.warns(geosolar.GeosolarWarning, match="as far as the DEM's edge"):
        whole = geosolar.map_terrain(dem, tmp_path / "whole", **settings)
    floor = geosolar.map_terrain(dem, tmp_path / "floor", region=(7.998, 46.4987, 8.002, 46.5013), **settings)
    assert floor.shape == (3, 5)
    assert floor.shadow_reach_km == pytest.approx(2.8, abs=0.15) and not floor.notes
    assert dems.middle(floor.folder) == pytest.approx(dems.middle(whole.folder), rel=0.01)
    assert dems.middle(floor.folder, "sun_hours") < 3


def test_tiles_leave_no_seam(mapped, dem, monkeypatch):
    dems.write(dem, 3 * dems.hills(90), cell=200)
    whole = mapped(dem)
    monkeypatch.setattr("geosolar.workflows.slopes.terrain_rasters.tiles_inside", partial(tiles_of, size=48))
    monkeypatch.setattr("geosolar.export.geotiff.TILE_SIZE", 48)
    tiled = mapped(dem)
    for name in ("radiation", "sky_view"):
        assert np.abs(dems.bands(tiled, name) / dems.bands(whole, name) - 1)[0].max() < 2e-3


def test_an_interrupted_run_goes_on_and_a_cluster_gives_the_same(dem, tmp_path, monkeypatch):
    from distributed import LocalCluster

    run = partial(geosolar.map_terrain, dems.write(dem, dems.hills(300)[:8]), figures=False)
    with LocalCluster(
        n_workers=1, processes=False, dashboard_address=None, protocol="tcp", host="127.0.0.1"
    ) as cluster:
        expected = dems.bands(run(tmp_path / "cluster", scheduler=cluster.scheduler_address).folder)
    work, done = SlopeRadiation.__call__, []

    def interrupted_once(self, job):
        done.append(job.tile.column)
        if done.count(256) == 1 and job.tile.column:
            raise KeyboardInterrupt
        return work(self, job)

    monkeypatch.setattr("geosolar.workflows.slopes.terrain_rasters.FEWEST_CELLS_TO_RESUME", 1)
    monkeypatch.setattr(SlopeRadiation, "__call__", interrupted_once)
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path / "slopes")
    assert not (tmp_path / "slopes").exists()
    np.testing.assert_array_equal(dems.bands(run(tmp_path / "slopes").folder), expected)
    assert sorted(done) == [0, 256, 256]


def test_too_large_a_dem_is_refused_unread(mapped, dem):
    corner = rasterio.Affine(10, 0, 2_500_000, 0, -10, 1_300_000)
    rasterio.open(
        dem, "w", "GTiff", 30_000, 30_000, 1, "EPSG:2056", corner, "int16", tiled=True, sparse_ok=True
    ).close()
    with pytest.raises(geosolar.InputError, match=r"900,000,000 cells.*--region"):
        mapped(dem)


def test_one_stations_day_is_the_sky_of_that_date(run, dem, tmp_path):
    days = pd.DataFrame({"date": pd.date_range("2021-06-01", periods=30), "radiation_mj": 10 + np.arange(30) / 2})
    days.assign(station="$Farm_1$", **PLACE).to_csv(tmp_path / "farm.csv", index=False)
    dems.write(dem, np.full((9, 9), 300), **PLACE)
    arguments = ["terrain", dem, "--records", tmp_path / "farm.csv", "-o", tmp_path / "day", "--date"]
    assert "2021-06-01 to 2021-06-30" in run(*arguments, "2020-06-11", status=2).stderr
    said = json.loads(run(*arguments, "2021-06-11", "--json").stdout)
    assert said["means"][0]["radiation_mj"] == pytest.approx(15, rel=2e-3)
    assert (tmp_path / "day/radiation.png").exists()
    assert str(tmp_path) not in (tmp_path / "day/terrain.json").read_text()


@pytest.mark.parametrize(
    ("inside", "outside", "doubt"), [(4500, 4500, "in feet"), (130, 130, "hillshade"), (900, 0, "nodata value to 0")]
)
def test_numbers_that_are_not_the_heights_of_the_high_plains_are_doubted(dem, inside, outside, doubt):
    dems.write(dem, np.pad(np.full((9, 9), inside), 1, constant_values=outside), -101, 38.5)
    with pytest.warns(geosolar.GeosolarWarning, match=doubt):
        geosolar.horizon(dem, -101, 38.5)


def test_records_of_another_continent_are_refused(mapped, dem):
    day = pd.DataFrame({"station": ["Farm"], "lon": -80, "lat": 46.5, "date": "2021-06-01", "radiation_mj": 20})
    with pytest.raises(geosolar.InputError, match=r"km from the nearest station.*--extrapolate"):
        mapped(dems.write(dem, dems.hills(9)), records=day, date="2021-06-01")


def test_an_atlas_of_one_station_gives_its_normal_and_no_standard_error(mapped, dem, tmp_path):
    records = networks.records(count=1, years=1, west=PLACE["lon"], south=PLACE["lat"], span=0)
    atlas = geosolar.build(records, tmp_path / "atlas", model="angstrom", resolution="10km", figures=False)
    with pytest.warns(geosolar.GeosolarWarning, match="radiation_se.tif is not written"):
        folder = mapped(dems.write(dem, np.full((5, 5), 300), **PLACE), atlas=atlas)
    assert dems.middle(folder)[0] == pytest.approx(records["radiation_mj"].sum() / 3.6, rel=0.01)
    assert not (folder / "radiation_se.tif").exists()


def test_statistics_and_overviews_that_qgis_left_do_not_outlive_their_raster(mapped, dem):
    folder = mapped(dems.write(dem, dems.hills(5)), date=MIDWINTER)
    for end in ("aux.xml", "ovr"):
        (folder / f"radiation.tif.{end}").write_text("of the earlier map")
    geosolar.map_terrain(dem, folder, date="2021-06-21", figures=False, overwrite=True)
    assert not list(folder.glob("radiation.tif.*"))


@pytest.mark.parametrize(
    ("asked", "mend"),
    [({"date": "2021-12-211"}, "not a day"), ({"date": "2021-12"}, "not a day"), ({"figure_formats": "eps"}, '"eps"')],
)
def test_a_wrong_date_or_figure_format_is_refused_before_the_dem_is_read(dem, tmp_path, asked, mend):
    with pytest.raises(geosolar.InputError, match=mend):
        geosolar.map_terrain(dem, tmp_path / "maps", **asked)


def test_tiles_shared_out_in_batches_give_the_same_map(mapped, dem, monkeypatch):
    dems.write(dem, dems.hills(520)[:9])
    alone = dems.bands(mapped(dem, date=MIDWINTER))
    monkeypatch.setenv("GEOSOLAR_PROCESSES", "2")
    monkeypatch.setattr("geosolar.workflows.slopes.terrain_rasters._FEWEST_CELLS_FOR_PROCESSES", 0)
    monkeypatch.setattr("geosolar.runtime.processes._JOBS_EACH", 1)
    np.testing.assert_array_equal(dems.bands(mapped(dem, date=MIDWINTER)), alone)
