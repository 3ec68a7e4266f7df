"""One point as a whole process beside `import pandas`, and a million points beside rasterio's `sample`."""

import json
from pathlib import Path

import measure
import numpy as np
import rasterio
import synthetic

import geosolar

POINTS, SAMPLED = 1_000_000, 20_000
DAY = ["--date", "2021-06-21", "--sunshine", "10", "--json"]


def one_point(folder: Path) -> None:
    geosolar.map_table(synthetic.coefficients(100, ("sunshine", "cloud")), folder / "table", figures=False)
    geosolar.build(synthetic.records(20, missing=0), folder / "records", resolution="10km", figures=False)
    place = ["--lon", "9", "--lat", "48"]
    processes = [["-c", "import pandas"]]
    processes += [
        ["-m", "geosolar", "query", atlas, *place, *DAY] for atlas in (folder / "table", folder / "records", "world")
    ]
    # In turns, so that other load on the machine meets all alike.
    runs = [[measure.run_python(arguments) for arguments in processes] for _ in range(9)]
    peer, *ours = (min(side, key=lambda run: run.seconds) for side in zip(*runs, strict=True))
    works = (
        "`query`, one point and day, whole process, 100 stations",
        "The same with all models and normals, 20 stations",
        "The same in `world`",
    )
    for work, run in zip(works, ours, strict=True):
        assert 15 < json.loads(run.output)["radiation_mj"] < 30
        measured = f"{run.seconds:.2f} s: {run.seconds / peer.seconds:.2f} × `import pandas` ({peer.seconds:.2f} s)"
        measure.report(work, measured, "≤ 1.3 ×", run.seconds <= 1.3 * peer.seconds)


def a_million_points(folder: Path) -> None:
    """The peer gets projected points for nothing. Its time is in proportion to them, so it is timed on some."""
    table, like = synthetic.coefficients(100, ("sunshine", "cloud")), synthetic.square_grid(folder, 1000)[1]
    atlas, points = (
        geosolar.map_table(table, folder / "atlas", like=like, figures=False),
        synthetic.positions(POINTS, 1),
    )
    some, sampled = np.transpose(synthetic.plane(points[:SAMPLED])).tolist(), {}

    def sample() -> None:
        for layer in atlas.layers:
            with rasterio.open(atlas.folder / layer.file) as raster:
                sampled[layer.name] = np.array(list(raster.sample(some)))

    theirs = measure.best_seconds(sample, 2) * POINTS / SAMPLED
    ours = measure.best_seconds(lambda: geosolar.open_atlas(atlas.folder).query_points(points))
    answers = atlas.query_points(points[:SAMPLED])
    assert all(np.allclose(answers[[name, f"{name}_se"]], values, atol=0.002) for name, values in sampled.items())
    measure.report(
        "A million points through `query_points`, 100 stations, four coefficients with errors",
        f"{ours:.1f} s: {theirs / ours:.0f} × rasterio's `sample` on the four rasters "
        f"({theirs:.0f} s, from {SAMPLED:,} points)",
        "≥ 10 ×",
        theirs >= 10 * ours,
    )
