"""The test that a model must pass: a lower error at stations left out than the best one with fewer inputs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from geosolar.arrays import BoolArray, FloatArray
from geosolar.models.calibration import calibrate
from geosolar.models.model import HIGHEST_CLEARNESS, Model
from geosolar.models.prior import (
    FEWEST_TO_COMPARE,
    borrowed_calibration,
)
from geosolar.models.regional_fit import Fit
from geosolar.models.weather import Weather

_LEAST_GAIN, _CLEAR_GAIN = 0.005, 0.7
_OF_READY_SCORE = 0.95
_CLEAR_SKY_PER_M = 2e-5  # FAO-56, equation 37
# For a day that has nothing else, these need no rival.
_LAST_RESORTS = ("climatology", "temperature")


@dataclass(frozen=True, eq=False)
class Entry:
    """A fit, with its squared error in MJ/m² on each row of the sample when that row's site is left out."""

    fit: Fit
    mask: BoolArray
    squares: FloatArray

    @classmethod
    def of(cls, fit: Fit) -> "Entry":
        errors, mask = fit.errors(fit.without) * fit.sums.sample.weather.extraterrestrial_mj, fit.mask
        return cls(fit, mask, np.where(mask, errors * errors, 0))

    @property
    def rmse(self) -> float:
        """Of G/G0."""
        top = self.fit.sums.sample.weather.extraterrestrial_mj
        return float(np.sqrt(self.squares.sum() / ((top * self.mask) @ top)))

    def error_ratio(self, rival: "Entry") -> float:
        """Mean RMSE over stations as a ratio to the rival's, on the same days; NaN if that proves nothing.

        It takes two stations, half as many as the rival has, and a win at half of them.
        """
        common, by_run = self.mask & rival.mask, self.fit.sums.sample.by_run
        days = by_run(common)
        ours, theirs = (np.sqrt(by_run(each.squares * common)[days > 0] / days[days > 0]) for each in (self, rival))
        if len(ours) < max(2, len(rival.fit.surface.stations) / 2) or np.mean(ours < theirs) < 0.5:
            return np.nan
        return float(ours.mean() / theirs.mean())


class Contest:
    """The models that have entered so far on one set of `training` sites, by name."""

    def __init__(self, sample: Weather, training: BoolArray, has_starts: bool) -> None:
        self.training, self._free_words = training, {"height"} if has_starts else set()
        self._clear_sky, self._by_height = clear_sky_limits(sample, training[sample.site])
        self.entries: dict[str, Entry] = {}
        self.models: dict[str, Model] = {}

    def add_line(self, line: Model, fit: Fit | None) -> None:
        self.models[line.name] = line
        if fit:
            entry = self.entries[line.name] = Entry.of(fit)
            self.models[line.name] = _model(fit, HIGHEST_CLEARNESS, None, entry.rmse)

    def admits(self, fit: Fit, start: Model | None) -> bool:
        entry = Entry.of(fit)
        if start and len(fit.surface.stations) < FEWEST_TO_COMPARE:
            model = _untested(fit, start)
        elif (score := self._score_if_better(entry, start is not None)) is not None:
            model = _model(fit, self._clear_sky, self._by_height, score)
        else:
            return False
        self.entries[model.name], self.models[model.name] = entry, _started_from(start, model) if start else model
        return True

    def _score_if_better(self, entry: Entry, has_start: bool) -> float | None:
        recipe, models = entry.fit.recipe, self.models
        if recipe.name.removesuffix("+height" if has_start else "") in _LAST_RESORTS:
            return entry.rmse
        if recipe.name == "satellite" and len(entry.fit.surface.stations) == 1 and "climatology" in models:
            # No station can be left out, so the gain must be beyond doubt.
            return entry.rmse if entry.rmse < _CLEAR_GAIN * models["climatology"].score else None
        offered = recipe.words | self._free_words
        if not (poorer := [models[name] for name in self.entries if models[name].recipe.words <= offered]):
            return None
        rival = min(poorer, key=lambda model: model.score)
        score = entry.error_ratio(self.entries[rival.name]) * rival.score
        return score if score < (1 - _LEAST_GAIN) * rival.score else None


def _model(fit: Fit, clear_sky: float, by_height: Sequence[float] | None, score: float) -> Model:
    return Model(
        fit.recipe, fit.surface, fit.regional, fit.limits, clear_sky, score, lambda: calibrate(fit.trial()), by_height
    )


def _untested(fit: Fit, start: Model) -> Model:
    """With no stations to leave out, the errors and the clear-sky limit are the ready model's."""
    own = _model(fit, start.clear_sky, start.clear_sky_by_height, _OF_READY_SCORE * start.score)
    return replace(own, calibrate=lambda: borrowed_calibration(fit.trial(), start))


def clear_sky_limits(sample: Weather, among: BoolArray | bool = True) -> tuple[float, list[float] | None]:
    """The clearness that one day in a thousand passes; and the same by height, if the stations' are known."""
    rows = among & (sample.extraterrestrial_mj > 5)
    if not rows.any():
        return 0.75, None
    clearness, elevation = sample.clearness[rows], sample.sites.elevation[sample.site[rows]]
    anywhere = float(np.clip(np.quantile(clearness, 0.999), 0.75, HIGHEST_CLEARNESS))
    if np.isnan(elevation).mean() > 0.5:
        return anywhere, None
    return anywhere, [float(np.nanquantile(clearness - _CLEAR_SKY_PER_M * elevation, 0.999)), _CLEAR_SKY_PER_M]


def _started_from(start: Model, model: Model) -> Model:
    """It holds wherever the ready model did, and at its own stations."""
    assert start.familiar is not None
    limits = {
        name: [min(low, start.limits[name][0]), max(high, start.limits[name][1])]
        for name, (low, high) in model.limits.items()
    }
    own = model.surface
    return replace(model, limits=limits, familiar=start.familiar.including(own.lon, own.lat, own.elevation))
