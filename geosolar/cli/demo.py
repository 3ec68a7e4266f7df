"""`geosolar demo`"""

from pathlib import Path
from typing import Any

import click

from geosolar.cli import console, options, summaries

_COMPOSITE_YEAR = (
    "The German records are test reference years: each is a composite of spells from 1988-2007, dated 2010, "
    "not a calendar year. They have cloud but no sunshine."
)


@click.command(short_help="Build two example atlases, a terrain map and a panel.")
@click.option(
    "-o", "--output", type=options.PATH, default="maps", show_default=True, help="The folder for the examples."
)
@click.option("--overwrite", is_flag=True, help="Replace earlier examples.")
@options.no_figures
@options.as_json
def command(output: Path, as_json: bool, **settings: Any) -> None:
    """Build Serbia from the tables of Nikolić & Nikolić (2012), and Germany from daily records. Needs no network.

    The folder "terrain" gets maps of the slopes of a small DEM, and the monthly yield of a panel.
    """
    import pandas as pd

    from geosolar.api.building import demo

    atlases = demo(output, **settings)
    answer = atlases["serbia"].query(20.53, 44.78, date="2021-06-21", sunshine_h=10)
    if as_json:
        folders = {name: atlas.folder for name, atlas in atlases.items()} | {"terrain": output / "terrain"}
        console.print_json(folders | {"query": answer.to_dict()})
        return
    for atlas in atlases.values():
        summaries.print_atlas(atlas, as_json=False)
        click.echo()
    panel = pd.read_csv(output / "terrain" / "panel.csv")
    click.echo(
        f"{_COMPOSITE_YEAR}\n\nWrote {output / 'terrain'}. In the typical year of Greensboro, North Carolina, 5 kWp at "
        f"the best tilt, {panel['tilt_deg'][0]:.0f}°, yield {panel['pv_sum_kwh'].sum():,.0f} kWh (panel.csv). "
        f"Open {output / 'terrain' / 'slopes' / 'terrain.qgz'} for that sky over hills in Tennessee. "
        "They are 400 km away, so the map is only an illustration.\n\nBelgrade on a day with ten hours of sunshine:\n"
    )
    click.echo(f"$ geosolar query {atlases['serbia'].folder} --lon 20.53 --lat 44.78 --date 2021-06-21 --sunshine 10")
    summaries.print_answer(answer)
