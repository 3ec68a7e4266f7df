"""Météo-France: the hourly, daily and monthly files of a department, and orders through its climate service."""

from collections.abc import Set
from functools import partial

from geosolar.readers.agencies.description import Column, Format

_PLACE = {
    "num_poste": Column("station"),
    "poste": Column("station"),
    "nom_usuel": Column("name"),
    "alti": Column("elevation"),
}


def _columns(period: str, humidity: str) -> dict[str, Column]:
    return {
        "glot": Column("radiation", f"J/cm2{period}", "qglot"),
        "inst": Column("sunshine", f"minutes{period}", "qinst"),
        "tn": Column("tmin", "C", "qtn"),
        "tx": Column("tmax", "C", "qtx"),
        "rr": Column("precipitation", f"mm{period}", "qrr"),
        humidity: Column("humidity", "percent", f"q{humidity}"),
        "ffm": Column("wind", "m/s", "qffm", height_m=10),
    }


_DAILY, _MONTHLY = _columns("", "um"), _columns("/month", "umm")
_HOURLY = {
    "aaaammjjhh": Column("date"),
    "glo": Column("radiation", "J/cm2", "qglo"),
    "ins": Column("sunshine", "minutes", "qins"),
    "n": Column("cloud", "oktas", "qn", void=9),
    "t": Column("temperature", "C", "qt"),
    "rr1": Column("precipitation", "mm", "qrr1"),
    "u": Column("humidity", "percent", "qu"),
    "ff": Column("wind", "m/s", "qff", height_m=10),
}
_DAYS_COUNTED = {f"nb{header}": Column(f"{column.role}_days") for header, column in _DAILY.items()}


def _is_order(names: Set[str]) -> bool:
    return "poste" in names and "date" in names and any(name in names for name in ("qrr", "qtn", "qglot", "qinst"))


def _is_monthly(names: Set[str]) -> bool:
    if _is_order(names):
        return any(name in names for name in ("nbrr", "nbtn", "nbglot", "nbinst"))
    return "num_poste" in names and "aaaamm" in names and "num_decade" not in names


def _is_daily(names: Set[str]) -> bool:
    return ("num_poste" in names and "aaaammjj" in names) or (_is_order(names) and "rr1" not in names)


# Quality 9 has passed the first filters, 1 is validated, and 0 is validated for good.
_format = partial(
    Format, "Météo-France", suspect_flags=(2,), check_levels=(9, 1, 0), provisional="latest", code_digits=8
)
FORMATS = (
    _format("monthly", _is_monthly, _PLACE | _MONTHLY | _DAYS_COUNTED, monthly=True),
    _format("daily", _is_daily, _PLACE | _DAILY),
    _format("hourly", {"num_poste", "aaaammjjhh"}.issubset, _PLACE | _HOURLY, stamp="end", utc=True),
    _format("other values", lambda names: any(name in names for name in ("aaaammjjhh", "aaaammjjhhmn", "num_decade"))),
)
COMPANIONS = r".*descriptif_champs"
