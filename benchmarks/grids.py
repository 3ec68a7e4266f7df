"""`geosolar grid` as a whole process, beside an earlier release and a loop of PyKrige's C back end over the days.

geosolar starts, reads and screens the records, estimates the variogram, validates, and writes compressed files.
The loop only krigs, with the variogram given; it is timed on some of the days.
"""

import json
from functools import partial
from pathlib import Path

import h5py
import measure
import numpy as np
import pandas as pd
import release
import synthetic
from pykrige.ok import OrdinaryKriging
from pyproj import Transformer

from geosolar.sun.day import solar_day

STATIONS, ACROSS, DAYS = 100, 500, 365
SAMPLE = range(30, DAYS, 60)


def loop_seconds(records: pd.DataFrame, variogram: dict[str, float], ours: Path) -> float:
    """For the whole year. Its radiation must be ours, but for the projection's distortion."""
    shape = {"psill": 1 - variogram["nugget"], "range": 1000 * variogram["range_km"], "nugget": variogram["nugget"]}
    cells, times = synthetic.centres(ACROSS), []
    _, lat = Transformer.from_crs(synthetic.CRS, "EPSG:4326", always_xy=True).transform(*np.meshgrid(*cells))
    for day in SAMPLE:
        rows, found = records[records["date"].dt.day_of_year == day + 1], []
        clearness = rows["radiation_mj"] / solar_day(rows["lat"].to_numpy(), day + 1).extraterrestrial_mj

        def krige(places=synthetic.plane(rows), clearness=clearness, found=found):  # noqa: B008
            found[:] = OrdinaryKriging(*places, clearness, "exponential", shape).execute("grid", *cells, backend="C")

        times.append(measure.best_seconds(krige, 2))
        with h5py.File(ours) as file:
            radiation = found[0] * solar_day(lat, day + 1).extraterrestrial_mj
            assert np.allclose(file["radiation_mj"][day], radiation, atol=0.02)
    return DAYS * float(np.mean(times))


def a_year(folder: Path) -> None:
    records, like = synthetic.records(STATIONS, missing=0.1), synthetic.square_grid(folder, ACROSS)
    records.to_csv(folder / "records.csv", index=False)
    synthetic.coefficients(STATIONS).to_csv(folder / "table.csv", index=False)
    earlier = release.unpack(folder)
    mapping = ["map", folder / "table.csv", *like, "-o", folder / "atlas", "--no-figures"]
    measure.run_python(["-m", "geosolar", *mapping], home=earlier)

    def run(name: str, home: Path | None) -> measure.Run:
        files = [folder / "atlas", folder / "records.csv", "-o", folder / name]
        return measure.run_python(["-m", "geosolar", "grid", *files, "--overwrite", "--json"], 1, home)

    names = {"NetCDF": "year.nc", "GeoTIFF": "year.tif", "Zarr": "year.zarr"}
    runs = {
        form: measure.in_turns(partial(run, f"then-{name}", earlier), partial(run, name, None), 3)
        for form, name in names.items()
    }
    loop = loop_seconds(records, json.loads(runs["NetCDF"][1].output)["variogram"], folder / "year.nc")
    work = f"`grid`, whole process, {DAYS} days × {STATIONS} stations × {ACROSS**2:,} cells, a tenth missing, as"
    for form, (theirs, ours) in runs.items():
        measure.report(
            f"{work if form == 'NetCDF' else 'The same as'} {form}",
            f"{ours.seconds:.1f} s in {ours.peak_mib:.0f} MiB: {theirs.seconds / ours.seconds:.2f} × {release.COMMIT} "
            f"({theirs.seconds:.1f} s), {loop / ours.seconds:.0f} × a PyKrige loop "
            f"({loop:.0f} s, from {len(SAMPLE)} days)",
            "≥ 1.5 ×, ≥ 30 ×",
            theirs.seconds >= 1.5 * ours.seconds and loop >= 30 * ours.seconds,
        )
