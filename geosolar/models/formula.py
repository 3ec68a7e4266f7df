"""The one formula behind every radiation model, and the recipes that choose its terms.

    G/G0 = (a + Σ α z) + (b + Σ β z) · s + (Σ γ z) · (√s − s)

s, from 0 to 1, is the model's driver: relative sunshine, a satellite's clearness, the cloudless share of the sky, or
the temperature range. The z are its terms. a and b belong to the site and are kriged; α, β and γ serve the region.
This is a parabola in √s. Where it would fall as s rises, it is held level at its turning point.
The straight line is the case without terms.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, reduce

import numpy as np

from geosolar.arrays import BoolArray, FloatArray
from geosolar.models.predictors import BY_NAME, COMBINATIONS
from geosolar.models.weather import Weather


@dataclass(frozen=True)
class Recipe:
    """A model's name, the factor that is its s (none for the climatology), and its terms."""

    name: str
    driver: str | None
    terms: tuple[str, ...]

    @classmethod
    @cache
    def named(cls, name: str) -> "Recipe":
        """From a name such as "sunshine+temperature+rain": the driver, then further inputs."""
        first, *others = name.split("+")
        driving = BY_NAME.get(first)
        used = [BY_NAME[word] for word in ("date", *others)] + ([driving] if driving else [])
        offered = {"1", *(factor for predictor in used for factor in predictor.factors)}
        offered -= {driving.same_as_driver} if driving else set()
        terms = [term for predictor in used for term in predictor.terms.split() if offered.issuperset(term.split("*"))]
        return cls(name, driving.driver if driving else None, tuple(terms))

    @classmethod
    def of_line(cls, line: str) -> "Recipe":
        return cls(f"angstrom_{line}", BY_NAME[line].driver, ())

    @property
    def is_line(self) -> bool:
        return not self.terms

    @property
    def bracket_count(self) -> int:
        """α, β and γ; without a driver, α alone."""
        return 3 if self.driver else 1

    def serves(self, monthly: BoolArray) -> BoolArray:
        """By row: a line serves days and monthly means, and any other model only the kind that it was fitted on."""
        return np.ones_like(monthly) if self.is_line else monthly if "monthly" in self.words else ~monthly

    @cached_property
    def factors(self) -> frozenset[str]:
        """The factors in the terms."""
        return frozenset(name for term in self.terms for name in term.split("*")) - {"1"}

    @cached_property
    def needs(self) -> frozenset[str]:
        """The factors of the terms, and the driver."""
        return self.factors | ({self.driver} if self.driver else set())

    @cached_property
    def words(self) -> frozenset[str]:
        """The predictors in the name."""
        return frozenset(self.name.removeprefix("angstrom_").split("+")) - {"climatology"}

    @property
    def needs_series(self) -> bool:
        return any(BY_NAME[word].needs_series for word in self.words if word in BY_NAME)

    @cached_property
    def inputs(self) -> frozenset[str]:
        """Those of `words` that a row must have observed on its day."""
        return frozenset(word for word in self.words if word in BY_NAME and BY_NAME[word].is_daily)


_RICHEST = [each for each in COMBINATIONS if each.startswith("temperature+rain+")]
# Poorer recipes come first, since a richer one must beat them.
RECIPES = tuple(
    Recipe.named(name.rstrip("+"))
    for name in (
        "climatology",
        *(each for each in COMBINATIONS if each.startswith("temperature")),
        *(f"{driver}+{each}" for driver in ("cloud", "sunshine") for each in COMBINATIONS),
        *(f"sunshine+cloud+{each}" for each in ("", *_RICHEST)),
        *(f"{first}+{each}" for first in ("satellite", "sunshine+satellite") for each in COMBINATIONS),
        *(f"satellite+cloud+{each}" for each in ("", *_RICHEST)),
    )
)

Limits = Mapping[str, Sequence[float]]


def term_values(terms: Sequence[str], weather: Weather, limits: Limits | None = None) -> FloatArray:
    """A row for each term. A factor is held within `limits`, the range that the model was fitted on."""
    values = np.empty((len(terms), len(weather)), dtype=np.float32)
    held = {name: weather.factors[name].clip(low, high) for name, (low, high) in (limits or {}).items()}
    for row, term in zip(values, terms, strict=True):
        first, *others = (1 if name == "1" else held.get(name, weather.factors[name]) for name in term.split("*"))
        np.multiply(first, reduce(np.multiply, others) if others else 1, out=row)
    return values


def curves(recipe: Recipe, weather: Weather) -> FloatArray:
    """What the three brackets multiply: 1, s and √s − s."""
    ones, s, bow = shapes = np.empty((3, len(weather)))
    ones[:], s[:] = 1, weather.factors[recipe.driver] if recipe.driver else 0
    np.subtract(np.sqrt(s.clip(0, 1, out=s), out=bow), s, out=bow)
    return shapes


def clearness(brackets: FloatArray, curves: FloatArray) -> FloatArray:
    """G/G0 from the values of the three brackets; it never falls as s rises."""
    level, rise, bow = brackets
    at_start, at_end = bow, 2 * rise - bow  # the slopes against √s
    root = curves[1] + curves[2]
    if len(odd := np.flatnonzero((at_start < 0) | (at_end < 0))):
        start, end = at_start[odd], at_end[odd]
        turn = np.clip(start / np.where(start == end, 1, start - end), 0, 1)
        rising = np.where(start < 0, np.maximum(root[odd], turn), np.minimum(root[odd], turn))
        root[odd] = np.where((start < 0) & (end <= 0), 0.5, rising)
    return level + root * (bow + (rise - bow) * root)
