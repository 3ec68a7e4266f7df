"""The variables of a record, with their names, units and limits. Readers, screening and models look them up here."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:  # arrays.py loads pandas
    from geosolar.arrays import FloatArray

LOWEST_M, HIGHEST_M = -500, 9000

MJ_PER_KWH = 3.6
SLOW_STEP_S = 180
"""From this step on, mean irradiance gives clearly too much sunshine; docs/sky.md has the figures."""


@dataclass(frozen=True)
class Unit:
    name: str
    factor: Fraction
    """To the tidy unit, after adding `offset`."""
    offset: float = 0
    per: str | None = None
    """"day" or "month", where the unit says so."""
    relative: bool = False
    """Whether the result is still to be multiplied by the day length in hours, as relative sunshine is."""
    sexagesimal: bool = False
    """Whether 7.30 or 730 stands for 7:30."""

    def apply(self, values: Any) -> Any:
        if self.offset:
            values = values + self.offset
        # Dividing last gives 0.3 rather than 0.30000000000000004.
        return values if self.factor == 1 else values * self.factor.numerator / self.factor.denominator


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    """Its role, as in `--column NAME=HEADER`. A header of this name, or of `column`'s, is recognised."""
    column: str
    """In a tidy frame. It ends in the tidy unit."""
    label: str
    limits: tuple[float, float]
    """What is physically possible on a day, in the tidy unit."""
    units: Mapping[str, Unit]
    """By spelling. The first is the tidy unit."""
    at_stations: tuple[float, float] | None = None
    """Narrower limits, beyond which a station's value is a fault or a marker."""
    summed: bool = False
    """Whether a monthly table may give it as a total."""
    essential: bool = False
    """Radiation, sunshine and cloud: a fault in one of them is an error, and one in the weather a warning."""
    ceiling: float | None = None
    """The upper limit with an allowance for rounding. Larger numbers are in another unit, or are monthly totals."""
    common_units: tuple[str, ...] = ()
    """Those that are tried, and suggested, when the values do not fit the unit they were read in."""

    @property
    def highest(self) -> float:
        return self.limits[1] if self.ceiling is None else self.ceiling

    @property
    def unit(self) -> str:
        return next(iter(self.units.values())).name


def _units(*rows: tuple[str, str, str], **more: Any) -> dict[str, Unit]:
    """From rows of name, factor and spellings. A spelling is in lower case, with only letters, digits, % and °."""
    return {
        spelling: Unit(name, Fraction(factor), **more)
        for name, factor, spellings in rows
        for spelling in spellings.split()
    }


_PERCENT = "% percent pct perc pc prozent procent procenat pourcent 0100"
_FRACTION = "fraction frac 01 ratio share"
_TEMPERATURE = {
    **_units(("C", "1", "c °c degc degreec degreesc celsius degreescelsius oc °с gradc")),
    **_units(("F", "5/9", "f °f degf degreesf fahrenheit degreesfahrenheit"), offset=-32),
    **_units(("K", "1", "k kelvin degk"), offset=-273.15),
}
_DEGREES = "° deg degree degrees decimaldegrees dd decimal dec grad wgs84"
_SEXAGESIMAL = _units(("D.MS", "1", "dms dm dmm ddmm ddmmss dmmss"), sexagesimal=True)
_RADIATION = {
    **_units(
        ("MJ/m2", "1", "mjm2 mjmm mj megajoulesm2 мджм2"),
        ("kJ/m2", "1/1000", "kjm2 kj кджм2"),
        ("J/m2", "1/1000000", "jm2 джм2"),
        ("J/cm2", "1/100", "jcm2 joulecm2 joulescm2 джсм2"),
        ("kJ/cm2", "10", "kjcm2"),
        ("kWh/m2", "3.6", "kwhm2 kwhrm2 kwhmm kwh квтчм2"),
        ("Wh/m2", "0.0036", "whm2 wh втчм2"),
        ("langleys", "0.04184", "ly lys langley langleys lang calcm2 gmcalcm2 калсм2"),
        ("kcal/cm2", "41.84", "kcalcm2 kly"),
    ),
    **_units(("W/m2", "0.0864", "wm2 wattm2 wattsm2 втм2"), ("kW/m2", "86.4", "kwm2"), per="day"),
    **_units(("W/m2-daylight", "0.0036", "wm2daylight wm2daytime"), per="day", relative=True),
}
VARIABLES = (
    Variable(
        "radiation",
        "radiation_mj",
        "global radiation",
        (0, 49),
        _RADIATION,
        summed=True,
        essential=True,
        ceiling=50,
        common_units=(
            "MJ/m2",
            "J/cm2",
            "W/m2",
            "W/m2-daylight",
            "kWh/m2",
            "kJ/m2",
            "Wh/m2",
            "langleys",
            "J/m2",
            "0.1MJ/m2",
        ),
    ),
    Variable(
        "sunshine",
        "sunshine_h",
        "sunshine duration",
        (0, 24),
        {
            **_units(
                (
                    "hours",
                    "1",
                    "h hr hrs hour hours std stunden heures horas ore uur sati godz ora saat ч час decimalhours",
                ),
                ("minutes", "1/60", "min mins minute minutes minuten minuti minuta mn мин"),
                ("seconds", "1/3600", "s sec secs second seconds"),
            ),
            **_units(("h.mm", "1", "hhmm hmm hmin"), sexagesimal=True),
            **_units(("percent", "1/100", _PERCENT), ("fraction", "1", _FRACTION), per="day", relative=True),
        },
        summed=True,
        essential=True,
        ceiling=24.5,
        common_units=("hours", "minutes", "0.1h", "seconds", "percent", "fraction"),
    ),
    Variable(
        "cloud",
        "cloud_fraction",
        "cloud cover",
        (0, 1),
        _units(
            ("fraction", "1", _FRACTION),
            ("oktas", "1/8", "okta oktas octa octas octants eighths achtel osmine octavos ottavi oktanty 8 18 08 8ths"),
            (
                "tenths",
                "1/10",
                "tenth tenths zehntel desetine десетине dixiemes decimas decimos баллы балл 10 110 010 10ths",
            ),
            ("percent", "1/100", _PERCENT),
        ),
        essential=True,
        common_units=("fraction", "oktas", "tenths", "percent"),
    ),
    Variable("tmin", "tmin_c", "lowest temperature", (-90, 60), _TEMPERATURE, at_stations=(-90, 45), ceiling=55),
    Variable("tmax", "tmax_c", "highest temperature", (-90, 60), _TEMPERATURE, at_stations=(-85, 60), ceiling=55),
    Variable(
        "precipitation",
        "precipitation_mm",
        "precipitation",
        (0, 1900),
        _units(
            ("mm", "1", "mm millimetres millimeters lm2 kgm2 mmkgm2 мм"),
            ("cm", "10", "cm"),
            ("m", "1000", "m metre metres meter meters"),
            ("inches", "25.4", "in inch inches"),
        ),
        summed=True,
        common_units=("m",),
    ),
    Variable(
        "humidity",
        "humidity_percent",
        "relative humidity",
        (0, 105),
        _units(("percent", "1", _PERCENT), ("fraction", "100", _FRACTION)),
        at_stations=(1, 105),
        ceiling=110,
    ),
    Variable(
        "wind",
        "wind_ms",
        "wind speed",
        (0, 60),
        _units(
            ("m/s", "1", "ms ms1 mps msec meterssecond metressecond мс"),
            ("km/h", "5/18", "kmh kmh1 kph kmhr"),
            ("knots", "1852/3600", "kn kt kts knot knots"),
            ("mph", "0.44704", "mph"),
            ("km/day", "10/864", "km"),
        ),
    ),
    Variable("satellite", "satellite_mj", "satellite radiation", (0, 49), _RADIATION, summed=True, ceiling=50),
)
VARIABLE_NAMED = {variable.name: variable for variable in VARIABLES}
COLUMNS = {variable.name: variable.column for variable in VARIABLES}
SUMS = tuple(variable.name for variable in VARIABLES if variable.summed)
ESSENTIAL = tuple(variable.name for variable in VARIABLES if variable.essential)
WEATHER = tuple(variable for variable in VARIABLES if not variable.essential)
LIMITS = {variable.column: variable.limits for variable in VARIABLES} | {"elevation": (LOWEST_M, HIGHEST_M)}
UNITS = {variable.name: variable.units for variable in VARIABLES} | {
    "elevation": _units(
        ("m", "1", "m metre metres meter meters masl msnm mnv mum mnn м"), ("feet", "0.3048", "ft feet")
    ),
    "lon": _SEXAGESIMAL
    | _units(
        ("degrees", "1", f"{_DEGREES} e °e east dege degreese degreeseast"),
        ("degrees west", "-1", "w °w west degw degreesw degreeswest westpositive positivewest oeste ouest ovest"),
    ),
    "lat": _SEXAGESIMAL
    | _units(
        ("degrees", "1", f"{_DEGREES} n °n north degn degreesn degreesnorth"),
        ("degrees south", "-1", "s °s south degs degreess degreessouth southpositive positivesouth sur sul sud"),
    ),
}


def within_limits(column: str, values: Any) -> "FloatArray":
    """The values of a tidy column, with NaN for those that cannot be."""
    (low, high), numbers = LIMITS[column], np.asarray(values, dtype=float)
    return np.where((numbers >= low) & (numbers <= high), numbers, np.nan)
