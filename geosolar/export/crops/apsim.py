"""APSIM's .met file, for APSIM 7 and APSIM Next Generation."""

import numpy as np

from geosolar.export.crops import stand_ins
from geosolar.export.crops.station_weather import CropFormat, Files, StationWeather

_HPA_A_KPA = 10


def _files(weather: StationWeather) -> Files:
    columns = {
        ("radn", "(MJ/m2)"): weather.column("radiation_mj"),
        ("maxt", "(oC)"): weather.column("tmax_c"),
        ("mint", "(oC)"): weather.column("tmin_c"),
        ("rain", "(mm)"): weather.column("precipitation_mm"),
    }
    # Both are optional, but a column that is there may have no gap.
    if np.any(weather.column("humidity_percent") >= 0):
        columns["vp", "(hPa)"] = stand_ins.vapour_kpa(weather) * _HPA_A_KPA
    if np.any(weather.column("wind_ms") >= 0):
        columns["wind", "(m/s)"] = stand_ins.wind_2m_ms(weather)
    mean, amplitude = stand_ins.temperature_mean_and_amplitude_c(weather)
    header = [
        "[weather.met.weather]",
        f"! Station: {weather.title}",
        *weather.comments("!"),
        f"latitude = {weather.lat:.4f} (DECIMAL DEGREES)",
        f"longitude = {weather.lon:.4f} (DECIMAL DEGREES)",
        *([] if np.isnan(height := weather.constant("elevation")) else [f"! elevation = {height:.0f} (m)"]),
        f"tav = {mean:.2f} (oC)",
        f"amp = {amplitude:.2f} (oC)",
        "",
        "year day" + "".join(f"{name:>8}" for name, _ in columns),
        "  ()  ()" + "".join(f"{unit:>8}" for _, unit in columns),
    ]
    days = [
        f"{date.year:4d}{date.day_of_year:4d}" + "".join(f"{value:8.2f}" for value in values)
        for date, *values in zip(weather.days["date"], *columns.values(), strict=True)
    ]
    return {f"{weather.code}.met": header + days}


FORMAT = CropFormat("APSIM", ".met", _files)
