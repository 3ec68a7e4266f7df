"""How the commands print an atlas and an answer."""

from __future__ import annotations

from typing import TYPE_CHECKING

import click

from geosolar.cli import console
from geosolar.runtime.json_text import plain

if TYPE_CHECKING:
    import pandas as pd

    from geosolar.api.atlas import Atlas


def print_atlas(atlas: Atlas, as_json: bool) -> None:
    from geosolar.api.summaries import of_atlas

    if as_json:
        surfaces = {layer.surface: atlas.surfaces[layer.surface] for layer in atlas.layers}
        maps = {
            name: {"stations": len(each.stations), "variogram": each.variogram, "drift": bool(each.covariates)}
            for name, each in surfaces.items()
        }
        about = {"atlas": atlas.folder, "astronomy": atlas.astronomy, "period": atlas.period, "grid": atlas.layout}
        made = {
            "layers": [layer.name for layer in atlas.layers],
            "surfaces": maps,
            "models": [model.name for model in atlas.models],
        }
        console.print_json(about | made | {"validation": atlas.validation, "warnings": atlas.notes})
        return
    console.print_summary(of_atlas(atlas), "Wrote ")
    views = [str(atlas.folder / name) for name in ("report.html", "atlas.qgz") if (atlas.folder / name).exists()]
    if views:
        click.echo(f"Open {' or '.join(views)}.")


def print_answer(answer: pd.Series) -> None:
    """A line for each known value, with its standard error; the monthly normals as a small table."""
    values = {name: value for name, value in plain(answer.to_dict()).items() if value is not None}
    monthly = [name for name in values if name.startswith("normal_") and name[-2:].isdigit()]
    for name, value in values.items():
        if name not in monthly and not (name.endswith("_se") and name.removesuffix("_se") in answer):
            se = float(f"{values.get(f'{name}_se', 0):.2g}")
            error = f" (se {se:g})" if se > 1e-6 * abs(_size(value)) else ""
            click.echo(f"{name:32}{value if name in ('lon', 'lat') else _short(value)}{error}")
    if monthly:
        width = max(6, 1 + max(len(f"{values[name]:.1f}") for name in monthly))
        click.echo(f"\n{'month':26}" + "".join(f"{month:>{width}}" for month in range(1, 13)))
    for stem in dict.fromkeys(name[:-3] for name in monthly):
        digits = 2 if "relative" in stem else 1
        click.echo(
            f"{stem:26}" + "".join(f"{values[f'{stem}_{month:02d}']:{width}.{digits}f}" for month in range(1, 13))
        )


def _size(value: object) -> float:
    return value if isinstance(value, float) else 0


def _short(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"
