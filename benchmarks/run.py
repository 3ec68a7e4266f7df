"""Every benchmark beside its peer and its target, as a Markdown table.

    pip install -e ".[benchmark]"
    python benchmarks/run.py [NAME...]

Without a name all run; `cells` and `slopes` need 5 and 16 GB of temporary disk.
The exit status is 1 if a target is missed.
"""

import argparse
import importlib.util
import os
import shutil
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import commands
import grids
import kriging
import measure
import queries
import release
import terrain

import maps
from geosolar import GeosolarWarning


def script(name: str) -> Callable[[Path], None]:
    """A benchmark that runs as a program of its own, and prints its own table."""

    def run(folder: Path) -> None:
        lines = measure.run_python([Path(__file__).with_name(name)]).output.splitlines()
        for line in [line for line in lines if line.startswith("|")][2:]:
            work, measured, target, verdict = (cell.strip() for cell in line.strip("|").split("|"))
            measure.report(work, measured, target, verdict == "met")

    return run


BENCHMARKS: dict[str, Callable[[Path], None]] = {
    "build": commands.build_beside_release,
    "validate": commands.validate_beside_release,
    "growth": commands.growing_networks,
    "kriging": lambda folder: kriging.beside_peers(),
    "map": maps.beside_a_script,
    "cells": maps.many_cells,
    "stations": maps.many_stations,
    "grid": grids.a_year,
    "query": queries.one_point,
    "points": queries.a_million_points,
    "records": script("records.py"),
    "sky": script("sky.py"),
    "terrain": terrain.beside_grass,
    "slopes": terrain.many_cells,
}


def obstacle(name: str) -> str | None:
    if name == "kriging" and not importlib.util.find_spec("gstools"):
        return 'it needs GSTools: pip install -e ".[benchmark]"'
    if name in ("build", "validate", "grid") and not release.is_at_hand():
        return f"it needs git, and a checkout whose history has the commit {release.COMMIT}"
    if name == "terrain" and not shutil.which("grass"):
        return "it needs GRASS GIS, such as Debian's grass-core"
    if name in ("build", "validate", "sky", "terrain", "slopes") and not os.environ.get("GEOSOLAR_REFERENCE_DATA"):
        return "GEOSOLAR_REFERENCE_DATA does not name the folder of reference data"
    return None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {min(unknown)}; choose from {', '.join(BENCHMARKS)}")
    warnings.simplefilter("ignore", GeosolarWarning)
    started = time.perf_counter()
    measure.heading()
    for name in names:
        if reason := obstacle(name):
            print(f"| {name} | not run: {reason} | | |", flush=True)
            continue
        with tempfile.TemporaryDirectory() as folder:
            BENCHMARKS[name](Path(folder))
    print(f"\n{len(measure.missed)} missed, in {(time.perf_counter() - started) / 60:.1f} minutes.")
    return int(bool(measure.missed))


if __name__ == "__main__":
    raise SystemExit(main())
