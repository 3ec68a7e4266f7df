"""The command line: it parses, calls the library and prints.

A command is a module here with a click command named `command`. It imports the library inside its function,
so that `--help` and the other commands do not pay for it.
"""

import gc
import importlib
import os
import signal
import sys
from typing import Any

import click

from geosolar.cli import console
from geosolar.cli.file_lists import with_repeated_flags
from geosolar.errors import InputError
from geosolar.runtime import progress
from geosolar.runtime.memory import reuse_memory
from geosolar.version import __version__

COMMANDS = (
    "demo",
    "inspect",
    "fit",
    "map",
    "build",
    "query",
    "estimate",
    "validate",
    "grid",
    "terrain",
    "horizon",
    "sky",
    "qgis-plugin",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return importlib.import_module(f"geosolar.cli.{cmd_name.replace('-', '_')}").command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, with_repeated_flags(args))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with console.warnings_to_stderr(), progress.shown_by(console.progress_bar):
                return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except (InputError, OSError) as error:
            click.echo(f"Error: {console.explain(error)}", err=True)
            ctx.exit(2)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="geosolar")
def program() -> None:
    """Global radiation anywhere in a region, from station records of sunshine or cloud.

    Start with `geosolar demo`; `geosolar COMMAND --help` has examples.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A redirected Windows console has a code page without Ниш or φ.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # Asked to end, as by a batch system, a run clears up as it does after Ctrl+C.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    reuse_memory()
    os.environ.setdefault("GEOSOLAR_PROCESSES", "auto")
    try:
        program(prog_name="geosolar")
    finally:
        gc.freeze()  # nothing need be walked at exit
