from dataclasses import replace

import numpy as np
import pytest

from geosolar.geo.grid import Grid
from geosolar.geo.places import Places, degrees_of
from geosolar.geo.tiles import Tile, cell_places
from geosolar.kriging.daily_kriging import DailyProblem, krige_days
from geosolar.kriging.fine_grid import Blocks
from geosolar.kriging.local import LocalSolver, Neighbourhoods
from geosolar.kriging.solver import Problem, Solver
from geosolar.kriging.variogram import MODELS, Variogram
from tests.kriging.networks import coefficients

GRIDS = (
    Grid("EPSG:32632", 400_000, 5_400_000, 500, 500, 256, 256),
    Grid("EPSG:32632", 400_000, 5_400_000, 30, 30, 251, 203),
    Grid("EPSG:4326", 179, 72, 0.01, 0.01, 256, 256),
    Grid("EPSG:32632", 400_000, 5_400_000, 1000, 1000, 256, 97),
)


def case(model, seed):
    """Cells with a rough elevation and a hole, and stations in and around them: one on a centre, and a close pair."""
    random, grid = np.random.default_rng(seed), GRIDS[seed % len(GRIDS)]
    inside = np.ones((grid.height, grid.width), dtype=bool)
    inside[: 70 * (seed % 2), 100:] = False
    cells = replace(cell_places(grid, Tile(0, 0, inside)), elevation=random.uniform(0, 3000, inside.sum()))
    column, row = random.uniform(-200, 450, (2, 60))
    column[:3], row[:3] = (20, 63.5, 64.2), (80, 90, 90)
    stations = Places.at(*grid.degrees(grid.x(column), grid.y(row)), random.uniform(0, 2000, 60))
    across_km = np.linalg.norm(np.ptp(cells.xyz, axis=1))
    nugget = (0.002 if model == "gaussian" else 0, 0.05, 0.3)[seed % 3]
    return cells, stations, Variogram(model, across_km * random.choice([0.1, 0.5, 3]), nugget)


def assert_within_tolerances(quick, exact):
    np.testing.assert_allclose(quick.values, exact.values, rtol=0, atol=1e-5)
    np.testing.assert_allclose(np.sqrt(quick.variance), np.sqrt(exact.variance), rtol=1e-3, atol=1e-7)


@pytest.fixture
def solved(monkeypatch):
    """The share of the cells that each interpolation left to be solved."""
    shares, doubtful = [], Blocks.doubtful

    def counting(blocks, *errors):
        found = doubtful(blocks, *errors)
        shares.append(len(found) / blocks.lattice.inside.sum())
        return found

    monkeypatch.setattr(Blocks, "doubtful", counting)
    return shares


@pytest.mark.parametrize("model", MODELS)
def test_every_interpolated_cell_is_within_the_tolerances(model, solved):
    for seed in range(6):
        cells, stations, variogram = case(model, seed)
        solver = Solver(coefficients(60, variogram, errors=seed > 3, drift=seed % 5 < 2, stations=stations))
        assert_within_tolerances(solver.predict(cells), solver.predict_in_double(cells))
    assert sum(share < 0.05 for share in solved) >= 2


@pytest.mark.parametrize("days", [2, 12])
def test_days_with_missing_and_unsure_stations_are_within_the_tolerances(days, solved):
    for seed in range(4):
        cells, stations, variogram = case("exponential", seed)
        random = np.random.default_rng(seed)
        noise = random.choice([0, 0.2, np.inf], (days, 60), p=[0.7, 0.1, 0.2])
        values = np.where(np.isinf(noise), np.nan, random.uniform(0.3, 0.7, (2, days, 60)))
        problem = DailyProblem(stations, values, noise, replace(variogram, nugget=max(variogram.nugget, 0.005)))
        quick, present = krige_days(problem, cells)[:, -1], problem.present[-1]
        last_day = Problem(stations, values[:, -1], noise[-1], problem.variogram).among(present)
        exact = Solver(last_day).predict_in_double(cells)
        np.testing.assert_allclose(quick[:2], exact.values, rtol=0, atol=1e-5)
        np.testing.assert_allclose(np.sqrt(quick[2]), np.sqrt(exact.variance), rtol=1e-3)
    assert sum(share < 0.05 for share in solved) >= 2


CLUSTERS = np.array([[40, 200, 300], [30, 220, 100]]).repeat(40, axis=1), 3
LINE = np.array([np.linspace(-300, 550, 120), np.full(120, -38)]), 2


@pytest.mark.parametrize(
    ("layout", "variogram", "least_solved"),
    [
        (CLUSTERS, Variogram("exponential", 2000, 0), 0),
        (CLUSTERS, Variogram("exponential", 3, 0), 0),
        (CLUSTERS, Variogram("linear", 100, 0), 0),
        (CLUSTERS, Variogram("spherical", 20, 0), 0),
        (LINE, Variogram("exponential", 30, 0), 0),
        (LINE, Variogram("gaussian", 11, 0.01), 0.1),
    ],
)
def test_awkward_networks_are_within_the_tolerances_if_need_be_by_solving(layout, variogram, least_solved, solved):
    """The values are pure noise, so that close stations pull hard against each other."""
    random, grid, (centres, scatter) = np.random.default_rng(0), GRIDS[0], layout
    cells = cell_places(grid, Tile(0, 0, np.ones((256, 256), dtype=bool)))
    cells = replace(cells, elevation=random.uniform(0, 3000, len(cells)))
    column, row = random.normal(centres, scatter)
    stations = Places.at(*grid.degrees(grid.x(column), grid.y(row)), random.uniform(0, 2000, 120))
    solver = Solver(Problem(stations, random.uniform(0.15, 0.6, (2, 120)), np.zeros(120), variogram, ("elevation",)))
    assert_within_tolerances(solver.predict(cells), solver.predict_in_double(cells))
    assert least_solved <= solved[0] < 1


def test_a_large_network_is_within_the_tolerances_of_its_patches_solved_in_double_precision():
    class InDouble(Solver):
        predict = Solver.predict_in_double

    random, grid = np.random.default_rng(0), GRIDS[0]
    cells = cell_places(grid, Tile(0, 0, np.ones((128, 128), dtype=bool)))
    column, row = random.uniform(-1500, 1500, (2, 1100))
    stations = Places.at(*grid.degrees(grid.x(column), grid.y(row)))
    problem = Problem(stations, random.uniform(0.15, 0.6, (2, 1100)), np.zeros(1100), Variogram("exponential", 300, 0))
    local = Neighbourhoods.of(problem)
    assert_within_tolerances(*(LocalSolver(problem, local, engine).predict(cells) for engine in (Solver, InDouble)))


def test_points_are_never_interpolated_though_they_are_the_centres_of_cells(solved):
    cells, stations, variogram = case("exponential", 1)
    Solver(coefficients(60, variogram, stations=stations)).predict(Places.at(*degrees_of(cells.xyz)))
    assert not solved
