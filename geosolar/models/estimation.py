"""Each day's clearness index from the best model that its inputs allow, and from that day's pyranometers."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from geosolar.arrays import BoolArray, FloatArray, IntArray
from geosolar.models.guesses import Donors, EstimatedDonors, Guess, guess_rows, improved, joined, values_alone
from geosolar.models.intervals import NORMAL_90, Spread
from geosolar.models.model import HIGHEST_CLEARNESS, Model
from geosolar.models.weather import Weather, numbered
from geosolar.sun.calendar import PERIODS
from geosolar.sun.day import LEAST_EXTRATERRESTRIAL_MJ

_MORE_DONORS = 1.25
_MOST_ROWS_KEPT = 1_500_000
# The darkest days that are measured; the formula alone can reach 0 in heavy rain.
_DARKEST = 0.03
_DRIVERS = ("sunshine", "satellite", "cloudless", "temperature", None)
"""From the one that tells most of the sky to none."""

Judged = dict[tuple[Model, bytes], Donors]
"""What each model has made of some of the measured rows."""


@dataclass(frozen=True, eq=False)
class Estimates:
    """G/G0 by row, NaN where no model applies. `model` points into the list of models, or is −1.

    `low` and `high` bound the 90 % interval. `persistence` has a row for each of `PERIODS`. `erratic` are the
    sites whose pyranometers were not used as neighbours.
    """

    clearness: FloatArray
    low: FloatArray
    high: FloatArray
    deviation: FloatArray
    persistence: FloatArray
    model: IntArray
    corrected: BoolArray
    erratic: set[int] = field(default_factory=set)

    @classmethod
    def unknown(cls, count: int) -> Self:
        clearness, low, high, deviation = np.full((4, count), np.nan)
        persistence = np.zeros((len(PERIODS), count), dtype=np.float32)
        return cls(clearness, low, high, deviation, persistence, np.full(count, -1), np.zeros(count, dtype=bool))

    def among(self, rows: IntArray, count: int) -> Self:
        """As these `rows` of `count` in all."""
        if len(rows) == count:
            return self
        whole = self.unknown(count)
        whole.put(rows, self)
        return whole

    def put(self, rows: IntArray, other: "Estimates") -> None:
        self.erratic.update(other.erratic)
        for name in vars(self).keys() - {"erratic"}:
            getattr(self, name)[..., rows] = getattr(other, name)

    def sources(self, models: Sequence[Model]) -> np.ndarray:
        names = [f"{model.name}{end}" for model in models for end in ("", "+neighbours")]
        return np.array([*names, None, None], dtype=object)[2 * self.model + self.corrected]


def estimate_clearness(
    models: Sequence[Model], weather: Weather, wanted: BoolArray, neighbours: bool = True
) -> Estimates:
    """Estimate the `wanted` rows; `models` come best first. The weather's other sites are the neighbours."""
    rows = np.flatnonzero(wanted)
    return estimate_rows(models, weather, rows, neighbours).among(rows, len(weather))


def estimate_rows(
    models: Sequence[Model], weather: Weather, rows: IntArray, neighbours: bool = True, judged: Judged | None = None
) -> Estimates:
    """As `estimate_clearness`, with a result for these `rows` alone, which are in rising order.

    Calls whose weathers have the same measured rows save time by sharing `judged`.
    """
    estimator = _Estimator(models, weather, {} if judged is None else judged)
    owner, guess = estimator.best_guesses(rows, neighbours)
    if neighbours:
        estimator.add_estimates_of_others(rows, owner, guess)
    result = Estimates.unknown(len(rows))
    for index in np.flatnonzero(np.bincount(owner + 1)[1:]).tolist():
        served = np.flatnonzero(owner == index)
        targets = weather.take(rows[served], ())
        _record(result, served, guess[served], models[index], index, targets)
    return replace(result, erratic=estimator.erratic)


@dataclass(frozen=True, eq=False)
class _Estimator:
    models: Sequence[Model]
    weather: Weather
    judged: Judged
    erratic: set[int] = field(default_factory=set)

    @cached_property
    def _measured(self) -> BoolArray:
        return ~np.isnan(self.weather.clearness) & ~self.weather.monthly

    @cached_property
    def _date(self) -> IntArray:
        return self.weather.day - self.weather.day.min()

    def _on_same_day(self, donors: BoolArray, rows: IntArray) -> IntArray:
        """How many of the donors each of the rows has."""
        return np.bincount(self._date[donors], minlength=self._date.max() + 1)[self._date[rows]]

    def _usable(self, model: Model) -> BoolArray:
        return self.weather.knows(model.recipe.needs) & model.recipe.serves(self.weather.monthly)

    def _donors(self, model: Model) -> BoolArray:
        return np.zeros_like(self._measured) if model.recipe.is_line else self._usable(model) & self._measured

    def _at_sites_of(self, donors: BoolArray, rows: IntArray) -> BoolArray:
        site = self.weather.site
        return np.bincount(site[donors], minlength=len(self.weather.sites))[site[rows]] > 0

    def best_guesses(self, wanted: IntArray, neighbours: bool) -> tuple[IntArray, Guess]:
        """Each row's model, or −1, and its guess from the row's own inputs and that day's pyranometers.

        A poorer model gets its turn on a row if clearly more pyranometers have its inputs that day. Which one wins
        never depends on the value of the row's own sunshine or cloud, so the estimate still rises with them.
        """
        scores = np.array([model.score for model in self.models])
        neighbours = neighbours and bool(self._measured.any())
        most_donors = self._on_same_day(self._measured, wanted) if neighbours else 0
        donors_seen, least_error = np.zeros(len(wanted), dtype=np.int32), np.full(len(wanted), np.inf)
        first_model, best_model = np.full((2, len(wanted)), -1)
        first, best = (Guess(*np.empty((5, len(wanted)))) for _ in range(2))
        undecided: IntArray = np.arange(len(wanted))
        for index, model in enumerate(self.models):
            if not len(undecided):
                break
            usable = self._usable(model)
            if not len(rows := undecided[usable[wanted[undecided]]]):
                continue
            donors = self._donors(model)
            count = self._on_same_day(donors, wanted[rows]) if neighbours else np.zeros(len(rows), dtype=int)
            its_turn = (first_model[rows] < 0) | (count > _MORE_DONORS * donors_seen[rows])
            if not len(rows := rows[its_turn]):
                continue
            donors_seen[rows], new = count[its_turn], first_model[rows] < 0
            guess = self._guess(model, wanted[rows], donors, neighbours)
            first_model[rows[new]], first[rows[new]] = index, guess[new]
            owner = np.full(len(rows), index)
            if model.recipe.driver not in ("sunshine", "satellite", "cloudless"):
                both = scores[first_model[rows]] < model.score
                owner[both] = first_model[rows[both]]
                guess[both] = joined(first[rows[both]], guess[both], (scores[owner[both]] / model.score) ** 2)
            error = scores[owner] ** 2 * guess.share
            better = new | ((error < 0.9 * least_error[rows]) & (guess.share < 1))
            least_error[rows[better]] = error[better]
            best_model[rows[better]], best[rows[better]] = owner[better], guess[better]
            undecided = np.flatnonzero((first_model < 0) | (most_donors > _MORE_DONORS * donors_seen))
        return best_model, best

    def _judged(self, model: Model, donors: BoolArray) -> Donors:
        if (key := (model, np.packbits(donors).tobytes())) in self.judged:
            return self.judged[key]
        found = Donors.measured(model, self.weather, np.flatnonzero(donors))
        if sum(len(each.rows) for each in (found, *self.judged.values())) < _MOST_ROWS_KEPT:
            self.judged[key] = found
        return found

    def _guess(self, model: Model, rows: IntArray, donors: BoolArray, neighbours: bool) -> Guess:
        if not neighbours and not self._at_sites_of(donors, rows).any():
            donors = np.zeros_like(donors)
        return guess_rows(model, self.weather, rows, self._judged(model, donors), self.erratic if neighbours else None)

    def _values(self, model: Model, rows: IntArray) -> FloatArray:
        """From the rows' own inputs, with the gain of the site's own pyranometer if it has one."""
        values, donors = values_alone(model, self.weather.take(rows, model.recipe.needs)), self._donors(model)
        if self._at_sites_of(donors, rows).any():
            values *= self._judged(model, donors).gain[self.weather.site[rows]]
        return values

    def add_estimates_of_others(self, wanted: IntArray, owner: IntArray, best: Guess) -> None:
        """Improve `best` by the stations that have no pyranometer, but a better driver than the row's own.

        The day's departure from the climatology is kriged with their estimates and without. What they add to the
        precision there, they add to that of the row's guess.
        """
        models, weather = self.models, self.weather
        plain = next((model for model in models if not model.recipe.driver), None)
        if not plain or not len(wanted):
            return
        scores = np.array([model.score for model in models] + [np.nan])
        daily = ~weather.monthly & (weather.extraterrestrial_mj >= LEAST_EXTRATERRESTRIAL_MJ)
        weakness = np.array([_DRIVERS.index(model.recipe.driver) for model in models] + [0])[owner] * daily[wanted]
        near = weakness.any() and plain.calibration and plain.calibration.neighbours
        if not near or not near.from_estimates:
            return
        measured = daily & self._measured
        known_share, source, unknown = np.zeros(len(weather)), np.full(len(weather), -1, np.int16), daily & ~measured
        known = np.full(len(weather), np.nan)

        def estimates(rows: IntArray) -> FloatArray:
            new = rows[np.isnan(known[rows])]
            for index in np.unique(source[new]):
                own = new[source[new] == index]
                known[own] = self._values(models[index], own).clip(_DARKEST, HIGHEST_CLEARNESS)
            return known[rows]

        for weaker, driver in enumerate(_DRIVERS[: weakness.max()], start=1):
            for index, model in enumerate(models):
                # The adjacent days would add little beside the distance, and take most of the time.
                if model.recipe.driver == driver and not model.recipe.needs_series and model.score < 0.99 * plain.score:
                    rows = np.flatnonzero(unknown & self._usable(model))
                    known_share[rows], source[rows], unknown[rows] = 1 - (model.score / plain.score) ** 2, index, False
            weak = np.flatnonzero((weakness == weaker) & (scores[owner] > 0))
            rows = np.extract(self._on_same_day(known_share > 0, wanted[weak]) > 0, weak)
            if not len(rows):
                continue
            donors, others = self._judged(plain, measured), np.flatnonzero(known_share)
            without = guess_rows(plain, weather, wanted[rows], donors, self.erratic)
            estimated = EstimatedDonors(others, known_share[others], estimates)
            every = guess_rows(plain, weather, wanted[rows], donors, self.erratic, estimated)
            gained = every.share < 0.98 * without.share
            ratio = (scores[owner[rows[gained]]] / plain.score) ** 2
            best[rows[gained]] = improved(best[rows[gained]], without[gained], every[gained], ratio)


def _record(result: Estimates, rows: IntArray, guess: Guess, model: Model, index: int, targets: Weather) -> None:
    value = guess.value.clip(
        0 if model.recipe.is_line else _DARKEST, model.ceiling(targets.sites.elevation)[targets.site]
    )
    corrected = guess.share < 1
    result.clearness[rows], result.model[rows], result.corrected[rows] = value, index, corrected
    calibration = model.calibration
    if calibration is None:
        return
    variance = guess.daily * guess.share + guess.of_site
    foreign: FloatArray = np.zeros(len(rows))
    if model.familiar:
        sites, site = numbered(targets.site)
        foreign = model.score * model.familiar.lasting_error(targets.sites[sites])[site]
    for helped in (False, True):
        if not (chosen := corrected == helped).any():
            continue
        spread = calibration.neighbours.spread if helped and calibration.neighbours else calibration.spread
        deviation, low, high = _interval(variance[chosen], spread, targets.monthly[chosen], calibration.monthly)
        # Another climate's bias lasts, so it widens a sum's interval more than a day's.
        wider = np.sqrt(1 + (foreign[chosen] / np.maximum(deviation, 1e-9)) ** 2)
        result.deviation[rows[chosen]] = deviation * wider
        result.low[rows[chosen]] = np.maximum(value[chosen] + low * wider, 0)
        result.high[rows[chosen]] = np.minimum(value[chosen] + high * wider, 1)
        passing = np.array([[1 - spread.persistence[per]] for per in PERIODS])
        result.persistence[:, rows[chosen]] = 1 - passing / np.nan_to_num(wider, nan=1) ** 2


def _interval(
    variance: FloatArray, spread: Spread, monthly: BoolArray, fitted_on_months: bool
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The standard deviation, and the distances to the interval's ends. Monthly means tell nothing of a day's."""
    root = np.sqrt(variance)
    if fitted_on_months:
        root = np.where(monthly, root, np.nan)
        return root, -NORMAL_90 * root, NORMAL_90 * root
    lasting = spread.persistence["month"]
    deviation = root * spread.scale * np.where(monthly, np.sqrt(lasting + (1 - lasting) / 30), 1)
    low = np.where(monthly, -NORMAL_90 * deviation, spread.low * root)
    return deviation, low, np.where(monthly, NORMAL_90 * deviation, spread.high * root)
