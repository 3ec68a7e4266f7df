"""The half hours and hours of FLUXNET, AmeriFlux and ICOS. "_F" marks a filled series, not Fahrenheit."""

from geosolar.readers.agencies.description import Column, Format

_COLUMNS = {
    "timestamp_start": Column("date"),
    "sw_in": Column("radiation", "W/m2"),
    "sw_in_1_1_1": Column("radiation", "W/m2"),
    # Its quality code is 0 for a measurement, and 1 to 3 for what was filled in.
    "sw_in_f": Column("radiation", "W/m2", "sw_in_f_qc"),
    **dict.fromkeys(("ta", "ta_f", "ta_1_1_1"), Column("temperature", "C")),
    **dict.fromkeys(("p", "p_f", "p_1_1_1"), Column("precipitation", "mm")),
    **dict.fromkeys(("rh", "rh_1_1_1"), Column("humidity", "percent")),
}
_IS_TIMED = {"timestamp_start", "timestamp_end"}
FORMATS = (
    Format(
        "FLUXNET",
        "half-hourly",
        lambda names: names >= _IS_TIMED and any(name.startswith("sw_in") for name in names & _COLUMNS.keys()),
        _COLUMNS,
        missing_flags=(1, 2, 3),
        stamp="start",
    ),
)
