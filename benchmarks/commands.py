"""`build` and `validate` as whole processes: beside an earlier release on real networks, and on growing ones."""

import json
import os
from functools import partial
from pathlib import Path

import measure
import release
import synthetic

NETWORKS = ("switzerland", "japan")
STATIONS, YEARS = 30, 4


def records_of(network: str) -> Path:
    return Path(os.environ["GEOSOLAR_REFERENCE_DATA"]).resolve() / network


def run(*arguments: object, home: Path | None = None) -> measure.Run:
    return measure.run_python(["-m", "geosolar", *arguments, "--json"], home=home)


def build_beside_release(folder: Path) -> None:
    """The release chooses the grid."""
    earlier = release.unpack(folder)
    for network in NETWORKS:
        build, then = partial(run, "build", records_of(network), "--overwrite", "-o"), folder / f"{network}-then"
        theirs, ours = measure.in_turns(
            partial(build, then, home=earlier), partial(build, folder / network, "--like", then / "a_sunshine.tif")
        )
        sizes = {
            (grid["width"], grid["height"]) for grid in (json.loads(each.output)["grid"] for each in (ours, theirs))
        }
        assert len(sizes) == 1 and (folder / network / "validation.png").exists()
        measure.report(
            f"`build` with figures, {network}",
            f"{ours.seconds:.1f} s: {theirs.seconds / ours.seconds:.2f} × {release.COMMIT} ({theirs.seconds:.1f} s)",
            "≥ 2 ×",
            theirs.seconds >= 2 * ours.seconds,
        )
        memory = f"{ours.peak_mib:,.0f} MiB; {release.COMMIT}: {theirs.peak_mib:,.0f} MiB"
        measure.report("Its peak memory, all processes together", memory, "no more", ours.peak_mib <= theirs.peak_mib)


def validate_beside_release(folder: Path) -> None:
    earlier = release.unpack(folder)
    for network in NETWORKS:
        validate = partial(run, "validate", records_of(network))
        theirs, ours = measure.in_turns(partial(validate, home=earlier), validate)
        then, now = (len(json.loads(each.output)["overall"]) for each in (theirs, ours))
        measure.report(
            f"`validate`, {network}",
            f"{ours.seconds:.1f} s for {now} scores: {theirs.seconds / ours.seconds:.2f} × {release.COMMIT} "
            f"({theirs.seconds:.1f} s for {then})",
            "≥ 2.5 ×",
            theirs.seconds >= 2.5 * ours.seconds,
        )


def growing_networks(folder: Path) -> None:
    like = synthetic.square_grid(folder, 500)

    def build(stations: int, years: int) -> measure.Run:
        synthetic.with_weather(synthetic.records(stations, 0.02, years)).to_csv(folder / "records.csv", index=False)
        return run("build", folder / "records.csv", *like, "-o", folder / f"{stations}x{years}")

    small = build(STATIONS, YEARS)
    for what, large in (("days", build(STATIONS, 10 * YEARS)), ("stations", build(10 * STATIONS, YEARS))):
        measure.report(
            f"`build` with figures, ten times the {what} of {STATIONS} stations × {YEARS} years",
            f"{large.seconds:.1f} s in {large.peak_mib:,.0f} MiB: {large.seconds / small.seconds:.1f} × the time "
            f"({small.seconds:.1f} s in {small.peak_mib:,.0f} MiB)",
            "≤ 12 ×",
            large.seconds <= 12 * small.seconds,
        )
