"""A place's skyline, with the sun's paths."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geosolar.arrays import FloatArray
from geosolar.export.figures.style import COLOURS, INK, MUTED, new_figure
from geosolar.planes.plane import HORIZON_AZIMUTHS, Planes
from geosolar.sun.course import Course
from geosolar.terrain.skyline import Skyline

_DAYS = {"21 June": (172, COLOURS[1]), "Equinox": (79, COLOURS[2]), "21 December": (355, COLOURS[0])}
_OTHER_MONTHS = (21, 52, 111, 141)
_STEPS = 1440
_COMPASS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


def horizon_figure(skyline: Skyline, lon: float, lat: float, above_m: float) -> Figure:
    """Looking towards the equator."""
    figure, start = new_figure(7.5, 4.6), 0 if lat >= 0 else 180
    axes, along = figure.subplots(), np.arange(start, start + 361)
    ground = skyline.horizon_deg[along % len(HORIZON_AZIMUTHS)]
    axes.fill_between(along, ground, facecolor="#8c8c8c", edgecolor=INK, alpha=0.75, linewidth=0.8, zorder=3)
    for day in _OTHER_MONTHS:
        axes.plot(*_path(Course.of([lat], day, _STEPS), start), color="#bbbbbb", linewidth=0.6)
    for name, (day, colour) in _DAYS.items():
        course = Course.of([lat], day, _STEPS)
        whole = float(course.step_h[0, 0] * _STEPS)
        hours = whole * (Planes.level(skyline.horizon_deg[None]).facing(course) > 0).mean()
        axes.plot(*_path(course, start), color=colour, linewidth=1.6, label=f"{name}: {hours:.1f} of {whole:.1f} h")
        _mark_hours(axes, course, start, colour, labelled=day == (172 if lat >= 0 else 355))
    ticks, top = along[::45], min(max(90 - abs(lat) + 23.5, ground.max()) + 8, 90)
    axes.set_xticks(ticks, [f"{_COMPASS[tick // 45 % 8]}\n{tick % 360}°" for tick in ticks])
    axes.set(xlim=(start, start + 360), ylim=(0, top), xlabel="Azimuth from true north", ylabel="Height (°)")
    axes.grid(color="#e6e6e6", linewidth=0.6)
    place = f"{abs(lat):.4f}° {'NS'[lat < 0]}, {abs(lon):.4f}° {'EW'[lon < 0]}, {skyline.ground_m + above_m:,.0f} m"
    axes.set_title(f"Horizon at {place}", loc="left", size=12, weight="bold", color=INK)
    key = figure.legend(loc="outside lower center", ncols=3, frameon=False, fontsize=9, title_fontsize=8)
    key.set_title(
        "Hours of sun above the horizon. Dots mark hours of solar time, and grey paths the 21st of the other months.\n"
        f"The DEM reaches {skyline.reach_m.min() / 1000:.3g} to {skyline.reach_m.max() / 1000:.3g} km from the place."
    )
    key.get_title().set(color=MUTED, multialignment="center")
    return figure


def _path(course: Course, start: int) -> tuple[FloatArray, FloatArray]:
    """Broken where it leaves one side of the chart for the other."""
    azimuth = (course.azimuth_deg[0] - start) % 360 + start
    jumps = np.abs(np.diff(azimuth, prepend=azimuth[0])) > 180
    return azimuth, np.where(jumps | (course.step_h[0] == 0), np.nan, course.height_deg[0])


def _mark_hours(axes: Axes, course: Course, start: int, colour: str, labelled: bool) -> None:
    azimuth, height = _path(course, start)
    for hour in range(int(np.ceil(course.hour.min())), int(course.hour.max()) + 1):
        step = np.abs(course.hour[0] - hour).argmin()
        axes.plot(azimuth[step], height[step], "o", color=colour, markersize=3)
        if labelled and hour % 2 == 0:
            side = (np.sign(12 - hour) * (-7 if start == 0 else 7), 4)
            axes.annotate(
                f"{hour}",
                (azimuth[step], height[step]),
                side,
                textcoords="offset points",
                size=7.5,
                ha="center",
                color=INK,
            )
