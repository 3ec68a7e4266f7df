"""Planes, horizons and panels in `query` and `estimate`."""

import json

import numpy as np
import pandas as pd
import pytest

import geosolar
from geosolar.planes.days import Days
from tests import dems

DAY = {"date": "2021-03-20", "sunshine_h": 8}


@pytest.fixture(scope="module")
def world():
    return geosolar.open_atlas("world")


@pytest.fixture(scope="module")
def year():
    dates, random = pd.date_range("2021", "2021-12-31"), np.random.default_rng(1)
    low = 5 - 9 * np.cos(2 * np.pi * dates.day_of_year / 365) + random.normal(0, 2, 365)
    weather = {"sunshine_h": random.uniform(0, 8, 365), "tmin_c": low, "tmax_c": low + random.uniform(4, 12, 365)}
    return pd.DataFrame({"station": "Farm", "date": dates, "lon": 8.0, "lat": 46.5, "elevation": 500} | weather)


@pytest.mark.parametrize("lat", [-75, -30, 0, 46, 69, 89])
@pytest.mark.parametrize("date", ["2021-06-21", "2021-12-21"])
def test_a_level_plane_gets_the_global_radiation(world, lat, date):
    day = world.query(20, lat, date=date, cloud_fraction=0.5, tilt=0)
    for end in ("_mj", "_low_mj", "_high_mj"):
        assert day[f"tilted{end}"] == pytest.approx(day[f"radiation{end}"], abs=1e-6)
    assert day["diffuse_mj"] + day["direct_mj"] == pytest.approx(day["radiation_mj"])


def test_a_plane_faces_the_equator_unless_told_otherwise(world):
    south, north = (world.query(20, -34, tilt=34, **DAY, **facing) for facing in ({"azimuth": 180}, {}))
    assert north["azimuth_deg"] == 0
    assert south["tilted_mj"] < north["radiation_mj"] < north["tilted_mj"]


def test_east_and_west_walls_get_the_same_and_a_wider_interval_than_the_south(world):
    east, south, west = (world.query(8, 47, tilt=90, azimuth=azimuth, **DAY) for azimuth in (90, 180, 270))
    width = [(each["tilted_high_mj"] - each["tilted_low_mj"]) / each["tilted_mj"] for each in (east, south)]
    assert east["tilted_mj"] == pytest.approx(west["tilted_mj"])
    assert width[0] > 1.2 * width[1]


def test_a_wall_sees_half_of_the_ground(world):
    black, snow = (world.query(8, 47, tilt=90, albedo=albedo, **DAY) for albedo in (0, 0.8))
    assert snow["tilted_mj"] - black["tilted_mj"] == pytest.approx(0.4 * black["radiation_mj"])


def test_the_yield_follows_size_losses_and_temperature_and_says_what_it_assumed(world):
    with pytest.warns(geosolar.GeosolarWarning, match="no recorded temperature.* °C is assumed"):
        usual = world.query(8, 47, tilt=30, pv=1, **DAY)
    assert usual["flag"] == "assumed_temperature"
    assert world.query(8, 47, tilt=30, pv=4, losses=57, **DAY)["pv_kwh"] == pytest.approx(2 * usual["pv_kwh"], rel=0.03)
    cold, warm = (world.query(8, 47, tilt=30, pv=1, tmin_c=low, tmax_c=low + 10, **DAY) for low in (-5, 15))
    assert warm["pv_kwh"] / warm["tilted_mj"] / (cold["pv_kwh"] / cold["tilted_mj"]) == pytest.approx(0.93, abs=0.01)


def test_sums_add_up_the_days_and_the_best_tilt_collects_most(world, year):
    days, whole = (world.estimate(year, tilt="best", pv=2, per=per) for per in ("day", "year"))
    assert whole["tilted_sum_mj"][0] == pytest.approx(days["tilted_mj"].sum())
    assert whole["pv_sum_kwh"][0] == pytest.approx(days["pv_kwh"].sum())
    assert days["tilted_low_mj"].sum() < whole["tilted_sum_low_mj"][0] < whole["tilted_sum_mj"][0]
    for other in whole["tilt_deg"][0] + np.array([-5, 5]):
        assert world.estimate(year, tilt=other)["tilted_mj"].sum() < whole["tilted_sum_mj"][0]


def test_a_series_with_planes_is_read_back_without_a_doubt(world, year, tmp_path):
    world.estimate(year, output=tmp_path / "roof.csv", tilt=30, pv=2)
    world.estimate(year, output=tmp_path / "level.csv")
    roof, level = (geosolar.inspect(tmp_path / name) for name in ("roof.csv", "level.csv"))
    assert len(roof.warnings) == len(level.warnings)
    pd.testing.assert_frame_equal(roof.records, level.records)


def test_points_bring_their_own_planes_and_get_normals(demo_atlases):
    atlas = demo_atlases["germany"]
    roofs = pd.DataFrame({"lon": 10, "lat": 51, "Tilt (°)": ["0", "best", "90", None], "azimuth": [None, None, 0, 90]})
    level, best, wall, blank = (row for _, row in atlas.query_points(roofs, pv=1).iterrows())
    assert level["normal_tilted_kwh_year"] == pytest.approx(level["normal_radiation_kwh_year"], rel=1e-3)
    assert level["normal_tilted_kwh_year_se"] == pytest.approx(level["normal_radiation_kwh_year_se"], rel=0.02)
    assert 33 <= best["tilt_deg"] <= 43
    assert wall["normal_tilted_kwh_year"] < 0.45 * best["normal_tilted_kwh_year"]
    assert 850 < best["normal_pv_kwh_year"] < 1100
    assert np.isnan(blank["normal_tilted_kwh_year"]) and "no_tilt" in blank["flag"]


@pytest.mark.parametrize("tilt", ["steep", 30])
def test_a_column_named_tilt_that_cannot_serve_stops_no_query(world, tilt):
    with pytest.warns(geosolar.GeosolarWarning, match="tilt"):
        answers = world.query_points(pd.DataFrame({"lon": [8], "lat": [47], "tilt": [tilt]}))
    assert answers["tilt"][0] == tilt and "tilt_deg" not in answers


@pytest.mark.parametrize(
    ("plane", "mend"),
    [
        ({"tilt": 120}, "from 0, which is level, to 90"),
        ({"tilt": 30, "azimuth": -45}, "Add 180 to those of PVGIS"),
        ({"azimuth": 90}, "needs a tilt"),
        ({"tilt": 30, "albedo": 20}, "0.2 for grass"),
        ({"tilt": 30, "losses": 10}, "--pv"),
        ({"tilt": "best"}, "a tilt in degrees"),
    ],
)
def test_an_impossible_plane_is_refused_with_the_mend(world, plane, mend):
    with pytest.raises(geosolar.InputError, match=mend):
        world.query(8, 47, **DAY, **plane)


def test_an_even_horizon_hides_its_share_of_the_sky_and_a_low_sun(world):
    ring = pd.DataFrame({"azimuth_deg": range(0, 360, 10), "horizon_deg": 30})
    dull = world.query(8, 47, date="2021-12-21", sunshine_h=0, horizon=ring, albedo=0)
    clear = world.query(8, 47, date="2021-12-21", sunshine_h=8, horizon=ring, albedo=0)
    assert dull["tilted_mj"] / dull["radiation_mj"] == pytest.approx(0.75, abs=0.05)
    assert clear["tilted_mj"] < 0.75 * clear["diffuse_mj"]


def test_every_form_of_a_horizon_shades_the_same_side(world, tmp_path):
    azimuths = np.arange(0, 360, 7.5)
    angles = np.where((azimuths > 60) & (azimuths < 170), 35, 0)
    pvgis = sorted(zip(azimuths - 180, angles.tolist(), strict=True))
    texts = {
        "own.csv": "azimuth_deg;horizon_deg\n" + "".join(f"{a + 180};{h}\n".replace(".", ",") for a, h in pvgis),
        "download.csv": "Latitude (deg.): 47\n\nA\t\tH_hor\t\tA_sun(w)\n"
        + "".join(f"{a}\t\t{h}\t\t0\n" for a, h in pvgis)
        + "\nA: Azimuth (0 = S)\n",
        "download.json": json.dumps({"outputs": {"horizon_profile": [{"A": a, "H_hor": h} for a, h in pvgis]}}),
        "upload.txt": "\r\n".join(map(str, angles)),
    }
    walls = []
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
        walls.append(
            [world.query(8, 47, tilt=90, azimuth=a, horizon=tmp_path / name, **DAY)["tilted_mj"] for a in (90, 270)]
        )
    assert np.ptp(walls, axis=0).max() < 1e-6
    assert walls[0][0] < 0.5 * walls[0][1]


@pytest.mark.parametrize("text", ["0,5\n90,7\n180,3\n270,0\n", "azimuth,height\n-90,5\n0,7\n90,3\n180,0\n"])
def test_a_horizon_that_could_start_at_south_is_refused(world, tmp_path, text):
    (tmp_path / "skyline.csv").write_text(text)
    with pytest.raises(geosolar.InputError, match=r"skyline.csv.*azimuth_deg"):
        world.query(8, 47, horizon=tmp_path / "skyline.csv", **DAY)


def test_a_station_in_a_valley_does_not_lose_its_horizon_twice(world, year, tmp_path):
    dem = dems.shaped(tmp_path / "valley.tif", dems.valley, 41)
    under_open_sky = world.estimate(year, horizon=geosolar.horizon(dem, 8, 46.5))
    recorded = year.drop(columns="sunshine_h").assign(radiation_mj=under_open_sky["tilted_mj"])
    with pytest.warns(geosolar.GeosolarWarning, match="not taken off twice: Farm"):
        again = world.estimate(recorded, horizon=dem)
    assert recorded["radiation_mj"].sum() < 0.97 * under_open_sky["radiation_mj"].sum()
    assert again["tilted_mj"].sum() == pytest.approx(recorded["radiation_mj"].sum(), rel=0.005)
    geosolar.map_terrain(dem, tmp_path / "slopes", records=recorded, figures=False)
    assert dems.middle(tmp_path / "slopes")[0] == pytest.approx(recorded["radiation_mj"].sum() / 3.6, rel=0.015)


def test_records_from_the_open_refute_a_deep_horizon(world, year, tmp_path):
    dem = dems.shaped(tmp_path / "gorge.tif", lambda east, north: 500 + 2 * np.abs(north), 41)
    recorded = year.drop(columns="sunshine_h").assign(radiation_mj=world.estimate(year)["radiation_mj"])
    with pytest.warns(geosolar.GeosolarWarning, match="More was recorded at Farm than any sky gives"):
        shaded = world.estimate(recorded, horizon=dem)
    as_table = world.estimate(recorded, horizon=geosolar.horizon(dem, np.float64(8), 46.5, tmp_path / "skyline.csv"))
    assert shaded["tilted_mj"].sum() == pytest.approx(as_table["tilted_mj"].sum(), rel=1e-3)


def test_a_typical_year_gives_one_years_yield(world, year):
    typical = year.assign(date=[day.replace(year=2022 - day.month) for day in year["date"]])
    with pytest.warns(geosolar.GeosolarWarning, match="typical year, and are all dated 2021"):
        joined = world.estimate(typical, tilt=30, pv=5, per="year")
    pd.testing.assert_frame_equal(joined, world.estimate(year, tilt=30, pv=5, per="year"), rtol=0.005)


@pytest.mark.parametrize(("header", "mend"), [("Orientation", "azimuth=Orientation"), ("roof_kWp", "--pv")])
def test_a_column_that_seems_to_describe_the_plane_is_not_passed_over_in_silence(world, header, mend):
    with pytest.warns(geosolar.GeosolarWarning, match=f'"{header}" is not used.*{mend}'):
        world.query_points(pd.DataFrame({"lon": [8], "lat": 47, "tilt": 30, header: 5} | DAY))


def test_a_horizons_header_tells_where_it_starts_and_where_it_was_seen(world, tmp_path):
    def tilted_mj(header, rows="-120,0\n0,60\n120,0\n"):
        (tmp_path / "skyline.csv").write_text(f"{header}\n{rows}")
        return world.query(8, 47, horizon=tmp_path / "skyline.csv", **DAY)["tilted_mj"]

    assert tilted_mj("Azimuth (0=S),Height", "240,0\n0,60\n120,0\n") == tilted_mj("A,H_hor")
    with pytest.warns(geosolar.GeosolarWarning, match="is used 111 km from there"):
        tilted_mj("Latitude (deg.): 46.0\nLongitude (deg.): 8.0\nA\tH_hor", "-120\t0\n0\t60\n120\t0\n")
    with pytest.raises(geosolar.InputError, match=r"r\.horizon"):
        tilted_mj("azimuth,horizon_height")


def test_twilight_is_no_beam_on_a_wall(world):
    day = pd.DataFrame({"station": ["Barrow"], "lon": -156.6, "lat": 71.3, "date": "2022-01-28", "radiation_mj": 0.01})
    assert world.estimate(day, tilt=90)["tilted_mj"][0] < 0.2


def test_a_monthly_row_is_spread_over_days_of_its_own_month():
    dates, ones = pd.date_range("2021", "2021-12-31"), np.ones(365)
    spread = Days.of(45 * ones, dates.day_of_year.to_numpy(), True, 10 * ones, 20 * ones).spread()
    assert (dates.month.to_numpy() == dates.month.to_numpy()[spread.day - 1].reshape(365, -1).T).all()


def test_an_answer_never_replaces_its_horizon(run, tmp_path):
    (skyline := tmp_path / "skyline.csv").write_text("azimuth_deg,horizon_deg\n0,5\n120,5\n240,5\n")
    day = ("--lon", 8, "--lat", 47, "--date", "2021-03-20", "--sunshine", 8, "--horizon", skyline)
    assert "is an input too" in run("query", "world", *day, "-o", skyline, "--overwrite", status=2).stderr
