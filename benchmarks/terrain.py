"""`terrain` beside GRASS GIS, and on a large DEM."""

import os
import subprocess
from pathlib import Path

import measure
import numpy as np
import rasterio

import geosolar

_MID_MONTHS = (17, 47, 75, 105, 135, 162, 198, 228, 258, 288, 318, 344)
_GRASS_ONCE = """
r.in.gdal input="$1" output=dem
g.region raster=dem
r.slope.aspect elevation=dem slope=s aspect=a -e
r.horizon elevation=dem step=10 output=h
"""
_GRASS_DAY = "r.sun elevation=dem slope=s aspect=a horizon_basename=h horizon_step=10 step=0.5 day={0} "
_GRASS_DAY += "insol_time=i{0} glob_rad=g{0}"


def beside_grass(folder: Path) -> None:
    dem, atlas = _alps(folder)
    script = folder / "sun.sh"
    script.write_text("\n".join(["set -e", _GRASS_ONCE, *map(_GRASS_DAY.format, _MID_MONTHS)]))
    grass = ["grass", "-c", dem, folder / "location", "--exec", "sh", script, dem]
    clock = [_cpu_seconds()]
    subprocess.run(grass, capture_output=True, check=True)
    for _ in range(3):
        clock.append(_cpu_seconds())
        _terrain(dem, atlas, folder)
    theirs, *repeats = np.diff([*clock, _cpu_seconds()])
    ours = min(repeats)
    measured = f"{theirs / ours:.0f} times as fast ({ours:.1f} s against {theirs:.0f} s of CPU time)"
    measure.report(
        "twelve months on a million cells, against r.horizon and r.sun", measured, "30 times", theirs >= 30 * ours
    )


def many_cells(folder: Path) -> None:
    """The Alpine DEM is mirrored to 25 times its size, with cells a fifth as wide and heights a fifth as high."""
    dem, atlas = _alps(folder)
    with rasterio.open(dem) as source:
        heights, profile = source.read(1) / 5, source.profile | {"dtype": "float32", "predictor": 1}
    seconds = []
    for side in (2500, 5000):
        shape = {
            "width": side,
            "height": side,
            "transform": rasterio.Affine(18, 0, source.bounds.left, 0, -18, source.bounds.top),
        }
        with rasterio.open(large := folder / f"dem_{side}.tif", "w", **profile | shape) as raster:
            raster.write(np.pad(heights, (0, side - len(heights)), mode="reflect"), 1)
        before = _cpu_seconds()
        peak = _terrain(large, atlas, folder).peak_mib
        seconds.append(_cpu_seconds() - before)
    growth = seconds[1] / seconds[0]
    measure.report("`terrain` on 25 million cells", f"{peak:,.0f} MiB", "under 2 GiB", peak < 2048)
    measured = f"{growth:.1f} times the CPU time ({seconds[1]:.0f} s)"
    measure.report("the same, against a quarter of the cells", measured, "at most 4.8 times", growth <= 4.8)


def _alps(folder: Path) -> tuple[Path, Path]:
    data = Path(os.environ["GEOSOLAR_REFERENCE_DATA"]).resolve()
    atlas = geosolar.build(data / "switzerland", folder / "atlas", start=2011, figures=False)
    return data / "terrain" / "alps_lv95_90m.tif", atlas.folder


def _terrain(dem: Path, atlas: Path, folder: Path) -> measure.Run:
    arguments = ["terrain", dem, "--atlas", atlas, "-o", folder / "slopes", "--no-figures", "--overwrite"]
    return measure.run_python(["-m", "geosolar", *arguments])


def _cpu_seconds() -> float:
    """Of all processes that this one has started so far."""
    import resource

    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
