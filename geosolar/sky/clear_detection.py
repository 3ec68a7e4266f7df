"""Clear periods by Reno & Hansen (2016), on series that may have gaps.

One of the five criteria, the steadiness of the measurements, depends on neither the model nor its scale. It
is applied once, and the iteration for each model then sees only the stretches that passed.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.errors import InputError

_LONGEST_BRIDGE = 2
_LEAST_MEASURED = 0.7
_MOST_ITERATIONS = 20


@dataclass(frozen=True)
class Criteria:
    """The window in samples; differences in W/m², and slopes in W/m² a minute."""

    step_min: float
    window: int = 10
    mean: float = 75
    maximum: float = 75
    line_length: tuple[float, float] = (-5, 10)
    slope_spread: float = 0.005
    slope_change: float = 8


def criteria_for(step_s: float) -> Criteria:
    """Reno & Hansen's for minutes; for slower steps those of Jordan & Hansen (2023), as pvlib has them."""
    step = step_s / 60
    if not 1 <= step <= 30:
        raise InputError(f"Clear periods need a step of 60 to 1800 s, not {step_s:g}. Average the data first.")
    if step == 1:
        return Criteria(step)

    def at_step(*values: float) -> float:
        return float(np.interp(step, [1, 5, 15, 30], values))

    return Criteria(
        step,
        window=int(at_step(50, 60, 90, 120) / step),
        maximum=at_step(60, 65, 75, 90),
        line_length=(-45, 80),
        slope_spread=at_step(0.005, 0.01, 0.032, 0.07),
        slope_change=at_step(50, 60, 75, 96),
    )


@dataclass(frozen=True)
class SteadyWindows:
    """The samples of the steady windows, end to end. `opens` marks those with which such a window begins."""

    criteria: Criteria
    position: IntArray
    ghi: FloatArray
    opens: BoolArray
    measured: BoolArray


@dataclass(frozen=True)
class ClearSamples:
    """Which samples are clear, and the factor α that fits the model to them."""

    clear: BoolArray
    alpha: float


def detect_clear(ghi: ArrayLike, model: ArrayLike, step_s: float = 60) -> ClearSamples:
    """Find the clear samples of a series of GHI, and scale a clear-sky model to them (Reno & Hansen 2016).

    Args:
        ghi: Global horizontal irradiance in W/m², evenly spaced in time, with NaN for gaps.
        model: Clear-sky GHI in W/m² at the same times, as `clear_sky_ghi` gives it.
        step_s: The time between samples, 60 to 1800 s. Above 60 s the criteria are Jordan & Hansen's (2023).

    Returns:
        `clear`, True for each clear sample, and `alpha`, the factor that fits `model` to those samples.

    Raises:
        InputError: If the two series differ in length, or the step is out of its range.

    Examples:
        >>> found = detect_clear([760] * 20 + [300, 600] * 5, [800] * 30)
        >>> int(found.clear.sum()), round(found.alpha, 2)
        (20, 0.95)
    """
    ghi, model = np.asarray(ghi, dtype=float), np.asarray(model, dtype=float)
    if ghi.ndim != 1 or ghi.shape != model.shape:
        raise InputError(f"GHI has the shape {ghi.shape} and the model {model.shape}. Give two equal series.")
    steady = steady_stretches(ghi, model > 0, criteria_for(step_s))
    alpha, (found,) = tune_alpha([steady], [bridged(model)[steady.position]], [steady.measured])
    clear = np.zeros(len(ghi), dtype=bool)
    clear[steady.position] = found & steady.measured
    return ClearSamples(clear, alpha)


def bridged(values: FloatArray) -> FloatArray:
    """Gaps of one or two samples closed by a straight line."""
    start, stop = np.flatnonzero(np.diff(np.isnan(values), prepend=False, append=False)).reshape(-1, 2).T
    closed = values.copy()
    for length in range(1, _LONGEST_BRIDGE + 1):
        first = start[(stop - start == length) & (start > 0) & (stop < len(values))]
        slope = (values[first + length] - values[first - 1]) / (length + 1)
        for place in range(length):
            closed[first + place] = values[first - 1] + slope * (place + 1)
    return closed


def steady_stretches(ghi: FloatArray, sun_up: BoolArray, criteria: Criteria) -> SteadyWindows:
    """The windows that are mostly measured, see the sun up, and whose slopes vary little."""
    size, measured, ghi = criteria.window, ~np.isnan(ghi), bridged(ghi)
    opens = np.zeros(len(ghi), dtype=bool)
    if len(ghi) >= size:
        slopes = np.diff(ghi) / criteria.step_min
        squares = _rolling(np.add, slopes**2, size - 1) - _rolling(np.add, slopes, size - 1) ** 2 / (size - 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            spread = np.sqrt(squares.clip(min=0) / (size - 2)) / (_rolling(np.add, ghi, size) / size)
        enough = _rolling(np.add, measured.astype(np.int16), size) >= _LEAST_MEASURED * size - 1e-9
        lit = _rolling(np.logical_or, sun_up, size)
        opens[: len(spread)] = (spread < criteria.slope_spread) & enough & lit
    position = np.flatnonzero(_held(opens, size)).astype(np.int32)
    return SteadyWindows(criteria, position, ghi[position].astype(np.float32), opens[position], measured[position])


def clear_samples(steady: SteadyWindows, model: FloatArray) -> BoolArray:
    """The samples that lie in a window which passes all the criteria against `model`."""
    criteria, size = steady.criteria, steady.criteria.window
    if not len(model):
        return np.zeros(0, dtype=bool)
    rise, model_rise = np.diff(steady.ghi), np.diff(model)
    longer = np.sqrt(rise**2 + criteria.step_min**2) - np.sqrt(model_rise**2 + criteria.step_min**2)
    line_length = _rolling(np.add, longer, size - 1)
    peaks = _rolling(np.maximum, steady.ghi, size) - _rolling(np.maximum, model, size)
    passes = steady.opens.copy()
    passes[: len(peaks)] &= (
        (np.abs(_rolling(np.add, steady.ghi - model, size)) < criteria.mean * size)
        & (np.abs(peaks) < criteria.maximum)
        & (line_length > criteria.line_length[0])
        & (line_length < criteria.line_length[1])
        & _rolling(np.logical_and, np.abs(rise - model_rise) < criteria.slope_change, size - 1)
    )
    return _held(passes, size)


def tune_alpha(
    parts: Sequence[SteadyWindows], models: Sequence[FloatArray], usable: Sequence[BoolArray], alpha: float = 1.0
) -> tuple[float, list[BoolArray]]:
    """Refit α on the clear samples that are `usable` until it is stable to four decimals."""
    for _ in range(_MOST_ITERATIONS):
        clear = [clear_samples(part, alpha * model) for part, model in zip(parts, models, strict=True)]
        product = square = 0.0
        for part, model, found, allowed in zip(parts, models, clear, usable, strict=True):
            modelled = model[found & allowed].astype(float)
            product += float((modelled * part.ghi[found & allowed]).sum())
            square += float((modelled**2).sum())
        previous, alpha = alpha, product / square if square else alpha
        if round(alpha * 1e4) == round(previous * 1e4):
            break
    return alpha, clear


def _rolling(combine: np.ufunc, values: np.ndarray, size: int) -> np.ndarray:
    """`combine` over each run of `size` values."""
    count = len(values) - size + 1
    result = values[:count].copy()
    for shift in range(1, size):
        combine(result, values[shift : shift + count], out=result)
    return result


def _held(opens: BoolArray, size: int) -> BoolArray:
    """The samples inside the windows that begin at `opens`."""
    return _rolling(np.logical_or, np.r_[np.zeros(size - 1, dtype=bool), opens], size)
