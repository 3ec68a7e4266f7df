"""The unit of a sum in a table with several rows a day: an amount in each step, or a rate."""

import re
from dataclasses import replace
from fractions import Fraction

import numpy as np

from geosolar.arrays import FloatArray
from geosolar.readers.daily.subdaily.step_values import HOUR_S, LONGEST_STEP_S, Steps
from geosolar.readers.daily.value_columns import UnreadableColumn, ValueColumn, require_no_doubt
from geosolar.sky.timeline import DAY_S
from geosolar.sun.calendar import day_of_year
from geosolar.sun.day import ASTRONOMIES
from geosolar.units import find_unit, fold, unit_named
from geosolar.variables import Unit

_MJ_A_DAY_PER_WM2 = 0.0864
_PER_HOUR = re.compile(r"(.+?)(?:\s*(?:/|per )\s*(?:h|hr|hour|hora)|[ .*·]+h(?:r|our)?\^?[-−]1)")
_IRRADIANCE = re.compile(r"(?i)irradian|^shortwave_radiation$|^(ghi|cglo|sw_?(in|down))(?![a-z])")
"""Names of a power, not of an energy."""
_RADIATION_UNITS = ("W/m2", "kW/m2", "Wh/m2", "kJ/m2", "J/cm2", "MJ/m2", "kWh/m2", "J/m2")
_SUNSHINE_UNITS: tuple[str, ...] = ("hours", "minutes", "seconds", "0.1 hours", "fraction", "percent")
_MOST_A_DAY = {"radiation": 1800 * _MJ_A_DAY_PER_WM2, "sunshine": 24 * 1.25}
"""The highest rate of one step, in the tidy unit. Sunshine is often rounded up."""
_PHOTONS_AT_NOON = (1500, 2600)
"""What a quantum sensor reaches, in µmol/m2/s. Its column is often called radiation too."""
_MOST_RAIN_MM = 400
"""In an hour; the record grows with the square root of the time."""


def is_rate(unit: Unit) -> bool:
    return unit.per == "day"


def step_unit(column: ValueColumn, unit: Unit | None, steps: Steps, lat: float, notes: list[str]) -> Unit:
    """Its factor gives the tidy unit: the amount in a step, or for a rate the amount in a day."""
    kind = _kind(column)
    if unit is None and (hourly := _PER_HOUR.fullmatch(fold(column.match.remark))):
        amount = find_unit(kind, hourly[1])
        if amount and not amount.per:
            return replace(amount, name=f"{amount.name}/h", factor=amount.factor * 24, per="day")
    if unit is None and column.match.remark:
        raise UnreadableColumn(f'"{column.match.remark}" is not a known unit. Add --unit {column.variable}=UNIT.')
    if unit is None:
        require_no_doubt(column)
        unit = unit_named(kind, _only_unit(column, steps, lat))
        flag = f"--unit {column.variable}=UNIT"
        notes.append(f'"{column.match.header}" has no unit and was read as {unit.name}; {flag} sets another.')
    if unit.per == "month" or unit.sexagesimal or (unit.relative and kind != "sunshine"):
        raise UnreadableColumn(f"{unit.name} is no unit for several rows a day. Add --unit {column.variable}=UNIT.")
    return _of_step(unit)


def _kind(column: ValueColumn) -> str:
    return "radiation" if column.variable == "satellite" else column.variable


def _of_step(unit: Unit) -> Unit:
    """Relative sunshine is here the share of its step."""
    return replace(unit, factor=unit.factor * Fraction(24), relative=False) if unit.relative else unit


def _rates(steps: Steps, unit: Unit) -> FloatArray:
    return unit.apply(steps.values) * (1 if is_rate(unit) else DAY_S / steps.row_step_s)


def _only_unit(column: ValueColumn, steps: Steps, lat: float) -> str:
    """The unit in which the brightest steps are those of a clear noon, if there is just one."""
    kind = _kind(column)
    if kind == "precipitation" or not (steps.values > 0).any():
        return {"precipitation": "mm", "radiation": "W/m2", "sunshine": "hours"}[kind]
    if kind == "sunshine":
        names, full, (least, most) = _SUNSHINE_UNITS, np.full(len(steps.days), 24.0), (0.9, 1.05)
    else:
        names, (full, least, most) = _RADIATION_UNITS, _noon_radiation(steps, lat)
    peaks = {}
    for name in names:
        shares = _rates(steps, _of_step(unit_named(kind, name))) / full
        peaks[name] = float(np.quantile(shares[shares > 0], 0.99, method="higher"))
    fitting = [name for name, peak in peaks.items() if least <= peak <= most]
    if "W/m2" in fitting and _IRRADIANCE.search(column.match.header):
        return "W/m2"
    if kind == "radiation" and _PHOTONS_AT_NOON[0] < np.nanquantile(steps.values, 0.995) < _PHOTONS_AT_NOON[1]:
        fitting.append("µmol/m2/s of PAR, which is not global radiation")
    elif fitting and np.ptp([peaks[name] for name in fitting]) < 0.01:
        return fitting[0]
    raise UnreadableColumn(
        f"there is no unit, and the rows reach {steps.values.max():g}. "
        + (f"By their size they could be {' or '.join(fitting)}. " if fitting else "")
        + f"Add --unit {column.variable}=UNIT with the unit of one row, such as {', '.join(names[:5])}."
    )


def _noon_radiation(steps: Steps, lat: float) -> tuple[FloatArray, float, float]:
    """The rate above the atmosphere at noon, and the shares of it between which a record's brightest steps lie."""
    formulas, days = ASTRONOMIES["fao56"], len(steps.step_s)
    overhead = np.full(len(steps.days), formulas.solar_constant_wm2 * _MJ_A_DAY_PER_WM2)
    if np.isnan(lat):
        return overhead, 0.45 if days >= 300 else 0.05, 1.1
    declination = formulas.declination_rad(day_of_year(steps.days.astype("datetime64[D]")).astype(float))
    return overhead * np.cos(np.radians(lat) - declination).clip(min=0.1), 0.45 if days >= 20 else 0.1, 1.15


def in_step_unit(column: ValueColumn, steps: Steps, unit: Unit) -> FloatArray:
    """NaN for what no step can hold, such as 9999. A pyranometer's offset at night is 0."""
    kind, values = _kind(column), unit.apply(steps.values)
    rates = _rates(steps, unit)
    if kind == "precipitation":
        hours = steps.row_step_s / HOUR_S
        wrong = (values < 0) | (rates * hours / 24 > _MOST_RAIN_MM * np.sqrt(hours)) | (steps.values == 999.9)
    else:
        # At fixed terms the intervals differ.
        most = _MOST_A_DAY[kind] * np.where(steps.row_step_s > LONGEST_STEP_S, 2, 1)
        wrong = (rates > most) | (rates < -0.03 * most)
    too_high = wrong & (values > 0)
    if len(np.unique(values[too_high])) > 3 and too_high.sum() > 0.05 * (values > 0).sum():
        raise UnreadableColumn(
            f"the rows reach {steps.values[too_high].max():g}, which is too much for {unit.name} in "
            f"{duration_text(float(np.median(steps.row_step_s)))}. Add --unit {column.variable}=UNIT."
        )
    return np.where(wrong, np.nan, values.clip(min=0))


def duration_text(seconds: float) -> str:
    if seconds >= 0.99 * HOUR_S:
        return f"{seconds / HOUR_S:.2g} h"
    return f"{seconds / 60:.2g} min" if seconds >= 59 else f"{seconds:.2g} s"
