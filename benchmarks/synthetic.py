"""Made-up stations on a square of 500 km, for the benchmarks that run whole commands."""

from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
from pyproj import Transformer

from geosolar.sun.day import solar_dates

CRS = "EPSG:32632"
SIDE_M = 500_000
WEST, SOUTH = 250_000, 5_100_000


def positions(count: int, seed: int = 0) -> pd.DataFrame:
    x, y = np.random.default_rng(seed).uniform([WEST, SOUTH], [WEST + SIDE_M, SOUTH + SIDE_M], (count, 2)).T
    lon, lat = Transformer.from_crs(CRS, "EPSG:4326", always_xy=True).transform(x, y)
    return pd.DataFrame({"lon": lon, "lat": lat})


def plane(table: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    return Transformer.from_crs("EPSG:4326", CRS, always_xy=True).transform(table["lon"], table["lat"])


def centres(across: int) -> tuple[np.ndarray, np.ndarray]:
    """x and y of the square's cells, north first."""
    offsets = (np.arange(across) + 0.5) * SIDE_M / across
    return WEST + offsets, SOUTH + SIDE_M - offsets


def fields(table: pd.DataFrame, count: int, seed: int) -> np.ndarray:
    """Rows of a random field with unit variance: exponential correlation over 300 km, and a nugget of a tenth."""
    random = np.random.default_rng(seed)
    waves = random.normal(size=(400, 2)) / np.abs(random.normal(size=(400, 1))) * 3 / 300_000
    phases = waves @ np.array(plane(table))
    smooth = random.normal(size=(count, 800)) @ np.vstack([np.cos(phases), np.sin(phases)]) / 20
    return np.sqrt(0.9) * smooth + np.sqrt(0.1) * random.normal(size=smooth.shape)


def coefficients(count: int, pairs: tuple[str, ...] = ("sunshine",)) -> pd.DataFrame:
    table = positions(count)
    table.insert(0, "station", [f"S{number}" for number in range(count)])
    for seed, pair in enumerate(pairs, start=1):
        table[f"a_{pair}"], table[f"b_{pair}"] = [[0.2], [0.55]] + 0.02 * fields(table, 2, seed)
    return table


def records(count: int, missing: float, years: int = 1) -> pd.DataFrame:
    """Radiation and sunshine, less a random share of the rows: no two days have the same stations."""
    stations, dates, random = (
        coefficients(count),
        pd.date_range(f"{2022 - years}", "2021-12-31"),
        np.random.default_rng(3),
    )
    table = stations.merge(pd.DataFrame({"date": dates}), how="cross")
    sky = 0.8 * random.normal(size=(len(dates), 1)) + 0.8 * fields(stations, len(dates), 4)
    share, sun = 1 / (1 + np.exp(-sky.T.ravel())), solar_dates(table["lat"].to_numpy(), table["date"].to_numpy())
    clearness = table.pop("a_sunshine") + table.pop("b_sunshine") * share + random.normal(0, 0.02, len(table))
    table["radiation_mj"] = (clearness * sun.extraterrestrial_mj).round(2)
    table["sunshine_h"] = (share * sun.daylength_h).round(1)
    return table.assign(elevation=300)[random.random(len(table)) >= missing]


def with_weather(table: pd.DataFrame) -> pd.DataFrame:
    """Cloud, temperatures and rain that follow the sunshine loosely, so that the richer models are fitted too."""
    random, sun = np.random.default_rng(5), solar_dates(table["lat"].to_numpy(), table["date"].to_numpy())
    cloud, mean, spread, rain = random.normal(size=(4, len(table)))
    clearness, mean = table["radiation_mj"] / sun.extraterrestrial_mj, 0.5 * sun.extraterrestrial_mj - 3 + 3 * mean
    half = (1 + 8 * clearness + spread).clip(0.5)
    return table.assign(
        cloud_oktas=(8 * (1 - table["sunshine_h"] / sun.daylength_h) + cloud).clip(0, 8).round(1),
        tmin_c=(mean - half).round(1),
        tmax_c=(mean + half).round(1),
        precipitation_mm=(8 - 20 * clearness + 4 * rain).clip(0).round(1),
    )


def square_grid(folder: Path, across: int) -> list[object]:
    """The options for exactly `across` × `across` cells, all of them inside the region."""
    path, size = folder / f"square{across}.tif", SIDE_M / across
    corner = rasterio.Affine(size, 0, WEST, 0, -size, SOUTH + SIDE_M)
    rasterio.open(path, "w", "GTiff", across, across, 1, CRS, corner, "uint8", sparse_ok=True, tiled=True).close()
    return ["--like", path]
