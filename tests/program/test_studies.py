"""Scans, refinement studies and their pictures."""
import os
import signal
import subprocess
import time

import pytest
from conftest import PROGRAM, ROOT, SMALL, pictures

SCAN = (*SMALL, "Scan/Boundary/Right potential=-0.5 : 0.5 : 0.5",
        "Scan/Solver/Maximum sweeps=1; 99")


def without_times(result):
    return [{key: value for key, value in row.items() if not key.endswith("seconds")}
            for row in result.rows("study.csv")]


def test_scan_on_two_ranks_equals_the_serial_one(run, two_ranks):
    serial = run("silicon_diode", *SCAN)
    rows = serial.rows("study.csv")
    assert [row["status"] for row in rows] == ["not_converged", "converged"] * 3
    assert float(rows[1]["current_right"]) == pytest.approx(-float(rows[5]["current_left"]))
    assert all((row[name] == "") == (row["status"] != "converged") for row in rows
               for name in ("current_left", "current_right", "total_current_right"))
    assert pictures(serial.directory) == {"scan"}
    shared = run(serial.directory / "parameters.prm", launcher=two_ranks)
    assert without_times(shared) == without_times(serial)


@pytest.mark.parametrize("stop,status", [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_interrupted_scan_goes_on(run, tmp_path, stop, status):
    file = tmp_path / "scan.prm"
    file.write_text(f"include {ROOT}/parameter_files/silicon_diode.prm\n"
                    "set Output/Write VTU = false\nset Scan/Time/Step = 0.25; 0.5/8000\n")
    directory = tmp_path / "results"
    first = directory / "case-0001" / "row.json"
    with subprocess.Popen([PROGRAM, file, "--output", directory, "--quiet"]) as process:
        while not first.exists() and process.poll() is None:
            time.sleep(0.005)
        process.send_signal(signal.SIGSTOP)
        busy = subprocess.run([PROGRAM, file, "--output", directory], capture_output=True)
        process.send_signal(stop)
        process.send_signal(signal.SIGCONT)
    assert (process.returncode, busy.returncode) == (status, 3)
    written = os.stat(first).st_mtime_ns
    assert without_times(run(file, directory=directory)) == without_times(run(file))
    assert os.stat(first).st_mtime_ns == written


def test_study_stored_with_fewer_keys_goes_on(run):
    first = run("silicon_diode", *SCAN)
    stored = first.directory / "parameters.prm"
    stored.write_text("".join(line for line in stored.read_text().splitlines(keepends=True)
                              if "Checkpoint interval" not in line))
    written = os.stat(first.directory / "case-0002" / "row.json").st_mtime_ns
    run("silicon_diode", *SCAN, directory=first.directory, flags=["--resume"])
    assert os.stat(first.directory / "case-0002" / "row.json").st_mtime_ns == written


def test_unsound_cases(run):
    some = run("silicon_diode", *SMALL, "Scan/Model/Doping=-1; 1")
    assert [row["status"] for row in some.rows("study.csv")] == ["bad_input", "converged"]
    assert not run("silicon_diode", "Scan/Model/Doping=-1; -2", status=2).directory.exists()


def test_saved_parameters_repeat_a_scan_of_steps(run):
    first = run("devices/table_profile", "Scan/Time/Step=0.5; 0.25")
    assert list(first.column("steps", "study.csv")) == [2, 4]
    assert without_times(run(first.directory / "parameters.prm")) == without_times(first)


def test_errors_against_a_finer_run_match_the_exact_ones(run):
    keys = ("Time/Scheme=SDIRK2", "Refinement/Levels=1, 4")
    exact = run("manufactured_solution", *keys)
    finer = run("manufactured_solution", *keys, "Exact solution/Distribution=",
                "Exact solution/Field=")
    for name in ("distribution_error", "field_error"):
        assert finer.column(name, "study.csv")[0] == pytest.approx(
            exact.column(name, "study.csv")[0], rel=0.1)
        coarse, fine = exact.column(name, "study.csv")
        rate = exact.column(name.replace("error", "rate"), "study.csv")[1]
        assert 8 ** rate == pytest.approx(coarse / fine)
    assert exact.column("field_rate", "study.csv")[1] == pytest.approx(2, abs=0.1)
    assert pictures(finer.directory) == {"errors"}


def test_pictures_of_a_run(run):
    result = run("silicon_diode", *SMALL, "Output/Write residuals=true", vtu=True)
    assert len(result.rows("residuals.csv")) == result.summary["sweeps"]
    assert pictures(result.directory) == {"profiles", "history", "phase-space", "residuals"}
