"""The map tool, and the plugin's place in QGIS's window."""

import re
from itertools import pairwise

import pytest

from tests.qgis_plugin.inside import click, execute, install, panel_text, set_program, wait_until

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def use_map_tool(archive, program, folder, germany):
    import os
    import re
    import shutil
    from pathlib import Path
    from unittest import mock

    import qgis.utils
    from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsProject
    from qgis.gui import QgsMapCanvas
    from qgis.PyQt.QtWidgets import QMainWindow

    install(archive, program)
    window, canvas, seen = QMainWindow(), QgsMapCanvas(), {}
    window.setCentralWidget(canvas)
    window.resize(900, 700)
    window.show()
    canvas.setDestinationCrs(QgsCoordinateReferenceSystem("EPSG:3857"))
    plugin = qgis.utils.plugins["geosolar_qgis"]
    parts = {"mainWindow": lambda: window, "mapCanvas": lambda: canvas, "activeLayer": lambda: None}
    plugin.iface = mock.Mock(addDockWidget=window.addDockWidget, **parts)
    plugin.initGui()
    pick, add = plugin.actions

    def ask(lon, lat):
        click(canvas, lon, lat)
        return panel_text(plugin)

    pick.trigger()
    seen["no atlas"] = ask(9.18, 48.78)
    moved = Path(folder, "атлас <b>")
    shutil.copytree(germany, moved)
    counts = []
    for _ in range(2):
        with mock.patch("geosolar_qgis.maptool.QFileDialog") as dialog:
            dialog.getExistingDirectory.return_value = str(moved)
            add.trigger()
        counts.append([len(QgsProject.instance().mapLayers()), len(QgsProject.instance().layerTreeRoot().children())])
    seen["counts"] = counts
    click(canvas, 10, 53)
    seen["answer"] = ask(9.18, 48.78)
    seen["bars"] = [int(width) for width in re.findall(r'<img[^>]*width="(\d+)"', plugin.panel.page.toHtml())]
    seen["outside"] = ask(2.35, 48.85)

    set_program("")
    os.environ["PATH"] = folder
    # The usual places of installers are searched too, and may have a geosolar on this machine.
    with mock.patch("os.access", return_value=False):
        seen["missing"] = [ask(9.18, 48.78), execute("fit", FOLDER=folder, OUTPUT="TEMPORARY_OUTPUT")["error"]]
    registry = QgsApplication.processingRegistry()
    seen["help"] = {each.name(): each.shortHelpString() for each in registry.providerById("geosolar").algorithms()}
    plugin.unload()
    seen["left"] = [registry.providerById("geosolar") is not None, canvas.mapTool() is not None]
    return seen


@pytest.fixture(scope="module")
def seen(in_qgis, demo_atlases):
    return in_qgis(use_map_tool, demo_atlases["germany"].folder)


def assert_shown(text, label, answer, name):
    """The value and its error, to the digits shown."""
    shown = re.search(rf"{label}\D*([\d.]+) ± ([\d.]+)", text)
    for digits, expected in zip(shown.groups(), (answer[name], answer[f"{name}_se"]), strict=True):
        assert float(digits) == pytest.approx(expected, abs=0.51 * 10 ** -len(digits.partition(".")[2]))


def test_the_last_click_shows_what_query_gives(seen, demo_atlases):
    answer = demo_atlases["germany"].query(9.18, 48.78)
    assert "48.7800° N, 9.1800° E" in seen["answer"]
    assert_shown(seen["answer"], "Coefficient a from cloud", answer, "a_cloud")
    assert_shown(seen["answer"], "Coefficient b from cloud", answer, "b_cloud")
    assert_shown(seen["answer"], "Global radiation kWh/m² a year", answer, "normal_radiation_kwh_year")
    for number, month in enumerate(MONTHS, 1):
        assert_shown(seen["answer"], month, answer, f"normal_radiation_kwh_{number:02d}")


def test_the_bars_grow_from_january_to_may(seen):
    assert len(seen["bars"]) == 12
    assert all(earlier < later for earlier, later in pairwise(seen["bars"][:5]))


def test_a_click_that_has_no_answer_says_why(seen):
    assert "Add Atlas to Project" in seen["no atlas"]
    assert "outside the region" in seen["outside"]
    assert "±" not in seen["outside"]


def test_an_atlas_added_again_replaces_itself(seen):
    first, second = seen["counts"]
    assert first == second
    assert first[0] > 40


def test_without_the_program_tool_and_algorithms_say_how_to_install_it(seen):
    for message in seen["missing"]:
        assert "pipx install" in message
        assert "Providers > geosolar" in message


def test_every_algorithm_has_help(seen):
    assert set(seen["help"]) == {"fit", "map", "build", "query", "estimate", "cropfiles", "terrain", "horizon"}
    assert min(map(len, seen["help"].values())) > 100


def test_unloading_takes_the_provider_and_the_tool_away(seen):
    assert seen["left"] == [False, False]


def use_desktop(archive, program, folder, serbia):
    import processing
    import pyplugin_installer
    import qgis.utils
    from qgis.core import QgsProject

    pyplugin_installer.instance().installFromZipFile(archive)
    set_program(program)
    plugin = qgis.utils.plugins["geosolar_qgis"]
    qgis.utils.iface.addProject(f"{serbia}/atlas.qgz")
    plugin.actions[0].trigger()
    click(qgis.utils.iface.mapCanvas(), 21, 44)
    text = panel_text(plugin)
    # Unlike processing.run, the dialog runs an algorithm in a worker thread.
    (stations,) = QgsProject.instance().mapLayersByName("Stations")
    dialog, finished = processing.createAlgorithmDialog("geosolar:query", {"INPUT": stations.id()}), []
    dialog.algorithmFinished.connect(lambda succeeded, results: finished.append(succeeded))
    dialog.runButton().click()
    wait_until(lambda: finished)
    return text, [layer.renderer().type() for layer in QgsProject.instance().mapLayersByName("Radiation at points")]


def test_the_desktop_installs_the_zip_and_runs_the_tool_and_a_dialog(in_qgis, demo_atlases):
    text, renderers = in_qgis(use_desktop, demo_atlases["serbia"].folder, desktop=True)
    assert_shown(text, "Coefficient b from sunshine", demo_atlases["serbia"].query(21, 44), "b_sunshine")
    assert "no monthly radiation" in text
    assert renderers == ["RuleRenderer"]
