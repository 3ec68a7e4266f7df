import json

import pandas as pd
import pytest

import geosolar
from geosolar.cli import COMMANDS
from tests import networks

BELGRADE = ("--lon", 20.53, "--lat", 44.78, "--date", "2021-06-21")


@pytest.fixture
def records(tmp_path):
    networks.records(count=4, years=1, bow=0.25).to_csv(tmp_path / "records.csv", index=False)
    return tmp_path / "records.csv"


def test_demo_builds_both_examples_and_prints_a_query(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    printed = run("demo", "--no-figures").stdout
    assert "21.98" in printed and "not a calendar year" in printed
    assert {f"{name}_{line}.tif" for name in "ab" for line in ("sunshine", "cloud")} <= {
        path.name for path in (tmp_path / "maps/serbia").iterdir()
    }
    stations = geosolar.open_atlas("maps/germany").stations
    assert (len(stations), stations["a_cloud"].count(), stations["a_sunshine"].count()) == (15, 6, 0)
    assert "only an illustration" in printed and (tmp_path / "maps/terrain/slopes/radiation_se.tif").exists()
    assert 6500 < pd.read_csv(tmp_path / "maps/terrain/panel.csv")["pv_sum_kwh"].sum() < 7300
    assert "--overwrite" in run("demo", status=2).stderr


def test_query_json_has_the_papers_numbers_and_null_for_the_unknown(run, demo_atlases):
    answer = json.loads(run("query", demo_atlases["serbia"].folder, *BELGRADE, "--sunshine", 10, "--json").stdout)
    assert [answer["a_sunshine"], answer["b_sunshine"], answer["radiation_mj"]] == pytest.approx(
        [0.19, 0.51, 21.978], abs=1e-3
    )
    assert (answer["et0_mm"], answer["radiation_low_mj"], answer["flag"]) == (None, None, None)


def test_query_without_a_date_prints_the_yearly_sum_and_the_months(run, demo_atlases):
    printed = run("query", demo_atlases["germany"].folder, "--lon", 9.18, "--lat", 48.78).stdout
    lines = {line.split()[0]: line.split()[1:] for line in printed.splitlines() if line}
    assert sum(map(float, lines["normal_radiation_kwh"])) == pytest.approx(
        float(lines["normal_radiation_kwh_year"][0]), abs=1.5
    )


def test_the_whole_path_prints_one_json_object_at_each_step(run, records, tmp_path):
    def result(*arguments):
        return json.loads(run(*arguments, "--json").stdout)

    quick = ("--resolution", "25km", "--no-figures")
    assert len(result("fit", records, "-o", tmp_path / "fit.csv")["stations"]) == 4
    assert result("map", tmp_path / "fit.csv", "-o", tmp_path / "lines", *quick)["models"] == [
        "angstrom_sunshine",
        "angstrom_cloud",
    ]
    built = result("build", records, "-o", tmp_path / "atlas", *quick)
    assert built["validation"]["summary"] == result("validate", records)["summary"]
    assert result("estimate", tmp_path / "atlas", records, "-o", tmp_path / "out.csv")["sources"] == {"measured": 1460}
    of_map, of_build = (result("query", tmp_path / name, "--lon", 7.7, "--lat", 46.7) for name in ("lines", "atlas"))
    assert of_map["b_cloud"] == pytest.approx(of_build["b_cloud"])


def test_validate_prints_the_alternatives_and_a_sentence(run, records):
    printed = run("validate", records).stdout
    assert all(
        word in printed for word in ("fao_default", "nearest_station", "regional_mean", "own_fit", "S3", "left out")
    )


def test_fit_lists_what_it_left_out_beside_the_table(run, records, tmp_path):
    table = pd.read_csv(records)
    table.loc[5, "radiation_mj"] = 30
    table.to_csv(records, index=False)
    assert "fit_left_out.csv" in run("fit", records, "-o", tmp_path / "fit.csv").stderr
    assert pd.read_csv(tmp_path / "fit_left_out.csv")[["station", "date", "value"]].to_numpy().tolist() == [
        ["S0", "2001-01-06", 30]
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("query nowhere --lon 1 --lat 1", "not an atlas"),
        ("query . --lon 1", "--lon and --lat"),
        ("fit missing.csv -o fit.csv", "missing.csv"),
        ("fit records.csv -o records.csv", "--overwrite"),
        ("build records.csv -o records.csv", "is a file"),
        ("build records.csv -o atlas --resolution 0.01", "cells"),
        ("build records.csv -o atlas --region records.csv", "not a vector file"),
        ("build records.csv -o atlas --region 1,2,3", "W,S,E,N"),
        ("build records.csv -o atlas --dem records.csv", "not a raster"),
        ("build records.csv -o atlas --start 2050", "No record lies in the period"),
        ("map records.csv -o atlas", "a_sunshine"),
    ],
)
def test_input_that_can_be_mended_gives_one_message_and_status_2(run, records, monkeypatch, arguments, message):
    monkeypatch.chdir(records.parent)
    result = run(*arguments.split(), status=2)
    assert (result.stdout, result.stderr.count("Error:")) == ("", 1)
    assert message in result.stderr
    assert [path.name for path in records.parent.iterdir()] == ["records.csv"]


@pytest.mark.parametrize("command", ["inspect", "fit"])
def test_no_file_of_an_input_folder_is_replaced_but_an_earlier_fit(run, records, command):
    before = records.read_bytes()
    assert "is an input too" in run(command, records.parent, "-o", records, "--overwrite", status=2).stderr
    assert records.read_bytes() == before
    for _ in range(2):
        run("fit", records.parent, "-o", records.with_name("fit.csv"), "--overwrite")


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(run, command):
    assert f"{command} [OPTIONS]" in run(command, "--help").stdout


def test_every_public_name_resolves_and_is_documented():
    assert all(getattr(geosolar, name).__doc__ for name in geosolar.__all__)
