"""The clear-sky models tuned to a site and ranked, and the clear periods that the chosen one finds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray, FloatArray
from geosolar.sky import clear_detection
from geosolar.sky.clear_sky_models import CLEAR_MODELS, WITH_TURBIDITY, ClearModel, clear_sky_ghi, turbidity_at
from geosolar.sky.timeline import HIGH_SUN, DayBlock, Site, runs

TUNING_FILE = "tuning.json"

_RANKED_ABOVE = np.sin(np.radians(5))


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """A clear-sky model scaled by α. `turbidity` is Linke's, for each month; `origin` says where it is from."""

    model: str
    alpha: float
    elevation: float = 0
    turbidity: tuple[float, ...] = (3.0,) * 12
    lon: float | None = None
    lat: float | None = None
    origin: str = "given"

    def clear_ghi(self, seconds: FloatArray, cos_zenith: FloatArray, normal_wm2: FloatArray) -> FloatArray:
        """The tuned clear-sky GHI in W/m², at seconds since 1970 UTC."""
        linke = turbidity_at(seconds, self.turbidity) if self.model in WITH_TURBIDITY else np.nan
        model = cast(ClearModel, self.model)
        ghi = clear_sky_ghi(model, cos_zenith, normal_wm2, elevation=self.elevation, turbidity=linke)
        return self.alpha * ghi


PAPER_TUNING = Tuning(model="haurwitz", alpha=0.965, origin="the fixed setting of Natsis, Bais & Meleti")


@dataclass(frozen=True)
class ClearCandidates:
    """The steady stretches of a block's days of one step, with what the models need to know of them."""

    steady: clear_detection.SteadyWindows
    origin_s: float
    step_s: float
    offset_s: FloatArray
    cos_zenith: FloatArray
    normal_wm2: FloatArray
    usable: BoolArray

    @property
    def seconds(self) -> FloatArray:
        return self.origin_s + self.offset_s.astype(float)

    def modelled(self, tuning: Tuning) -> FloatArray:
        return tuning.clear_ghi(self.seconds, self.cos_zenith, self.normal_wm2).astype(np.float32)


def candidates(block: DayBlock, visible: FloatArray) -> Iterator[ClearCandidates]:
    """Lay the block on an even grid of a minute, or of its own step if that is slower."""
    grid_steps = _grid_steps(block.step_s)
    for step in np.unique(grid_steps[~np.isnan(grid_steps)]):
        rows = np.flatnonzero((grid_steps == step)[block.day] & ~np.isnan(block.ghi))
        if len(rows):
            yield _on_grid(block, rows, float(step), visible[rows] == 0)


def _grid_steps(step_s: FloatArray) -> FloatArray:
    """A clock that wanders around a whole number of minutes still has that step."""
    minutes = np.maximum(np.round(step_s / 60), 1) * 60
    return np.where((step_s < 60) | (np.abs(step_s / minutes - 1) < 0.1), minutes, np.round(step_s))


def _on_grid(block: DayBlock, rows: np.ndarray, step: float, hidden: BoolArray) -> ClearCandidates:
    seconds, day, length = block.seconds[rows], block.day[rows], block.length_s[rows]
    origin = np.floor(seconds[0] / step - 1) * step
    # Fast samples fall into the clock's minutes. Others keep their own phase, which a restart can change.
    day_phase = seconds[np.searchsorted(day, np.arange(len(block.step_s))).clip(max=len(day) - 1)] % step
    phase = np.where(block.step_s < 0.9 * step, step / 2, day_phase)[day]
    slot = np.floor((seconds - origin - phase) / step + 0.5).astype(np.int64)
    measured_s = np.bincount(slot, length)
    measured_s[measured_s < step / 2 - 1e-3] = np.nan

    def means(values: FloatArray | BoolArray) -> FloatArray:
        return np.bincount(slot, values * length) / measured_s

    mu = clear_detection.bridged(means(block.cos_zenith[rows]))
    steady = clear_detection.steady_stretches(means(block.ghi[rows]), mu > 0, clear_detection.criteria_for(step))
    kept = steady.position
    return ClearCandidates(
        steady,
        origin_s=float(origin),
        step_s=step,
        offset_s=clear_detection.bridged(means(seconds - origin))[kept].astype(np.float32),
        cos_zenith=mu[kept].astype(np.float32),
        normal_wm2=clear_detection.bridged(means(block.normal_wm2[rows]))[kept].astype(np.float32),
        usable=steady.measured & (means(hidden)[kept] < 0.5),
    )


def rank_models(parts: Sequence[ClearCandidates], site: Site, turbidity: tuple[float, ...]) -> pd.DataFrame:
    """Tune each model by itself, then compare all on the samples that at least half of them call clear."""

    def scaled(model: str, alpha: float) -> Tuning:
        return Tuning(model=model, alpha=alpha, elevation=site.elevation, turbidity=turbidity)

    votes = [np.zeros(len(part.usable), dtype=np.int8) for part in parts]
    steady, usable, rows = [part.steady for part in parts], [part.usable for part in parts], []
    for model in CLEAR_MODELS:
        untuned = [part.modelled(scaled(model, 1)) for part in parts]
        alpha, clear = clear_detection.tune_alpha(steady, untuned, usable, _first_alpha(parts, untuned))
        minutes = 0.0
        for part, vote, found in zip(parts, votes, clear, strict=True):
            vote += found
            minutes += np.count_nonzero(found & part.usable & (part.cos_zenith > HIGH_SUN)) * part.step_s / 60
        rows.append({"model": model, "alpha": alpha if minutes else np.nan, "tuned_on_minutes": minutes})

    common = [
        (vote >= len(CLEAR_MODELS) / 2) & part.usable & (part.cos_zenith > _RANKED_ABOVE)
        for part, vote in zip(parts, votes, strict=True)
    ]
    table = pd.DataFrame(rows)
    errors = [_errors(parts, common, scaled(row.model, row.alpha)) for row in table.itertuples()]
    table = table.join(pd.DataFrame(errors))
    return table.sort_values("rmse_wm2", kind="stable", ignore_index=True)


def _first_alpha(parts: Sequence[ClearCandidates], untuned: Sequence[FloatArray]) -> float:
    """The level of the steady samples that could be clear. From 1, a model that is far off can settle on cloud."""
    ratios = [np.zeros(0, dtype=np.float32)]
    for part, model in zip(parts, untuned, strict=True):
        high = part.usable & (part.cos_zenith > HIGH_SUN)
        ratios.append((part.steady.ghi[high] / model[high])[::10])
    ratio = np.concatenate(ratios)
    likely = ratio[(ratio > 0.75) & (ratio < 1.6)]
    return float(np.median(likely)) if len(likely) else 1.0


def _errors(parts: Sequence[ClearCandidates], common: Sequence[BoolArray], tuning: Tuning) -> dict[str, float]:
    count, total, squares = 0, 0.0, 0.0
    for part, chosen in zip(parts, common, strict=True):
        error = (part.modelled(tuning) - part.steady.ghi)[chosen].astype(float)
        count, total, squares = count + len(error), total + error.sum(), squares + (error**2).sum()
    known = count or np.nan
    return {"rmse_wm2": np.sqrt(squares / known), "bias_wm2": total / known, "compared_on_samples": count}


def clear_periods(parts: Sequence[ClearCandidates], tuning: Tuning, site: Site) -> pd.DataFrame:
    """Each unbroken clear period in daylight: its day, its start in seconds and its length."""
    periods = [pd.DataFrame({"day": np.zeros(0, dtype=np.int64), "start_s": 0.0, "duration_min": 0.0})]
    for part in parts:
        clear = clear_detection.clear_samples(part.steady, part.modelled(tuning)) & (part.cos_zenith > 0)
        seconds = part.seconds
        days = site.day(seconds)
        start, stop = runs(clear, part.steady.position - np.arange(len(clear)) + days)
        begin_s, minutes = seconds[start] - part.step_s / 2, (stop - start) * part.step_s / 60
        periods.append(pd.DataFrame({"day": days[start], "start_s": begin_s, "duration_min": minutes}))
    return pd.concat(periods).sort_values("start_s", ignore_index=True)
