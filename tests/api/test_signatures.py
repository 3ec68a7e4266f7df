import dataclasses
import inspect
import re
import subprocess
import sys
from typing import get_args

import click
import pytest

import geosolar
from geosolar import sky
from geosolar.api import choices
from geosolar.cli import program
from geosolar.export.crops import FORMATS as CROP_FORMATS
from geosolar.sky.clear_sky_models import CLEAR_MODELS

PUBLIC = [getattr(geosolar, name) for name in geosolar.__all__] + [sky.read_irradiance]
RESULTS = [each for each in PUBLIC if dataclasses.is_dataclass(each)]
METHODS = [
    method for each in RESULTS for name, method in inspect.getmembers(each, inspect.isfunction) if name[0] != "_"
]
COMMANDS = {
    "demo": [geosolar.demo],
    "inspect": [geosolar.inspect],
    "fit": [geosolar.fit],
    "map": [geosolar.map_table],
    "build": [geosolar.build],
    "query": [geosolar.Atlas.query, geosolar.Atlas.query_points],
    "estimate": [geosolar.Atlas.estimate],
    "validate": [geosolar.validate, geosolar.Validation.save],
    "grid": [geosolar.Atlas.grid],
    "sky": [geosolar.analyse_sky, geosolar.SkyResult.save],
    "terrain": [geosolar.map_terrain],
    "horizon": [geosolar.horizon],
    "qgis-plugin": [geosolar.write_qgis_plugin],
}
RIGHT = """\
import geosolar
from geosolar import sky

atlas: geosolar.Atlas = geosolar.build(["a.csv", "b.csv"], "atlas", start=1991, region=(5, 45, 11, 48))
print(atlas.query(8, 47, date="2021-06-21", sunshine_h=10), atlas.folder.name, geosolar.__version__)
atlas.estimate(geosolar.read_records("a.csv"), per="dekad", units={"cloud": "oktas"})
print(atlas.grid("a.csv", "a.nc", per="month").shape[0])
atlas.plot(layer="a_sunshine").savefig("a.png")
geosolar.validate("a.csv").save("validation", figure_formats=["pdf"])
sky.analyse_sky(sky.read_irradiance("a.dat", stamp="end"), lon=8, lat=47).save("sky")
"""
WRONG = """\
import geosolar
geosolar.biuld("a.csv", "atlas")
geosolar.open_atlas("atlas").estimate("a.csv", per="week")
geosolar.build("a.csv", "atlas", resolutoin="1km")
geosolar.open_atlas("atlas").query(8, 47, sunshine=10)
"""


@pytest.mark.parametrize("function", [*filter(inspect.isfunction, PUBLIC), *METHODS], ids=lambda f: f.__qualname__)
def test_a_public_function_shows_and_documents_each_keyword(function):
    text, signature = inspect.getdoc(function), inspect.signature(function)
    arguments = text.partition("Args:\n")[2].partition("\n\n")[0]
    assert function.__module__.startswith("geosolar.api.")
    assert re.findall(r"^    (\w+):", arguments, re.MULTILINE) == [
        name for name in signature.parameters if name != "self"
    ]
    assert not any(each.kind is each.VAR_KEYWORD for each in signature.parameters.values())
    assert ("Returns:" in text) == (signature.return_annotation is not None)
    assert ">>> " in text


@pytest.mark.parametrize("name", COMMANDS)
def test_a_flag_has_the_name_and_the_default_of_its_keyword(name):
    keywords = {key: each.default for f in COMMANDS[name] for key, each in inspect.signature(f).parameters.items()}
    command = program.get_command(click.Context(program), name)
    defaults = command.make_context(name, [], resilient_parsing=True).params
    for flag in command.params:
        if isinstance(flag, click.Option) and flag.name not in ("as_json", "output"):
            expected = None if keywords[flag.name] is inspect.Parameter.empty else keywords[flag.name]
            assert (defaults[flag.name] or None) == (expected or None), flag.name


def test_every_crop_format_and_clear_sky_model_can_be_chosen():
    assert set(get_args(choices.CropFormat)) == set(CROP_FORMATS)
    assert set(get_args(choices.ClearModel)) == {"auto", *CLEAR_MODELS}


def test_a_users_mypy_finds_each_mistake_and_accepts_a_right_program(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "right.py").write_text(RIGHT)
    (tmp_path / "wrong.py").write_text(WRONG)
    # Outside the checkout, mypy finds the installed package. Reading the libraries' types would only take time.
    libraries = ("numpy", "pandas", "scipy", "matplotlib", "pyproj", "pyarrow", "distributed", "PIL", "jinja2")
    skipped = ",".join(f"{name}.*" for name in libraries)
    (tmp_path / "mypy.ini").write_text(
        f"[mypy]\n[mypy-{skipped}]\nfollow_imports=skip\nfollow_imports_for_stubs=True\n"
    )
    command = [sys.executable, "-m", "mypy", "right.py", "wrong.py"]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert re.findall(r"^(.+):(\d+): error: .*\[(.+)\]$", printed, re.MULTILINE) == [
        ("wrong.py", "2", "attr-defined"),
        ("wrong.py", "3", "arg-type"),
        ("wrong.py", "4", "call-arg"),
        ("wrong.py", "5", "call-arg"),
    ], printed
