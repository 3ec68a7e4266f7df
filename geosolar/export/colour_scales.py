"""Colour scales: the range, steps and colours with which figures, QGIS and the report all show a layer."""

import math
from dataclasses import dataclass, replace

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.geo.grid import round_steps

# Stops of matplotlib's perceptually uniform colour maps (CC0). They are a fifth paler and lack their darkest
# ends, which would swallow contours and labels.
RAMPS = {
    "viridis": "#6a5f9a #6177a3 #578da5 #4fa1a4 #4cb69f #64c990 #91da76 #c8e553 #feec50",
    "inferno": "#88458b #a44f87 #bf5a7c #d9696b #ec7f58 #f89b41 #fdbb3f #f8de68 #f7faa8",
    "cividis": "#50638b #6a7289 #7e818b #919191 #a5a193 #bab28f #d1c486 #e8d776 #feed5f",
    "magma_r": "#fdf3c1 #fed4a4 #feb58c #fb967e #f07a7f #da678c #bf5d96 #a3549a #894a9a",
}
_MOST_STEPS = 12


@dataclass(frozen=True)
class Scale:
    """`steps` equal steps from `first` × `step` upwards, in the colours of `ramp`.

    At an open end a few cells lie beyond it, and get its colour.
    """

    first: int
    steps: int
    step: float
    ramp: str
    open_below: bool = False
    open_above: bool = False

    @classmethod
    def covering(cls, low: float, high: float, ramp: str, least_span: float = 0.0, least_step: float = 0.0) -> "Scale":
        """Round steps over `low` to `high`, widened to `least_span`, but not across zero."""
        least_span = max(least_span, 1e-4 * max(abs(low), abs(high))) or float(low == high)
        if high - low < least_span:
            start = (low + high - least_span) / 2
            start = max(start, 0) if low >= 0 else start
            low, high = start, start + least_span
        step = round_above(max((high - low) / _MOST_STEPS, least_step))
        # Float32 cells miss a round value by a hair, which must not cost a step.
        first, last = math.floor(low / step + 1e-3), math.ceil(high / step - 1e-3)
        return cls(first, max(last - first, 1), step, ramp)

    def opened_to(self, least: float, most: float) -> "Scale":
        """With an open end where the cells, from `least` to `most`, reach beyond it."""
        margin = 1e-3 * self.step
        return replace(self, open_below=least < self.low - margin, open_above=most > self.high + margin)

    @property
    def decimals(self) -> int:
        return max(0, -math.floor(math.log10(self.step) + 1e-9))

    @property
    def levels(self) -> FloatArray:
        return np.round((self.first + np.arange(self.steps + 1)) * self.step, self.decimals)

    @property
    def low(self) -> float:
        return float(self.levels[0])

    @property
    def high(self) -> float:
        return float(self.levels[-1])

    @property
    def stops(self) -> list[str]:
        return RAMPS[self.ramp].split()

    def colours(self, shares: FloatArray) -> np.ndarray:
        """A row of red, green and blue, 0 to 255, for each share of the way from `low` to `high`."""
        channels = np.array([list(bytes.fromhex(stop[1:])) for stop in self.stops]).T
        places = np.linspace(0, 1, channels.shape[1])
        return np.column_stack([np.interp(shares, places, channel) for channel in channels]).round().astype(np.uint8)

    def level_texts(self) -> list[str]:
        """An open end says so."""
        first, *middle, last = map(self.text, self.levels)
        return ["≤" * self.open_below + first, *middle, "≥" * self.open_above + last]

    def text(self, value: float, more_decimals: int = 0) -> str:
        return f"{value:z.{self.decimals + more_decimals}f}".replace("-", "−")


def round_above(size: float) -> float:
    """The least of 1, 2 and 5 times a power of ten that is not below `size`."""
    return next(step for step in round_steps(size) if step >= size * (1 - 1e-6))


def significant(value: float, digits: int = 2) -> str:
    """A number with so many significant digits, and no exponent unless it would be very long."""
    if value and not 1e-7 < abs(value) < 1e9:
        return f"{value:.{digits - 1}e}".replace("-", "−")
    decimals = digits - 1 - math.floor(math.log10(abs(value))) if value else 0
    return f"{value:z.{max(decimals, 0)}f}".replace("-", "−")
