"""Curves of transistors and capacitors on the program's own meshes, against their textbook laws."""
import json
import re
import resource
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from conftest import LIMITS_MEMORY, ROOT, command_for, pictures, rows_of
from test_silicon import CHARGE, THERMAL_VOLTAGE, VACUUM_PERMITTIVITY

INPUTS = ROOT / "tests" / "program" / "inputs"
THIN_FILM, CLOSED_FILM = INPUTS / "thin_film.prm", INPUTS / "closed_film.prm"
METALS = [f"Contact {n}/{key}" for n in (1, 2) for key in ("Type=Schottky", "Barrier=0.03")]


def accumulated(surface, doping, permittivity=11.7):
    """Poisson and Boltzmann's charge in C/cm² on a gate, for the surface's potential in kT/q."""
    return np.sign(surface) * np.sqrt(2 * permittivity * VACUUM_PERMITTIVITY * CHARGE * doping
                                      * THERMAL_VOLTAGE * (np.expm1(surface) - surface))


def test_capacitor_has_the_charge_of_poisson_and_boltzmann(run):
    surface = np.linspace(-60, 12, 20000)
    charge = accumulated(surface, 1e16)
    flat_band = 0.12 - THERMAL_VOLTAGE * np.log(2.8e19 / 1e16)
    bias = flat_band + THERMAL_VOLTAGE * surface + charge * 25e-7 / (3.9 * VACUUM_PERMITTIVITY)

    result = run("devices/mos_capacitor")
    biases = result.column("bias", "iv.csv")
    expected = 3e-4 * np.interp(biases, bias, charge)
    assert result.column("charge_gate", "iv.csv") == pytest.approx(
        expected, rel=0.01, abs=1e-3 * expected.max())
    assert result.column("capacitance", "iv.csv") == pytest.approx(
        3e-4 * np.interp(biases, bias, np.gradient(charge, bias)), rel=0.05, abs=0)
    assert result.err == "" and pictures(result.directory) == {"maps", "cv"}


@pytest.mark.parametrize("keys", [(), METALS], ids=["doped contacts", "metals"])
def test_thin_film_goes_from_a_bound_to_the_charge_sheet_current(run, keys):
    result = run(THIN_FILM, *keys)
    currents, bounds = (result.column(name, "iv.csv")
                        for name in ("current_drain", "bound_on_currents"))
    assert currents[-1] == pytest.approx(5.59e-5, rel=0.01)
    assert abs(currents[0]) < bounds[0] < 1e-10 * currents[-1] and np.isnan(bounds[1:]).all()
    assert "current below" in (result.directory / "log.txt").read_text()
    assert np.diff(currents[2:], 2) == pytest.approx(0, abs=0.03 * (currents[-1] - currents[-2]))
    assert result.err == "" and pictures(result.directory) == {"maps", "iv"}


@pytest.mark.parametrize("keys", [(), ("Device/Scattering=phonons", "Device/Mobility=")],
                         ids=["relaxation", "phonons"])
def test_long_channel_keeps_the_thermal_slope_over_twelve_decades(run, keys):
    result = run(INPUTS / "double_gate.prm", *keys, "Mesh/X cells=", "Mesh/Y cells=",
                 "Mesh/V cells=", "Bias sweep/Contact=gate",
                 "Bias sweep/Voltages=-0.45, -0.1, 0.15")
    currents = result.column("current_drain", "iv.csv")
    assert currents[0] < 1e-12  # of about 1 A/cm in the open channel
    assert currents == pytest.approx(
        currents[-1] * np.exp(np.array([-0.6, -0.25, 0]) / THERMAL_VOLTAGE), rel=0.05, abs=0)
    assert result.err == ""


def test_transconductance_below_the_threshold_is_the_slope_at_the_point(run):
    curve = run(CLOSED_FILM)
    near = run(CLOSED_FILM, "Bias sweep/Voltages=0.098, 0.102").column("current_drain", "iv.csv")
    conductance = curve.column("conductance", "iv.csv")
    assert conductance[2] == pytest.approx(np.diff(near)[0] / 0.004, rel=0.04)
    assert (conductance < curve.column("current_drain", "iv.csv") / THERMAL_VOLTAGE).all()


def test_fast_electrons_leave_no_negative_charge_in_a_ballistic_film(run):
    """The few that pass the largest momentum must not wait for a collision to come back."""
    result = run(ROOT / "benchmarks/devices/ballistic_film.prm", "Mesh/X cells=40",
                 "Mesh/Y cells=8", "Mesh/V cells=16")
    density = result.column("density", "profiles.csv")
    assert density.min() > -0.02 * density.max()
    assert abs(result.summary["imbalance"]) < 1e-3 * result.summary["current_drain"]


STRONG_GATE = (
    INPUTS / "double_gate.prm", "Device/Scattering=phonons", "Device/Mobility=",
    "Device/Length=10.04", "Device/Doping=if(abs(x - 5.02) < 5, 0, 5e19)", "Contact 3/To=10.02",
    "Contact 4/To=10.02", "Contact 2/Bias=0.05", "Contact 3/Bias=1.2", "Mesh/X cells=12",
    "Mesh/V cells=16", "Output/Drift-diffusion=false")


def test_long_channel_under_a_strong_gate_meets_the_solvers_tolerance(run):
    """Its electrons bounce for many sweeps before they collide, and change little in each."""
    keys = (*STRONG_GATE, "Mesh/Y cells=12")
    loose, tight = (run(*keys, f"Solver/Tolerance={tolerance}").summary["current_drain"]
                    for tolerance in (3e-3, 1e-4))
    assert loose == pytest.approx(tight, rel=5e-3)


def test_bounces_do_not_add_up_the_error_of_coarse_rows(run):
    """Balanced on the density's Maxwellian alone, these two currents lie 3% apart."""
    coarse, fine = (run(*STRONG_GATE, f"Mesh/Y cells={n}").summary for n in (16, 48))
    distance = abs(coarse["current_drain"] / fine["current_drain"] - 1)
    assert distance < min(0.005, coarse["current_error"])


def test_nearly_ballistic_layer_at_the_limit_of_its_source_needs_no_recovery(run):
    result = run(ROOT / "benchmarks/devices/starved_source.prm", "Mesh/X cells=32",
                 "Mesh/Y cells=8", "Mesh/V cells=16")
    assert "stalled" not in result.out and result.summary["sweeps"] < 200
    assert abs(result.summary["imbalance"]) < 1e-3 * result.summary["current_drain"]


BAR = {"Units": "physical", "Dimension": 2, "Device/Length": 0.5, "Device/Height": 0.2,
       "Device/Doping": 1e17}


@pytest.fixture
def bar(tmp_path):
    def write(keys):
        (tmp_path / "bar.json").write_text(json.dumps(BAR | keys))
        return tmp_path / "bar.json"
    return write


def cells(x, y, v):
    return {"Mesh/X cells": x, "Mesh/Y cells": y, "Mesh/V cells": v}


def test_json_from_a_script(run, bar):
    result = run(bar({**cells(4, 2, 8), "Dimension": 2.0, "Device/Length": None}))
    assert "bar.json: Device/Length: null" in result.err and result.summary["y_cells"] == 2


@pytest.mark.parametrize("axis", "XYV")
def test_refusal_for_memory_names_the_outlandish_count(run, bar, axis):
    refused = run(bar({**cells(400, 100, 16), f"Mesh/{axis} cells": 1000000}), status=2)
    assert f"Mesh/{axis} cells: with" in refused.err


@LIMITS_MEMORY
def test_sweep_that_would_outgrow_its_memory_is_refused(run, bar):
    file = bar({**cells(64, 32, 24), "Bias sweep/Voltages": "0.01 : 0.01 : 0.12"})
    assert "GB" in run(file, launcher=("prlimit", "--as=921600000"), status=2).err


@LIMITS_MEMORY
def test_finished_points_survive_a_sudden_lack_of_memory(run, bar, tmp_path, monkeypatch):
    monkeypatch.setenv("MALLOC_MMAP_THRESHOLD_", "65536")  # so that freed arrays are given back
    file = bar({**cells(32, 16, 16), "Bias sweep/Voltages": "0.01 : 0.01 : 0.2"})
    directory = tmp_path / "results"
    with subprocess.Popen(command_for(file, (), directory), stderr=subprocess.PIPE) as process:
        while not (directory / "profiles-0002.csv").exists():
            assert process.poll() is None
            time.sleep(0.001)
        status = Path(f"/proc/{process.pid}/status").read_text()
        limit = 1024 * int(re.search(r"VmData:\s*(\d+)", status)[1]) - 10_000_000
        resource.prlimit(process.pid, resource.RLIMIT_DATA, (limit, limit))
        assert b"out of memory" in process.stderr.read() and process.wait() == 1
    finished = rows_of(directory / "iv.csv")
    resumed = run(file, directory=directory, flags=["--resume"]).rows("iv.csv")
    assert 2 <= len(finished) < len(resumed) == 20
    assert [row["current_right"] for row in finished] == [
        row["current_right"] for row in resumed[:len(finished)]]


@LIMITS_MEMORY
def test_ranks_without_room_for_their_buffers_do_not_spin(run, bar, two_ranks):
    launcher = ("timeout", "60", "prlimit", "--as=716800000", *two_ranks)
    refused = run(bar({**cells(16, 8, 8), "Device/Bias": 0.1}), launcher=launcher, status=2)
    assert "GB for each rank" in refused.err


def test_ranks_write_plain_lines(run, bar, two_ranks):
    """Open MPI gives each rank a terminal, even if its own output goes to a file."""
    result = run(bar({**cells(8, 4, 8), "Bias sweep/Voltages": "0.1, 0.2"}), launcher=two_ranks)
    assert "\x1b" not in result.out and "Bias 0.2: current" in result.out
