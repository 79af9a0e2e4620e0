"""The model of the parallel efficiency agrees with the program, and with counts made by hand."""
import runpy
import subprocess

import meshio
from conftest import ROOT

SCRIPT = ROOT / "benchmarks/pipeline-model"


def rows_for(cells, *ranks):
    text = subprocess.run([SCRIPT, "--cells", cells, "--ranks", *ranks], check=True,
                          capture_output=True, text=True).stdout
    return [line for line in text.splitlines() if line.startswith("| ")][1:]


def test_stages():
    # A quadrant takes a stage for each column of each band, and 7 more until the last lane is done.
    # One rank pays those only once. Of two, each begins with the two quadrants that start in its
    # box, so neither waits.
    stages = [int(row.split("|")[3]) for row in rows_for("48x16", "1", "2")]
    assert stages == [4 * 2 * 48 + 7, 4 * (2 * 24 + 7)]


def test_manual_shows_the_present_figures():
    rows = rows_for("192x64", "1", "2", "4", "16")
    assert len(rows) == 4
    assert set(rows) <= set((ROOT / "doc/parallel.md").read_text().splitlines())


def test_boxes_are_those_of_the_program(run, two_ranks):
    result = run(ROOT / "tests/program/inputs/plane_wave.prm", "Mesh/X cells=7", "Mesh/Y cells=5",
                 "Mesh/V cells=4", "Time/Final time=0.01", "Time/Step=0.01", vtu=True,
                 launcher=(*two_ranks[:-1], "4"))
    pieces = sorted(result.directory.glob("profiles-0000.*.vtu"))
    script = runpy.run_path(SCRIPT)
    model = script["Model"](script["parse_options"]([]), (7, 5), 4)
    assert [len(meshio.read(piece).cells[0]) for piece in pieces] == [
        model.box_at((x, y)).size() for y in range(model.grid[1]) for x in range(model.grid[0])]
