"""The quality tests of Long & Shi (2008), and which samples go on after them."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.errors import InputError
from geosolar.sky.sunshine import SUNSHINE_WM2, sunshine_from_dni, sunshine_from_ghi_dhi
from geosolar.sky.timeline import COMPONENTS, HIGH_SUN, DayBlock, repeats, runs

FLAGS = ("untested", "passed", "rare", "impossible", "failed")
UNTESTED, PASSED, RARE, IMPOSSIBLE, FAILED = range(len(FLAGS))
REJECTIONS = ("doubtful", "impossible")
TESTS = (*COMPONENTS, "closure", "diffuse_ratio", "darkness")


@dataclass(frozen=True, kw_only=True)
class QualityLimits:
    """An upper limit is factor · I0 · μ^exponent + offset, in W/m². Infinity switches a limit off."""

    possible_min: float = -4
    ghi_possible_factor: float = 1.5
    ghi_possible_offset: float = 100
    dhi_possible_factor: float = 0.95
    dhi_possible_offset: float = 50
    dni_possible_factor: float = 1
    dni_possible_offset: float = 0
    rare_min: float = -2
    ghi_rare_factor: float = 1.2
    ghi_rare_offset: float = 50
    dhi_rare_factor: float = 0.75
    dhi_rare_offset: float = 30
    dni_rare_factor: float = 0.95
    dni_rare_offset: float = 10
    compare_above: float = 50
    closure_high_sun: float = 0.08
    closure_low_sun: float = 0.15
    diffuse_ratio_high_sun: float = 1.05
    diffuse_ratio_low_sun: float = 1.10
    dark_below: float = 1
    stuck_minutes: float = 90


def adjusted_limits(changes: Mapping[str, float | str] | None) -> QualityLimits:
    """Long & Shi's limits with a site's changes, by name."""
    names = [field.name for field in dataclasses.fields(QualityLimits)]
    numbers = {}
    for name, value in (changes or {}).items():
        if name not in names:
            raise InputError(f'There is no quality limit "{name}". Choose from {", ".join(names)}.')
        numbers[name] = float(pd.to_numeric(value, errors="coerce"))
        if np.isnan(numbers[name]):
            raise InputError(f'The limit {name} is "{value}". Give a number, or inf to switch it off.')
    return QualityLimits(**numbers)


def quality_flags(
    cos_zenith: ArrayLike,
    normal_wm2: ArrayLike,
    *,
    ghi: ArrayLike = np.nan,
    dni: ArrayLike = np.nan,
    dhi: ArrayLike = np.nan,
    limits: Mapping[str, float | str] | None = None,
) -> pd.DataFrame:
    """Test irradiance against the limits and comparisons of Long & Shi (2008).

    Args:
        cos_zenith: Cosine of the solar zenith angle, as `sun_at` gives it.
        normal_wm2: Irradiance above the atmosphere, normal to the beam, in W/m².
        ghi: Global horizontal irradiance in W/m².
        dni: Direct normal irradiance in W/m².
        dhi: Diffuse horizontal irradiance in W/m².
        limits: Changed limits by name, such as `{"ghi_rare_factor": 1.5}`. The manual's page on `sky` lists them.

    Returns:
        A row for each sample. `ghi`, `dni` and `dhi` are "passed", "rare", "impossible" or, where missing, "untested".
        `closure`, `diffuse_ratio` and `darkness` (no GHI with the sun above 10°) are "passed", "failed" or "untested".

    Raises:
        InputError: If a limit has an unknown name, or is not a number.

    Examples:
        >>> quality_flags(0.5, 1361, ghi=[500, 800, 1200])["ghi"].tolist()
        ['passed', 'rare', 'impossible']
    """
    given = (np.atleast_1d(np.asarray(x, dtype=float)) for x in (cos_zenith, normal_wm2, ghi, dni, dhi))
    mu, normal, *components = np.broadcast_arrays(*given)
    codes = flag_codes(mu, normal, dict(zip(COMPONENTS, components, strict=True)), adjusted_limits(limits))
    return pd.DataFrame({test: pd.Categorical.from_codes(codes[test], FLAGS) for test in TESTS})


def flag_codes(
    cos_zenith: FloatArray, normal_wm2: FloatArray, values: Mapping[str, FloatArray], limits: QualityLimits
) -> dict[str, IntArray]:
    """`quality_flags` as positions in FLAGS."""
    mu = cos_zenith.clip(min=0)
    beam = normal_wm2 * mu**0.2
    scales = {"ghi": (beam * mu, beam * mu), "dhi": (beam * mu, beam * mu), "dni": (normal_wm2, beam)}
    codes = {name: _range_test(name, values[name], scales[name], limits) for name in COMPONENTS}

    ghi, dhi = values["ghi"], values["dhi"]
    high, in_reach = cos_zenith > np.cos(np.radians(75)), cos_zenith > np.cos(np.radians(93))
    total = values["dni"] * cos_zenith + dhi
    with np.errstate(divide="ignore", invalid="ignore"):
        closes = np.abs(ghi / total - 1) < np.where(high, limits.closure_high_sun, limits.closure_low_sun)
        most = np.where(high, limits.diffuse_ratio_high_sun, limits.diffuse_ratio_low_sun)
        diffuse_fits = (dhi > 0) & (dhi / ghi < most)
    codes["closure"] = _verdict(in_reach & (total >= limits.compare_above) & ~np.isnan(ghi), closes)
    codes["diffuse_ratio"] = _verdict(in_reach & (ghi >= limits.compare_above) & ~np.isnan(dhi), diffuse_fits)
    # Not one of Long & Shi's: a dead or buried sensor passes all of theirs, and would give dark days.
    codes["darkness"] = _verdict((cos_zenith > HIGH_SUN) & ~np.isnan(ghi), ghi >= limits.dark_below)
    return codes


def _range_test(
    name: str, values: FloatArray, scales: tuple[FloatArray, FloatArray], limits: QualityLimits
) -> IntArray:
    code = np.full(len(values), PASSED, dtype=np.int8)
    for level, flag, scale in (("rare", RARE, scales[1]), ("possible", IMPOSSIBLE, scales[0])):
        factor, offset = (getattr(limits, f"{name}_{level}_{part}") for part in ("factor", "offset"))
        highest = factor * scale + offset if np.isfinite(factor) else factor
        code[(values <= getattr(limits, f"{level}_min")) | (values >= highest)] = flag
    code[np.isnan(values)] = UNTESTED
    return code


def _verdict(tested: BoolArray, passed: BoolArray) -> IntArray:
    return tested * (np.int8(FAILED) + passed * np.int8(PASSED - FAILED))  # UNTESTED is 0


def stuck_codes(block: DayBlock, limits: QualityLimits) -> IntArray:
    """Not one of Long & Shi's: a frozen logger repeats a plausible value, while the sun moves on."""
    tested = (block.cos_zenith > HIGH_SUN) & (block.ghi >= limits.dark_below)
    codes = np.where(tested, PASSED, UNTESTED).astype(np.int8)
    start, stop = runs(tested & repeats(block.ghi), block.day)
    long = block.seconds[stop - 1] - block.seconds[start - 1] >= 60 * limits.stuck_minutes
    for first, last in zip(start[long], stop[long], strict=True):
        # Around noon, and near the poles, a clear sky can be that steady.
        if np.ptp(block.cos_zenith[first:last]) > 0.03:
            codes[first:last] = FAILED
    return codes


def acceptable(block: DayBlock, codes: Mapping[str, IntArray], reject: str) -> dict[str, BoolArray]:
    """The samples of each component that go on.

    A comparison cannot tell which pyranometer is wrong, so it rejects both, unless a component is out of range and so
    explains it. DNI only says whether the sun shines, and a faulty pyrheliometer can miss the sun but not invent it:
    so DNI is rejected where it misses a sun that the other two see, or is as dark as a dead GHI.
    """
    lit = codes["darkness"] != FAILED
    if reject == "impossible":
        possible = {name: (codes[name] == PASSED) | (codes[name] == RARE) for name in COMPONENTS}
        return possible | {"ghi": possible["ghi"] & lit}
    missed = sunshine_from_dni(block.dni) < sunshine_from_ghi_dhi(block.ghi, block.dhi, block.cos_zenith)
    ghi_fine, dni_fine, dhi_fine = (codes[name] == PASSED for name in COMPONENTS)
    ghi_fine &= lit
    unclosed = (codes["closure"] == FAILED) & ghi_fine & dni_fine & dhi_fine
    too_diffuse = (codes["diffuse_ratio"] == FAILED) & ghi_fine & dhi_fine
    return {
        "ghi": ghi_fine & ~unclosed & ~too_diffuse,
        "dni": dni_fine & ~(unclosed & missed) & (lit | (block.dni > SUNSHINE_WM2)),
        "dhi": dhi_fine & ~unclosed & ~too_diffuse,
    }


def screened(block: DayBlock, limits: QualityLimits, reject: str) -> tuple[DayBlock, pd.DataFrame]:
    """The block with only its acceptable values, and the counts of its daylight samples by test and flag."""
    values = {name: getattr(block, name) for name in COMPONENTS}
    codes = flag_codes(block.cos_zenith, block.normal_wm2, values, limits)
    keep = acceptable(block, codes, reject)
    codes["stuck"] = stuck_codes(block, limits)
    if (stuck := codes["stuck"] == FAILED).any():
        keep = {name: keep[name] & ~(stuck & repeats(values[name])) for name in COMPONENTS}
    counted = block.recorded & block.daylight
    rows = [np.bincount(codes[test][counted], minlength=len(FLAGS)) for test in codes]
    counts = pd.DataFrame(rows, index=list(codes), columns=FLAGS)
    counts["accepted"] = [np.count_nonzero(keep[test] & counted) if test in keep else 0 for test in codes]
    # Rejected only for being so bright: likely the strongest enhancement.
    peaks = (codes["ghi"] == RARE) & ~keep["ghi"] & (block.cos_zenith > HIGH_SUN) & (block.ghi > 0)
    counts["lost_peaks"] = (counts.index == "ghi") * np.count_nonzero(peaks & (codes["closure"] != FAILED))
    ghi, dni, dhi = (np.where(keep[name], values[name], np.nan) for name in COMPONENTS)
    return dataclasses.replace(block, ghi=ghi, dni=dni, dhi=dhi), counts
