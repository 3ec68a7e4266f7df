"""One session of QGIS goes the whole way, as a user would; the tests look at what it saw."""

from pathlib import Path

import pandas as pd
import pytest
import rasterio
from pyproj import Proj

import geosolar
from tests import dems, networks
from tests.qgis_plugin.inside import execute, install

TITLE = "Ниш <b>&"


def whole_way(archive, program, folder, records, dem):
    import os
    import shutil

    from qgis.core import (
        QgsFeature,
        QgsGeometry,
        QgsProcessingFeatureSourceDefinition,
        QgsProject,
        QgsVectorLayer,
    )
    from qgis.PyQt.QtCore import QDate

    install(archive, program)
    # What QGIS's starters set on Windows and macOS. Each would break the program's own Python, PROJ or GDAL.
    os.environ.update(dict.fromkeys(("PYTHONHOME", "PYTHONPATH", "PROJ_LIB", "PROJ_DATA", "GDAL_DATA"), folder))
    os.environ.update(PYTHONIOENCODING="cp1252")
    records = shutil.copytree(records, f"{folder}/мерења 2001")
    reading = {"FOLDER": records, "COLUMNS": "radiation=Зрак", "UNITS": "--unit radiation=J/cm2"}
    atlas, project, seen = f"{folder}/атлас 1", QgsProject.instance(), {"folder": folder}

    seen["fit"] = execute("fit", **reading, OUTPUT="TEMPORARY_OUTPUT")
    (stations,) = project.mapLayers().values()
    small = {"RESOLUTION": "10km", "FIGURES": False}
    seen["build"] = execute("build", **reading, **small, MODEL=1, TITLE="Ниш <b>&", OUTPUT=atlas)
    seen["groups"] = [group.name() for group in project.layerTreeRoot().findGroups()]

    points = QgsVectorLayer(
        "Point?crs=EPSG:3857&field=fid:int&field=име:string&field=дан:date&field=s:double", "", "memory"
    )
    for name, x, y in (("Њива", 860_000, 5_900_000), ("far", 0, 0), ("not selected", 870_000, 5_900_000)):
        feature = QgsFeature()
        feature.setGeometry(QgsGeometry.fromWkt(f"POINT({x} {y})"))
        feature.setAttributes([1, name, QDate(2001, 6, 21), 9.5])
        points.dataProvider().addFeature(feature)
    project.addMapLayer(points).selectByIds([1, 2])
    selected = QgsProcessingFeatureSourceDefinition(points.id(), True)
    seen["query"] = execute("query", INPUT=selected, DATE="дан", SUNSHINE="s", OUTPUT=f"{folder}/тачке 1.gpkg")
    seen["world"] = execute("query", READY=0, INPUT=selected, DATE="дан", SUNSHINE="s", OUTPUT="TEMPORARY_OUTPUT")
    seen["estimate"] = execute("estimate", **reading, PER=2, OUTPUT="TEMPORARY_OUTPUT")
    seen["places"] = execute("estimate", **reading, POINTS=selected, PER=2, OUTPUT="TEMPORARY_OUTPUT")
    seen["cropfiles"] = execute("cropfiles", **reading, FORMAT=3, OUTPUT=f"{folder}/време")

    day, roof = {"DATE": "дан", "SUNSHINE": "s"}, {"TILT": "30", "AZIMUTH": 0, "PV": 2.5}
    seen["horizon"] = execute("horizon", DEM=dem, PLACE="860000,5900000 [EPSG:3857]", OUTPUT=f"{folder}/хоризонт.csv")
    roof["HORIZON"] = seen["horizon"]["results"]["OUTPUT"]
    seen["roof"] = execute("query", READY=0, INPUT=selected, **day, **roof, OUTPUT="TEMPORARY_OUTPUT")
    slopes = {"DEM": dem, "DATE": "2001-06-21", "FIGURES": False, "OUTPUT": f"{folder}/падине"}
    seen["terrain"] = execute("terrain", **reading, **slopes)

    region = QgsVectorLayer("Polygon?crs=EPSG:4326", "", "memory")
    box = QgsFeature()
    box.setGeometry(QgsGeometry.fromWkt("POLYGON((7 46, 8.5 46, 8.5 47.5, 7 47.5, 7 46))"))
    region.dataProvider().addFeature(box)
    mapping = {"INPUT": stations, "REGION": region, "CRS": "EPSG:3035", "OUTPUT": f"{folder}/атлас 2"}
    seen["map"] = execute("map", **mapping, **small, VALUES=["r2_sunshine"])
    country = {"COUNTRY": "Switzerland", "MASK": 2, "BORDERS": False, "LOAD": False, "OUTPUT": f"{folder}/CH"}
    seen["country"] = execute("map", INPUT=stations, **small, **country)

    def files():
        return {entry.name: entry.stat().st_mtime_ns for entry in os.scandir(mapping["OUTPUT"])}

    before = files()
    seen["cancelled"] = execute("map", "Kriging", **mapping, RESOLUTION="50", OVERWRITE=True)
    seen["files"] = [before, files()]
    seen["two atlases"] = execute("query", INPUT=points, OUTPUT="TEMPORARY_OUTPUT")
    seen["onto input"] = execute("query", ATLAS=atlas, INPUT=stations, OUTPUT=seen["fit"]["results"]["OUTPUT"])
    seen["no records"] = execute("fit", OUTPUT="TEMPORARY_OUTPUT")
    seen["no atlas"] = execute("query", ATLAS=records, INPUT=points, OUTPUT="TEMPORARY_OUTPUT")
    return seen


@pytest.fixture(scope="module")
def records():
    """a = 0.2 and b = 0.55 everywhere. The last station has no pyranometer."""
    table = networks.records(count=6, years=1, noise=0.005).assign(precipitation_mm=1.0).drop(columns="cloud_fraction")
    table["station"] = table["station"].replace("S5", "Врање")
    return table.assign(radiation_mj=table["radiation_mj"].mask(table["station"] == "Врање"))


@pytest.fixture(scope="module")
def seen(in_qgis, records, tmp_path_factory):
    folder = tmp_path_factory.mktemp("records")
    table = records.assign(radiation_mj=100 * records["radiation_mj"]).rename(columns={"radiation_mj": "Зрак"})
    table.to_csv(folder / "подаци 1.csv", index=False)
    dem = dems.write(tmp_path_factory.mktemp("dem") / "рељеф.tif", dems.hills(30), lon=7.7255, lat=46.741)
    return in_qgis(whole_way, folder, dem)


def only_layer(outcome):
    assert outcome["error"] is None
    (layer,) = outcome["layers"]
    assert layer["valid"]
    assert layer["renderer"] == "RuleRenderer"
    assert all(len(row["drawn_as"]) == 1 for row in layer["rows"])
    return layer


def test_fit_loads_the_planted_coefficients_coloured_and_labelled(seen):
    layer = only_layer(seen["fit"])
    assert [row["a_sunshine"] for row in layer["rows"]] == pytest.approx([0.2] * 5, abs=0.005)
    assert [row["b_sunshine"] for row in layer["rows"]] == pytest.approx([0.55] * 5, abs=0.005)
    assert all("b from sunshine" in row["drawn_as"][0] for row in layer["rows"])
    assert layer["labelled"]


def test_a_horizon_shades_the_panels_of_a_query(seen):
    assert Path(seen["horizon"]["results"]["FIGURE"]).exists()
    field = max(only_layer(seen["roof"])["rows"], key=lambda row: row["lat"])
    roof = {"tilt": 30, "azimuth": 0, "pv": 2.5, "horizon": seen["horizon"]["results"]["OUTPUT"]}
    own = geosolar.open_atlas("world").query(field["lon"], field["lat"], date="2001-06-21", sunshine_h=9.5, **roof)
    assert field["pv_kwh"] == pytest.approx(own["pv_kwh"], rel=1e-4)
    assert "kWh" in field["drawn_as"][0]


def test_terrain_adds_each_map_styled(seen):
    assert seen["terrain"]["error"] is None
    assert len({layer["source"] for layer in seen["terrain"]["layers"] if layer["valid"]}) == 6
    assert {layer["renderer"] for layer in seen["terrain"]["layers"]} == {"singlebandpseudocolor"}


def test_warnings_reach_the_log_in_any_script(seen):
    assert any("Врање" in warning for warning in seen["fit"]["warnings"])


def test_progress_names_the_steps_and_moves_the_bar(seen):
    assert {"Reading", "Fitting stations", "Kriging"} <= set(seen["build"]["steps"])
    assert any(0 < percent < 100 for percent in seen["build"]["progress"])


def test_build_adds_a_group_with_every_raster_styled(seen):
    assert seen["build"]["error"] is None
    assert seen["groups"] == [TITLE]
    assert all(layer["valid"] for layer in seen["build"]["layers"])
    rasters = [layer for layer in seen["build"]["layers"] if layer["source"].endswith(".tif")]
    assert {Path(layer["source"]) for layer in rasters} == set(Path(seen["folder"], "атлас 1").glob("*.tif"))
    assert {layer["renderer"] for layer in rasters} == {"singlebandpseudocolor"}


def test_query_answers_the_selected_points_from_the_atlas_of_the_project(seen):
    # QGIS hands over a selection in no fixed order.
    far, field = sorted(only_layer(seen["query"])["rows"], key=lambda row: row["lat"])
    atlas = geosolar.open_atlas(Path(seen["folder"], "атлас 1"))
    assert (field["lon"], field["lat"]) == pytest.approx(Proj(3857)(860_000, 5_900_000, inverse=True))
    expected = atlas.query(field["lon"], field["lat"], date="2001-06-21", sunshine_h=9.5)
    assert field["име"] == "Њива"
    assert field["radiation_mj"] == pytest.approx(expected["radiation_mj"])
    assert "MJ/m²" in field["drawn_as"][0]
    assert "outside_region" in far["flag"]
    assert far["drawn_as"] == ["no value"]


def test_estimate_tells_measured_from_estimated_months(seen):
    rows = pd.DataFrame(only_layer(seen["estimate"])["rows"])
    assert len(rows) == 6 * 12
    assert rows["radiation_mj"].notna().all()
    assert (rows["drawn_as"].str[0] == "estimated").tolist() == (rows["station"] == "Врање").tolist()


def test_estimate_gives_each_selected_place_its_months(seen):
    rows = pd.DataFrame(only_layer(seen["places"])["rows"])
    assert rows.groupby("station").size().tolist() == [12] * len(only_layer(seen["query"])["rows"])
    assert (rows["source"] == "neighbours").any()


def test_the_ready_atlas_answers_anywhere(seen):
    assert [row["source"] for row in only_layer(seen["world"])["rows"]] == ["sunshine+height"] * 2


def test_crop_files_are_written_for_the_chosen_model(seen):
    assert len(list(Path(seen["cropfiles"]["results"]["OUTPUT"]).glob("*.met"))) == 6


def test_map_takes_a_country_a_mask_and_no_borders(seen):
    atlas = geosolar.open_atlas(seen["country"]["results"]["OUTPUT"])
    assert [atlas.settings[name] for name in ("region", "mask", "borders")] == ["Switzerland", "none", False]


def test_map_takes_layers_for_the_stations_and_the_region(seen):
    folder = Path(seen["map"]["results"]["OUTPUT"])
    assert str(folder / "r2_sunshine.tif") in [layer["source"] for layer in seen["map"]["layers"]]
    with rasterio.open(folder / "b_sunshine.tif") as raster:
        assert (raster.crs.to_epsg(), raster.res) == (3035, (10_000, 10_000))
    atlas = geosolar.open_atlas(folder)
    assert atlas.query(8.49, 47.49)["b_sunshine"] == pytest.approx(0.55, abs=0.005)
    assert "outside_region" in atlas.query(8.51, 47.49)["flag"]


def test_cancelling_leaves_the_earlier_atlas_and_nothing_else(seen):
    assert seen["cancelled"]["error"] == "Cancelled."
    assert seen["cancelled"]["layers"] == []
    assert not any("killed" in warning for warning in seen["cancelled"]["warnings"])
    assert seen["files"][0] == seen["files"][1]


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("two atlases", "several atlases. Choose an atlas folder"),
        ("onto input", "is one of the inputs"),
        ("no records", "Choose a folder of station records"),
        ("no atlas", "мерења 2001 is not an atlas"),
    ],
)
def test_a_mistake_gets_one_message_and_no_layer(seen, case, words):
    assert words in seen[case]["error"]
    assert "Traceback" not in seen[case]["error"]
    assert seen[case]["layers"] == []
