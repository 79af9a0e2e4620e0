"""What a released program stored opens today, and leads to that program's own results."""
import json
import re
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import PROGRAM, ROOT, SMALL, rows_of

RELEASED = ROOT / "tests" / "released"
CASES = sorted(file.parent for file in RELEASED.glob("format-1/*/run.prm"))
OF_EARLIER_SCHEME = sorted(file.parent for file in RELEASED.glob("format-2/*/run.prm"))

# These tell how an answer was reached, and follow the processor's round-off.
INCIDENTAL = re.compile("sweeps|residual|.*seconds|observed_rate|version|warnings")


def resume(case, tmp_path, flags=("--resume",)):
    shutil.copytree(case, tmp_path, dirs_exist_ok=True)
    results = (tmp_path / "stopped").rename(tmp_path / "results")
    stored = results / "parameters.prm"
    stored.write_text(stored.read_text().replace("@HERE@", str(tmp_path)))
    subprocess.run([PROGRAM, "run.prm", "--output", "results", *flags], cwd=tmp_path, check=True)
    return results


def number_or_text(value):
    try:
        return float(value)
    except (TypeError, ValueError):
        return value


def columns_of(file):
    rows = [json.loads(file.read_text())] if file.suffix == ".json" else rows_of(file)
    return {name: [number_or_text(row[name]) for row in rows] for name in rows[0]}


def assert_same_results(results, released):
    tables = [*released.rglob("*.csv"), *released.rglob("summary.json")]
    assert len(tables) >= 3
    for file in tables:
        columns = columns_of(results / file.relative_to(released))
        for name, expected in columns_of(file).items():
            if name == "unit_names":  # new ones come at the end
                assert all(map(str.startswith, columns[name], expected))
                continue
            size = max((abs(value) for value in expected if isinstance(value, float)), default=0)
            assert name in columns and (INCIDENTAL.fullmatch(name) or columns[name] == (
                pytest.approx(expected, rel=1e-5, abs=1e-6 * size + 1e-9))), f"{file}: {name}"
    for file in released.glob("*.pvd"):
        lists = [[item.attrib for item in ElementTree.parse(folder / file.name).iter("DataSet")]
                 for folder in (results, released)]
        assert lists[0] == lists[1]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.parent.name}/{case.name}")
def test_stopped_run_reaches_the_released_results(case, tmp_path):
    results = resume(case, tmp_path)
    assert_same_results(results, case / "resumed")
    assert not list(results.rglob("earlier-*"))


@pytest.mark.parametrize("case", OF_EARLIER_SCHEME, ids=lambda case: case.name)
def test_run_of_an_earlier_scheme_keeps_its_rows_and_goes_on(case, tmp_path):
    """Its later results differ by no more than the error of its coarse mesh."""
    results = resume(case, tmp_path)
    assert json.loads((results / "summary.json").read_text())["status"] == "converged"
    assert not list(results.rglob("earlier-*"))
    for released in (case / "resumed").glob("*.csv"):
        columns, expected = columns_of(results / released.name), columns_of(released)
        assert list(columns)[:len(expected)] == list(expected)
        if released.name == "profiles.csv":
            if columns["x"] == expected["x"]:  # a later stretch of a curve has another mesh
                assert columns["density"] == pytest.approx(
                    expected["density"], abs=0.03 * max(expected["density"]))
            assert np.ptp(columns["potential"]) == pytest.approx(
                np.ptp(expected["potential"]), rel=0.03)
            continue
        for name, stored in columns_of(case / "stopped" / released.name).items():
            assert name == "conductance" or columns[name][:len(stored)] == stored, name
        for name in filter(re.compile("mass|(total_)?current_(?!error)").match, expected):
            size = max(abs(value or 0) for value in expected[name])
            assert columns[name] == pytest.approx(expected[name], abs=0.03 * size + 1e-9), name


def test_stopped_study_goes_on_by_the_same_command(tmp_path):
    case = RELEASED / "format-1" / "study"
    assert_same_results(resume(case, tmp_path, flags=()), case / "resumed")


@pytest.mark.parametrize("file", sorted(RELEASED.glob("format-*/keys.prm")))
def test_released_keys_are_accepted(run, tmp_path, file):
    run(file, *SMALL)
    device = file.read_text().split("Exact solution:\n")[1]
    (tmp_path / "device.prm").write_text(
        "set Units = physical\n" + re.sub("^# ?", "", device, flags=re.MULTILINE))
    assert run(tmp_path / "device.prm").summary["units"] == "physical"


@pytest.mark.parametrize("name", ["controlled", "default_steps"])
def test_released_run_keeps_its_steps_when_resumed_twice(name, tmp_path):
    """The first resumption writes the present format, which must remember the old defaults."""
    case = RELEASED / "format-1" / name
    # Too few sweeps for any step: the run saves its state anew, and stops.
    with pytest.raises(subprocess.CalledProcessError):
        resume(case, tmp_path, ("--resume", "--set", "Solver/Maximum sweeps=1"))
    results = tmp_path / "results"
    assert b"\nformat 1\n" not in (results / "checkpoint.h5").read_bytes()[:512]
    subprocess.run([PROGRAM, "run.prm", "--output", results, "--resume"], cwd=tmp_path, check=True)
    assert_same_results(results, case / "resumed")
