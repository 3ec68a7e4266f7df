"""`geosolar sky`"""

from pathlib import Path
from typing import Any, get_args

import click

from geosolar.api import choices
from geosolar.cli import console, options


@click.command(short_help="Minute data to sunshine regime, clear sky and cloud enhancement.")
@click.argument("paths", metavar="FILES...", nargs=-1, required=True, type=options.PATH)
@options.output("The folder for tables, summary and figures.")
@click.option("--lon", type=float, help="Degrees east; west is negative. Needed unless the files give it.")
@click.option("--lat", type=float, help="Degrees north; south is negative.")
@click.option("--elevation", type=float, help="Metres above sea level.  [default: from a coarse map]")
@click.option("--station", help="The station's name in the outputs.")
@click.option("--timezone", metavar="ZONE", help="Of times that have none: UTC, UTC-4, Europe/Belgrade.")
@click.option(
    "--stamp",
    type=click.Choice(get_args(choices.Stamp)),
    metavar="[start|centre|end]",
    help="What a time marks in its interval.  [default: what the format says, or centre]",
)
@click.option(
    "--clock-offset",
    "clock_offset_min",
    type=float,
    default=0,
    metavar="MINUTES",
    help="By how much the clock is ahead.",
)
@options.pairs(
    "--column",
    "columns",
    "VARIABLE=HEADER",
    "Say which column holds ghi, dni, dhi, time or date: ghi=Solrad. dni=none leaves one out.",
)
@options.pairs("--unit", "units", "VARIABLE=UNIT", "Say which unit a variable has: ghi=kW/m2, date=dmy.")
@click.option("--start", metavar="DATE", help="First year, month or day: 2016, 2016-04, 2016-04-15.")
@options.end
@click.option("--step", "step_s", type=float, metavar="SECONDS", help="Average the samples to this step first.")
@options.pairs(
    "--limit", "limits", "NAME=VALUE", "Adjust a quality limit to the site: ghi_rare_factor=1.4, closure_high_sun=inf."
)
@click.option(
    "--reject",
    type=click.Choice(get_args(choices.Rejection)),
    default="doubtful",
    show_default=True,
    help="impossible keeps the samples that are extremely rare or fail a comparison.",
)
@click.option("--min-coverage", default=0.8, show_default=True, help="The share of its daylight that a day needs.")
@click.option(
    "--sunshine-from",
    type=click.Choice(get_args(choices.SunshineSource)),
    default="auto",
    show_default=True,
    help="auto takes the best source that each day has.",
)
@click.option(
    "--exponents",
    type=(float, float),
    default=(1, 1),
    metavar="A B",
    help="Complexity is disorder^A * order^B.  [default: 1 1]",
)
@click.option("--clear-model", default="auto", metavar="NAME", help="Tune this model, such as haurwitz, not the best.")
@click.option("--turbidity", type=float, help="Linke turbidity for two of the models.  [default: monthly climatology]")
@click.option(
    "--tuning", metavar="FILE|paper", help="Use an earlier run's tuning.json, or the paper's 0.965 * Haurwitz."
)
@click.option("--day", metavar="DATE", help="The day to draw.  [default: the one with the most enhancement]")
@options.no_figures
@options.figure_formats
@options.as_json
def command(
    paths: tuple[Path, ...],
    output: Path,
    overwrite: bool,
    figures: bool,
    figure_formats: tuple[choices.FigureFormat, ...],
    as_json: bool,
    **settings: Any,
) -> None:
    """Sunshine regime, clear sky and cloud enhancement from minute data.

    FILES are files or folders of one station, with GHI and if possible DNI or DHI, at steps from 1 second to
    15 minutes: any table, Campbell TOA5, BSRN, SURFRAD, SOLRAD, USCRN, SRML, MIDC or CAMS, gzipped or not.

    \b
    Examples:
      geosolar sky logger.dat --lon 20.46 --lat 44.8 --timezone UTC+1 -o sky
      geosolar sky surfrad/ -o sky
      geosolar sky old/ --lon 22.96 --lat 40.63 --timezone UTC --tuning sky/tuning.json -o sky-old
    """
    from geosolar.api.sky import analyse_sky
    from geosolar.api.summaries import of_sky
    from geosolar.workflows.sky_folder import check_sky_folder

    check_sky_folder(output, overwrite)
    result = analyse_sky(paths, **settings)
    result.save(output, overwrite=overwrite, figures=figures, figure_formats=figure_formats)
    if as_json:
        console.print_json(result.summary)
        return
    console.print_summary(of_sky(result.summary))
    click.echo(f"Wrote {output}." + (f" Open {output / 'report.html'}." if figures else ""))
