"""`geosolar estimate`"""

from pathlib import Path
from typing import Any, get_args

import click

from geosolar.api import choices
from geosolar.cli import console, options


@click.command(short_help="Records to complete radiation series, or crop-model files.")
@options.atlas
@options.records
@options.output("The series: .csv, .parquet and others; with --format, a folder or a file.")
@click.option("--points", type=options.PATH, help="Give series at these places, which have no record, instead.")
@click.option("--lon", type=float, help="One such place: degrees east; west is negative.")
@click.option("--lat", type=float, help="Degrees north; south is negative.")
@options.plane
@options.satellite
@options.model
@click.option(
    "--per", type=click.Choice(get_args(choices.SeriesPeriod)), default="day", help="Sum and average over periods."
)
@click.option("--format", type=click.Choice(get_args(choices.CropFormat)), help="Write a crop model's weather files.")
@options.turns_off("--no-neighbours", "neighbours", "Ignore the other stations of the same day.")
@options.extrapolate
@options.as_json
def command(atlas: Path, paths: tuple[Path, ...], output: Path, as_json: bool, **settings: Any) -> None:
    """Keep the measured radiation of RECORDS and estimate the rest from ATLAS, with a 90 % interval.

    The stations among the RECORDS correct each other on the same day, so give them all together.

    \b
    Examples:
      geosolar estimate atlas downloads/ -o series.csv
      geosolar estimate atlas farm.csv --per dekad -o dekads.csv
      geosolar estimate atlas farm.csv --format dssat -o weather/
      geosolar estimate atlas downloads/ --lon 8.3 --lat 47.1 -o farm.csv
      geosolar estimate world farm.csv --tilt 30 --pv 10 --per month -o roof.csv
    """
    from geosolar.api.atlas import open_atlas
    from geosolar.api.summaries import size_of

    series = open_atlas(atlas).estimate(paths, output, **settings)
    sources = series["source"].fillna("no estimate").value_counts()
    if as_json:
        console.print_json({"output": output, "rows": len(series), "sources": sources.to_dict()})
        return
    click.echo(f"Wrote {output}: {size_of(series)}")
    for source, rows in sources.items():
        click.echo(f"{rows:>12,}  {source}")
