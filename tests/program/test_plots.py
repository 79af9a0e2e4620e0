"""boltzsweep-plot tells all cases apart, and draws studies in which cases have failed."""
import runpy

import numpy as np
import pytest

from conftest import ROOT, SMALL, pictures

PLOT = runpy.run_path(str(ROOT / "scripts" / "boltzsweep-plot"))
MESFET = ROOT / "tests/program/inputs/plane_device.prm"
ONE_THREAD = ("--threads", "1")


def figures(directory):
    return dict(PLOT["study_pictures"](directory, PLOT["read"](directory / "study.csv")))


def texts(artists):
    return [artist.get_text() for artist in artists]


@pytest.mark.parametrize("values", [
    ["a" * 50 + middle + "b" * 50 for middle in "123"],
    [first + "a" * 50 + last for first in "12" for last in "12"],
    ["a" * length for length in (27, 28, 29, 60, 61)],
    ["", "(empty)"]])
def test_labels_are_short_and_distinct(values):
    labels = PLOT["shortened"](values).values()
    assert len(set(labels)) == len(values)
    assert all(0 < len(label) < 40 for label in labels)


def test_keys_with_one_ending_keep_their_sections():
    row = {"Mesh/Tolerance": "0.1", "Solver/Tolerance": "0.01", "Device/Bias": "1"}
    assert PLOT["Labels"]([row], list(row)).of(row, list(row)) == (
        "Mesh/Tolerance 0.1, Solver/Tolerance 0.01, Bias 1")


def test_formulas_that_differ_in_the_middle(run, tmp_path):
    widths = ("0.1,", "0.15,", "0.2,")
    file = tmp_path / "widths.prm"
    file.write_text("set Units = physical\nset Bias sweep/Voltages = 0.1, 0.2\n"
                    "set Scan/Device/Doping = "
                    + "; ".join(f"if(abs(x - 0.3) < {width} 2e15, 5e17)" for width in widths))
    drawn = figures(run(file, vtu=True).directory)
    assert len(drawn["iv"].axes[0].lines) == 3
    for labels in (texts(drawn["iv"].axes[1].get_legend().get_texts()),
                   texts(drawn["scan"].axes[0].get_xticklabels()),
                   [axis.get_title() for axis in drawn["phase-space"].axes[:-1]]):
        assert len(labels) == 3
        assert all(width in label for width, label in zip(widths, labels))


def test_failed_cases(run):
    fails_midway = "if(abs(t - 0.012) < 1e-4, -1, 1)"
    result = run("diode", *SMALL, "Time/Step=0.001", "Time/Final time=1",
                 "Output/Write residuals=true", "Scan/Solver/Maximum sweeps=1; 1000",
                 f"Scan/Model/Collision frequency=1; {fails_midway}; -1", vtu=True)
    assert {row["status"] for row in result.rows("study.csv")} == {
        "converged", "not_converged", "bad_input"}
    assert pictures(result.directory) == {"scan", "phase-space", "residuals"}
    legend = texts(figures(result.directory)["residuals"].axes[1].get_legend().get_texts())
    assert sum(label.endswith("(bad input)") for label in legend) == 1


def test_a_study_in_which_every_case_failed(run):
    result = run("diode", *SMALL, "Solver/Maximum sweeps=1", "Output/Write residuals=true",
                 "Scan/Model/Epsilon=0.1; 0.2", "Refinement/Levels=0, 1", status=1)
    assert {row["status"] for row in result.rows("study.csv")} == {"not_converged"}
    assert pictures(result.directory) == {"errors", "residuals"}


def test_energies_of_a_run_with_phonons(run):
    result = run("devices/overshoot", "Output/Drift-diffusion=false", vtu=True)
    assert pictures(result.directory) == {"profiles", "phase-space", "energy"}
    drawn = dict(PLOT["run_pictures"](result.directory))
    mean = drawn["profiles"].axes[-1]
    assert mean.get_ylabel() == "mean energy (eV)"
    assert mean.lines[0].get_ydata() == pytest.approx(result.column("mean_energy", "profiles.csv"))

    plane, colours = drawn["energy"].axes
    assert (plane.get_ylabel(), colours.get_ylabel()) == ("energy (eV)", "electrons (cm⁻³/eV)")
    mesh = plane.collections[0]
    widths = np.diff(np.asarray(mesh.get_coordinates())[:, 0, 1])
    density = widths @ np.asarray(mesh.get_array()).reshape(len(widths), -1)
    assert density == pytest.approx(result.column("density", "profiles.csv"), rel=0.05)


def iv_axes(current):
    rows = [{"bias": str(bias), "current_right": str(current(bias) + 1e-14), "conductance": "1"}
            for bias in np.arange(-4, 11) / 20]
    return PLOT["iv_curves"]({"kinetic": rows}, {"current": "A/cm²"}).axes


def test_a_rectifier_gets_a_logarithmic_axis():
    current, conductance = iv_axes(lambda bias: 1e-5 * np.expm1(bias / 0.026))
    assert (current.get_yscale(), conductance.get_yscale()) == ("log", "log")
    assert current.get_ylabel() == "|current| (A/cm²)"
    sizes = current.lines[0].get_ydata()
    assert sizes[0] == pytest.approx(1e-5, rel=1e-3)
    assert list(np.flatnonzero(np.isnan(sizes))) == [4]  # at no bias


def test_round_off_at_no_bias_leaves_the_axis_linear():
    current, _ = iv_axes(lambda bias: 1e4 * bias)
    assert current.get_yscale() == "linear" and current.lines[0].get_ydata()[0] < 0


def test_maps_and_output_curve_of_a_transistor(run):
    result = run(MESFET, "Contact 2/Bias=", "Bias sweep/Contact=drain",
                 "Bias sweep/Voltages=0.5, 1", flags=ONE_THREAD, vtu=True)
    drawn = dict(PLOT["run_pictures"](result.directory))
    assert set(drawn) == {"maps", "iv", "momenta"}
    density = drawn["maps"].axes[0]
    assert texts(density.texts) == ["source", "drain", "gate"]
    assert density.lines[2].get_xydata().tolist() == [[0.2, 0.2], [0.4, 0.2]]
    assert np.asarray(density.collections[0].get_coordinates())[-1, -1] == pytest.approx([0.6, 0.2])
    current = drawn["iv"].axes[0]
    assert (current.get_ylabel(), current.get_yscale()) == ("drain current (A/cm)", "linear")
    assert current.lines[0].get_ydata() == pytest.approx(result.column("current_drain", "iv.csv"))


@pytest.mark.parametrize("is_shared", [False, True])
def test_the_map_of_the_potential_covers_the_oxides(run, two_ranks, is_shared):
    """Across a thin oxide the potential is linear, and it ends at the gate's."""
    result = run(ROOT / "tests/program/inputs/double_gate.prm", "Contact 3/Bias=0.2",
                 flags=ONE_THREAD, launcher=two_ranks if is_shared else (), vtu=True)
    inside, *oxides = (mesh for mesh in dict(PLOT["run_pictures"](result.directory))[
        "maps"].axes[1].collections if hasattr(mesh, "get_coordinates"))
    assert len(oxides) == 1 + is_shared and all(mesh.norm is inside.norm for mesh in oxides)
    corners = np.asarray(oxides[0].get_coordinates())
    assert corners[[0, -1], 0, 1] == pytest.approx([-0.001, 0.011])
    values = oxides[0].get_array().reshape(len(corners) - 1, -1)
    under_gate = values[:, np.searchsorted(corners[0, :, 0], 0.08)]
    assert under_gate.mask.sum() == 4  # the rows of the semiconductor
    gate = 0.2 - 0.4 + 0.025852 * np.log(2.8e19 / 1e19)
    assert under_gate[[0, -1]].tolist() == pytest.approx([gate, gate], abs=1e-3)


def test_a_family_of_transfer_curves(run):
    result = run(MESFET, "Contact 2/Bias=", "Bias sweep/Contact=gate",
                 "Bias sweep/Voltages=-0.2, 0", "Scan/Contact 2/Bias=0.2; 0.5", flags=ONE_THREAD)
    current = figures(result.directory)["iv"].axes[0]
    assert (current.get_xlabel(), current.get_ylabel(), current.get_yscale()) == (
        "gate bias (V)", "drain |current| (A/cm)", "log")
    assert len(current.lines) == 2 and np.all(current.lines[0].get_ydata() > 0)


def test_each_terminal_has_a_panel_in_a_transient(run):
    result = run(MESFET, "Time/Scheme=Euler", "Time/Step=0.1", "Time/Final time=0.2",
                 "Time/Estimate error=false", flags=ONE_THREAD)
    axes = dict(PLOT["run_pictures"](result.directory))["history"].axes
    assert [axis.get_ylabel() for axis in axes[:3]] == [
        f"current {name} (A/cm)" for name in ("source", "drain", "gate")]


def test_velocity_beside_the_measurements(run):
    result = run("devices/velocity_field", "Bias sweep/Voltages=1", "Mesh/X cells=10",
                 "Mesh/V cells=20", flags=ONE_THREAD)
    ours, measured = PLOT["velocity_field"](result.directory).axes[0].lines
    assert ours.get_xydata()[0] == pytest.approx([1, 1.39], rel=0.05)  # in kV/cm and 10⁶ cm/s
    assert np.interp(1, *measured.get_data()) == pytest.approx(1.39, rel=0.005)
    with pytest.raises(ValueError, match="uniformly doped"):
        PLOT["velocity_field"](run("diode", *SMALL).directory)
