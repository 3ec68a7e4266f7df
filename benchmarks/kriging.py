"""The engine, value and variance, beside PyKrige's C back end and GSTools.

The peers get plane coordinates for nothing, and may use all cores; geosolar's time includes the factoring and
the cells' positions on the ellipsoid. The peers' time is in proportion to the cells and their memory would not
hold the grid, so they are timed on a strip of it. Each case runs in a process of its own, for the peak memory.
"""

import sys
import time
from pathlib import Path

import measure
import numpy as np
import shapely
from pyproj import Transformer

from geosolar.geo.grid import Grid
from geosolar.geo.places import Places
from geosolar.geo.tiles import cell_places, tiles_of
from geosolar.kriging.solver import Problem, Solver
from geosolar.kriging.variogram import Variogram
from geosolar.runtime.cores import on_all_cores, one_blas_thread

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.kriging.networks import coefficients

CASES = ((50, 1000, 30), (500, 500, 14), (500, 2000, 60))
"""Stations, cells across, and the speed-up over PyKrige to reach."""
SIDE_M, RANGE_KM, NUGGET = 500_000, 300, 0.1


def square(across: int) -> Grid:
    return Grid("EPSG:32632", 250_000, 5_600_000, SIDE_M / across, SIDE_M / across, across, across)


def network(count: int, nugget: float = NUGGET) -> tuple[np.ndarray, np.ndarray, Problem]:
    """The stations' x and y in the square, and a problem with one column."""
    west, south, east, north = square(1).bounds
    x, y = np.random.default_rng(0).uniform([west, south], [east, north], (count, 2)).T
    stations = Places.at(*Transformer.from_crs("EPSG:32632", "EPSG:4326", always_xy=True).transform(x, y))
    both = coefficients(count, Variogram("exponential", RANGE_KM, nugget), stations=stations)
    return x, y, Problem(stations, both.values[1:], both.noise, both.variogram)


def krige(problem: Problem, grid: Grid, method: str = "predict", mapping=on_all_cores) -> np.ndarray:
    predict, result = getattr(Solver(problem), method), np.empty((2, grid.height, grid.width))

    def work(tile):
        found = predict(cell_places(grid, tile))
        window = result[:, slice(*tile.window[0]), slice(*tile.window[1])]
        window[0], window[1] = found.values.reshape(tile.inside.shape), found.variance.reshape(tile.inside.shape)

    list(mapping(work, tiles_of(grid, shapely.box(*grid.bounds))))
    return result


def peers(count: int, across: int) -> dict[str, float]:
    """Seconds for the whole grid; their values must be ours, but for the projection's distortion."""
    import gstools
    from pykrige.ok import OrdinaryKriging

    (x, y, problem), grid = network(count), square(across)
    ours, values = krige(problem, grid), problem.values[0]

    def with_pykrige(columns, rows):
        shape = {"psill": 1 - NUGGET, "range": RANGE_KM * 1000, "nugget": NUGGET}
        return OrdinaryKriging(x, y, values, "exponential", shape).execute("grid", columns, rows, backend="C")

    def with_gstools(columns, rows):
        model = gstools.Exponential(dim=2, var=1 - NUGGET, len_scale=RANGE_KM * 1000 / 3, nugget=NUGGET)
        kriging = gstools.krige.Ordinary(model, (x, y), values)
        return [field.T for field in kriging.structured([columns, rows], chunk_size=2000, return_var=True)]

    seconds = {}
    for name, peer, share in (("PyKrige", with_pykrige, 1), ("GSTools", with_gstools, 0.2)):
        rows = round(share * min(200_000, 25_000_000 // count) / across)
        strip, found = (grid.x(np.arange(across)), grid.y(np.arange(rows))), []
        seconds[name] = across / rows * measure.best_seconds(lambda p=peer, s=strip, f=found: f.append(p(*s)), 2)
        assert np.allclose(found[0], ours[:, :rows], atol=1e-3)
    return seconds


def ours_alone(count: int, across: int) -> None:
    problem, grid = network(count)[2], square(across)
    print(measure.best_seconds(lambda: krige(problem, grid), 9))
    with one_blas_thread():
        print(measure.best_seconds(lambda: krige(problem, grid, mapping=map), 9))


def beside_peers() -> None:
    for count, across, target in CASES:
        run = measure.run_python([__file__, count, across])
        (seconds, alone), theirs = map(float, run.output.split()), peers(count, across)
        ratios = ", ".join(f"{own / seconds:.1f} × {name} ({own:.1f} s)" for name, own in theirs.items())
        measure.report(
            f"Kriging with variance, {count} stations × {across}² cells",
            f"{seconds:.3f} s: {ratios}; on one core {alone:.3f} s: {theirs['PyKrige'] / alone:.1f} × PyKrige",
            f"≥ {target} × PyKrige",
            theirs["PyKrige"] >= target * seconds,
        )
        problem, grid, started = network(count)[2], square(across), time.perf_counter()
        exact, solving = krige(problem, grid, "predict_in_double"), time.perf_counter() - started
        value, variance = krige(problem, grid)
        of_value, of_error = np.abs(value - exact[0]).max(), np.abs(np.sqrt(variance / exact[1]) - 1).max()
        measure.report(
            f"The same against solving every cell in double precision ({solving:.1f} s)",
            f"values within {of_value:.0e}, standard errors within {100 * of_error:.4f} %",
            "1e-5, 0.1 %",
            of_value <= 1e-5 and of_error <= 1e-3,
        )
        measure.report("Its peak memory", f"{run.peak_mib:.0f} MiB", "< 400 MiB", run.peak_mib < 400)


if __name__ == "__main__":
    ours_alone(*map(int, sys.argv[1:]))
