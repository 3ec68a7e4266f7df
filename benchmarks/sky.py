"""`geosolar sky` beside pandas and pvlib, and a record of 29 years.

python benchmarks/sky.py    (GEOSOLAR_REFERENCE_DATA names the folder that holds lyngby/)
"""

import json
import os
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import measure
import numpy as np
import pandas as pd
import pvlib
import pyarrow as pa
import pyarrow.csv

from geosolar.sky import analyse_sky
from geosolar.sun.position import sun_position

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.sky.synthetic import LYNGBY, PLACE, years_with_trend

PEER = """
import pandas as pd
import pvlib
frame = pd.concat(pd.read_csv(file, index_col=0, parse_dates=True, usecols=range(4)) for file in FILES)
frame = frame.tz_localize("UTC")
sun = pvlib.solarposition.get_solarposition(frame.index, 55.79064, 12.52505, 50)
pvlib.clearsky.detect_clearsky(frame["GHI"], pvlib.clearsky.haurwitz(sun["apparent_zenith"])["ghi"])
"""


def command(files: list[Path], place: dict[str, float], folder: Path) -> list[object]:
    position = [f"--{name}={value}" for name, value in place.items()]
    return ["-m", "geosolar", "sky", *files, *position, "-o", folder, "--overwrite", "--no-figures", "--json"]


def elapsed_and_cpu_seconds(work: Callable[[], object]) -> tuple[float, float]:
    started = time.process_time()
    return measure.best_seconds(work, 1), time.process_time() - started


def a_year(scratch: Path) -> None:
    files = sorted(Path(os.environ["GEOSOLAR_REFERENCE_DATA"], "lyngby").glob("dtu_2016_*.csv.gz"))
    peer = PEER.replace("FILES", repr([str(file) for file in files]))
    works = (
        lambda: exec(peer, {}),
        lambda: analyse_sky(files, **LYNGBY).save(scratch / "year", overwrite=True, figures=False),
    )
    # In turns, so that other load on the machine meets both alike.
    laps = np.array([[elapsed_and_cpu_seconds(work) for work in works] for _ in range(6)])
    for name, (theirs, ours) in zip(
        ("a year of minutes, read, analysed and saved", "the same in CPU time"), laps.min(axis=0).T, strict=True
    ):
        figures = f"{ours:.2f} s, {ours / theirs:.3f} of pandas and pvlib's {theirs:.2f} s"
        measure.report(name, figures, "0.20", ours <= 0.2 * theirs)
    processes = (["-c", peer], command(files, LYNGBY, scratch / "year"))
    runs = [[measure.run_python(arguments) for arguments in processes] for _ in range(4)]
    whole_peer, whole = (min(side, key=lambda run: run.seconds) for side in zip(*runs, strict=True))
    measure.report(
        "the same as whole processes, imports included",
        f"{whole.seconds:.2f} s, {whole.seconds / whole_peer.seconds:.2f} of {whole_peer.seconds:.2f} s",
        "0.5",
        whole.seconds <= whole_peer.seconds / 2,
    )


def the_sun() -> None:
    times = pd.date_range("2016-01-01", "2017-01-01", freq="min", tz="UTC", unit="s")
    lon, lat = LYNGBY["lon"], LYNGBY["lat"]
    spa = pvlib.solarposition.spa_python(times, lat, lon)["elevation"]
    error = (spa - sun_position(times.asi8, lon, lat).elevation_deg).abs().max()
    ours = measure.best_seconds(lambda: sun_position(times.asi8, lon, lat).elevation_deg)
    theirs = measure.best_seconds(lambda: pvlib.solarposition.spa_python(times, lat, lon), 1)
    figures = f"within {error:.4f}° of SPA, {theirs / ours:.0f} times as fast"
    measure.report("the sun's elevation for a year of minutes", figures, "0.01°", error < 0.01)


def twenty_nine_years(scratch: Path) -> None:
    """One file, with DNI and DHI for the last six years, as at Thessaloniki."""
    file = scratch / "record.csv"
    with file.open("wb") as stream:
        for number, year in enumerate(years_with_trend(29, 3.9)):
            columns = {name: year[name].round(1) for name in ("ghi", "dni", "dhi")}
            if number < 23:
                columns |= dict.fromkeys(("dni", "dhi"), pa.nulls(len(year), pa.float64()))
            table = pa.table({"time_utc": year.index.tz_localize(None).as_unit("s"), **columns})
            pyarrow.csv.write_csv(table, stream, pyarrow.csv.WriteOptions(include_header=number == 0))
    run = measure.run_python(command([file], PLACE, scratch / "long"))
    summary = json.loads(run.output)
    trend = summary["enhancement"]["trend"]["count_percent_per_year"]
    work = f"29 years, {summary['samples']:,} minutes in one CSV"
    measure.report(work, f"{run.seconds:.0f} s, {run.peak_mib:.0f} MiB", "1024 MiB", run.peak_mib < 1024)
    found = "{slope:.2f} % a year ({low:.2f} to {high:.2f})".format(**trend)
    measure.report("their planted trend", found, "3.9 %", trend["low"] < 3.9 < trend["high"])


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    measure.heading()
    with tempfile.TemporaryDirectory() as folder:
        a_year(Path(folder))
        the_sun()
        twenty_nine_years(Path(folder))
