"""Environment Canada, days and months. Its columns state their units, and each is followed by one of flags."""

from geosolar.readers.agencies.description import Column, Format

_RAIN, _FLAG = "total precip (mm)", "total precip flag"
FORMATS = (
    Format(
        "Environment Canada",
        "daily",
        {_RAIN, _FLAG, "day"}.issubset,
        {_RAIN: Column("precipitation", "mm", _FLAG)},
        accumulation_flags=("A", "C", "F", "L"),
    ),
    Format(
        "Environment Canada",
        "monthly",
        {_RAIN, _FLAG, "mean max temp (°c)"}.issubset,
        {_RAIN: Column("precipitation", "mm/month", _FLAG)},
        suspect_flags=("^", "I"),  # a total that lacks days
    ),
)
