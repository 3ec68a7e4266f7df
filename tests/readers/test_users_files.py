"""Real downloads and people's own tables, held to values that were worked out from each format's conventions."""

import pandas as pd
import pytest

import geosolar
from geosolar.errors import quietly

FOLDERS = [
    "aemet-daily",
    "aemet-json",
    "aemet-monthly",
    "bmkg",
    "bom",
    "cabo",
    "canada",
    "cities-wide",
    "climwat",
    "dssat",
    "epw",
    "fmi",
    "geosphere",
    "ghcn-daily",
    "hong-kong",
    "inmet-bdmep",
    "inmet-hourly",
    "jma",
    "kma",
    "kma-renamed",
    "met-office",
    "meteostat",
    "nasa-power",
    "open-meteo",
    "serbia-yearbook",
    "silo-apsim",
    "tmy3",
    "uscrn-daily",
    "vietnam-wide",
]
OPTIONS = {"geosphere": {"units": {"radiation": "J/cm2"}}}
"""What a file does not state, so that it is fair to ask for it."""


def _rows_of(records, station):
    """A file may give a code and a name, and then either will do."""
    if not station:
        assert records["station"].nunique() == 1
        return records
    return records[records.reindex(columns=["station", "name"]).astype(str).eq(station).any(axis=1)]


@pytest.mark.parametrize("named", ["files", "folder"])
@pytest.mark.parametrize("name", FOLDERS)
def test_users_files_give_the_expected_table(reference_data, name, named):
    folder = reference_data / "files" / name
    texts = dict.fromkeys(["station", "first_date", "last_date"], str)
    expected = pd.read_csv(folder.parent / "expected.csv", dtype=texts).fillna({"station": ""})
    expected = expected[expected["folder"] == name].to_dict("records")
    assert expected
    with quietly():
        records = geosolar.read_records(
            folder if named == "folder" else sorted(folder.iterdir()), **OPTIONS.get(name, {})
        )
    for wanted in expected:
        rows = _rows_of(records, wanted["station"])
        rows = rows[rows[wanted["column"]].notna()]
        monthly = len(wanted["first_date"]) == len("2001-01")
        dates = rows["date"].dt.strftime("%Y-%m" if monthly else "%Y-%m-%d")
        assert (len(rows), dates.min(), dates.max()) == (wanted["count"], wanted["first_date"], wanted["last_date"])
        assert dates.is_unique and (rows["monthly"] == monthly).all()
        assert rows[wanted["column"]].mean() == pytest.approx(wanted["mean"], abs=0.001), wanted["column"]
        for part in ("lon", "lat", "elevation"):
            assert rows[part].iloc[0] == pytest.approx(wanted[part], abs=0.0001, nan_ok=True), part
