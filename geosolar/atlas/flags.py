"""The `flag` column of `query` and `estimate`, and the warning that goes with each flag."""

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from geosolar.arrays import BoolArray, IntArray
from geosolar.errors import listing, warn
from geosolar.geo.places import Places
from geosolar.models.model import Model

_MEANINGS = {
    "no_position": "no position, so no answer. Give lon and lat",
    "outside_region": "outside the region of the atlas, where values are given only with --extrapolate",
    "far_from_stations": "far from every station that the coefficients come from, so they are a rough guess",
    "unusual_elevation": "over 500 m above, or below, all stations of the coefficients, which may not hold there",
    "unfamiliar_climate": (
        "over 1,000 km from, or 500 m above, all pyranometers that the ready model has learnt from, so the climate may "
        "be new to it. The interval is widened. With one local pyranometer, `geosolar build` adapts the model"
    ),
    "no_elevation": "no elevation, so the atlas answers without its elevation drift. Give the elevation",
    "coarse_elevation": "no elevation, so a coarse world map's is used, and its error counted. Give the elevation",
    "implausible_coefficients": "the kriged coefficients are implausible (a < 0, b ≤ 0 or a + b > 1)",
    "outside_season": "in a month that the atlas has no radiation records of, so value and interval may be far off",
    "outside_period": "over five years off the atlas's period; the intervals do not allow for changes of the air",
    "no_date": "weather without a date, so no radiation",
    "sunshine_out_of_range": "the sunshine is negative or longer than the day, and is not used. Check its unit",
    "cloud_out_of_range": "the cloud is out of range, and is not used. Check its unit",
    "weather_out_of_range": "a value of the weather is impossible, and is not used. Check units and markers",
    "no_model": "no model of this atlas works from what is known of the day, so there is no radiation",
    "climatology": "no usable weather and no pyranometer nearby, so the radiation is only the usual one for the date",
    "far_from_records": "over 250 km from every station of the records, so the value is little more than their mean",
    "other_elevation": "over 500 m above or below the four nearest stations, whose sky may differ from the place's",
    "no_station": "no station has radiation, or weather that a model can use, so the day is left blank",
    "no_tilt": "no tilt, so no plane. Fill in the column, or give --tilt for such rows",
    "outside_dem": "the DEM of --horizon has no height there, so there is no plane",
    "assumed_temperature": "",  # its warning names the temperature
    "date_added": "the records skip the date, so a row was added",
    "repeated_date": "the date comes more than once; each of its rows has what they agree on",
    "screened": "screening refused a value, which is not used; `screened` has it, with the reason",
}
_DRIVERS = {
    "sunshine": "sunshine",
    "satellite": "a satellite's radiation",
    "cloudless": "cloud",
    "temperature": "a single day's two temperatures",
}


def flag_column(flags: Mapping[str, BoolArray]) -> np.ndarray:
    """Each row's flags joined by ";", or None."""
    raised = [(name, rows) for name, rows in flags.items() if rows.any()]
    codes = np.zeros(len(next(iter(flags.values()))), dtype=np.intp)
    for bit, (_, rows) in enumerate(raised):
        codes += rows * (1 << bit)
    texts = [
        ";".join(name for bit, (name, _) in enumerate(raised) if code >> bit & 1) for code in range(1 << len(raised))
    ]
    return np.array([text or None for text in texts], dtype=object)[codes]


def with_flags(column: Iterable[object], flags: Mapping[str, BoolArray]) -> np.ndarray:
    """A `flag_column` with further flags."""
    pairs = zip(column, flag_column(flags), strict=True)
    return np.array([";".join(each for each in pair if isinstance(each, str)) or None for pair in pairs], dtype=object)


def warn_of_flags(flags: Mapping[str, BoolArray], subject: Callable[[BoolArray], str], models: Sequence[Model]) -> None:
    """One warning for each flag raised; `subject` names the rows that have it."""
    drivers = dict.fromkeys(model.recipe.driver for model in models if model.recipe.driver)
    mends = {"no_model": f". Give {' or '.join(_DRIVERS[driver] for driver in drivers)}" if drivers else ""}
    for name, rows in flags.items():
        if rows.any() and _MEANINGS[name]:
            warn(f"{subject(rows)}: {_MEANINGS[name]}{mends.get(name, '')} (flag {name}).")


def warn_of_foreign(models: Sequence[Model], names: pd.Series, places: Places, estimated: IntArray) -> None:
    """For results that have no column of flags: the `estimated` stations that no ready model is familiar with."""
    foreign = [model.familiar.is_foreign(places[estimated]) for model in models if model.familiar and len(estimated)]
    if foreign and len(sites := estimated[np.all(foreign, axis=0)]):
        warn(f"{listing(names[sites])}: {_MEANINGS['unfamiliar_climate']}.")
