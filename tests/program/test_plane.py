"""Two dimensions, against one dimension, symmetry, exact solutions and known limits."""
import re
import signal

import numpy as np
import pytest
from conftest import LIMITS_MEMORY, ROOT, command_for
from test_physics import check_landau_damping
from test_restarts import contents, stop_later
from test_silicon import DIODE, OHMIC, PURE, RELAXATION, THERMAL_VOLTAGE, VACUUM_PERMITTIVITY

MESFET = ROOT / "tests" / "program" / "inputs" / "plane_device.prm"
MOSFET = ROOT / "tests" / "program" / "inputs" / "double_gate.prm"
TERMINALS = ("current_source", "current_drain", "current_gate")
PHONONS = ("Device/Scattering=phonons",)
TIGHT = ("Solver/Tolerance=1e-9",)


def listed(values):
    return ", ".join(f"{value:.12g}" for value in values)


def on_grid(result, name="density"):
    """A column of the profiles as an array by x and y."""
    x, y, values = (result.column(key, "profiles.csv") for key in ("x", "y", name))
    return values[np.lexsort((y, x))].reshape(len(set(x)), -1)


DOPING = "Device/Doping=1e16*(2 + x + sin(6*x))"
NODES = listed([0, 0.06, 0.15, 0.3, 0.5, 0.7, 0.86, 0.95, 1])
ACROSS = "0, 0.02, 0.05"  # µm, so the depth is 5e-6 cm
LINE = (DOPING, f"Mesh/X nodes={NODES}")
ALONG_X = (*LINE, "Dimension=2", "Device/Height=0.05", f"Mesh/Y nodes={ACROSS}")
ALONG_Y = (DOPING.replace("x", "y"), "Dimension=2", "Device/Length=0.05", "Device/Height=1",
           f"Mesh/X nodes={ACROSS}", f"Mesh/Y nodes={NODES}", "Contact 1/Side=bottom",
           "Contact 2/Side=top")
# With a metal, a line has the Poisson equation of a plane. This one injects about the doping.
METAL = ("Contact 2/Type=Schottky", "Contact 2/Barrier=0.18")
SAME_MOMENTA = (*RELAXATION, *TIGHT, "Mesh/V cells=24", "Mesh/V max=1.6e8")


# Only a plane's cells are lumped. With phonons the dimensions also differ in their slices and hats,
# so the line resolves its momenta.
@pytest.mark.parametrize("keys,on_line,tolerance,of_turn", [
    pytest.param(SAME_MOMENTA, 24, 2e-3, 1e-7, id="relaxation"),
    pytest.param((*PURE, "Mesh/V cells=16", "Mesh/V max=9e7"), 64, 0.01, 1e-4, id="phonons")])
def test_device_that_varies_along_one_axis_equals_the_line(run, keys, on_line, tolerance, of_turn):
    keys = ("Solver/Tolerance=1e-5", *keys, "Device/Bias=0.3", "Contact 1/Type=ohmic", *METAL)
    line = run(DIODE, *keys, *LINE, f"Mesh/V cells={on_line}")
    along_x, along_y = run(DIODE, *keys, *ALONG_X), run(DIODE, *keys, *ALONG_Y)
    current = along_x.summary["current_right"]
    assert current == pytest.approx(5e-6 * line.summary["current_right"], rel=tolerance)
    for row in on_grid(along_x).T:
        assert row == pytest.approx(line.column("density", "profiles.csv"), rel=tolerance)
    assert along_y.summary["current_right"] == pytest.approx(current, rel=of_turn)
    assert on_grid(along_y).T == pytest.approx(on_grid(along_x), rel=of_turn)


def test_lumping_makes_a_plane_differ_from_the_line_at_second_order(run):
    differences = []
    for n_cells in 16, 32:
        keys = (*SAME_MOMENTA, "Device/Bias=0.3", "Contact 1/Type=ohmic", *METAL)
        nodes = f"Mesh/X nodes={listed(np.linspace(0, 1, n_cells + 1))}"
        line, plane = (run(DIODE, *keys, *shape, nodes).summary["current_right"]
                       for shape in (LINE, ALONG_X))
        differences.append(abs(plane / (5e-6 * line) - 1))
    assert differences[1] < differences[0] / 2.5 < 4e-4


def test_transient_that_varies_along_one_axis_equals_the_line(run):
    keys = (*SAME_MOMENTA, *OHMIC, *METAL, "Time/Scheme=BDF2", "Time/Start from=steady state",
            "Device/Bias=0.1 + t", "Time/Final time=0.2", "Time/Step=0.04",
            "Time/Estimate error=false")
    nodes = listed(np.linspace(0, 1, 33))
    line = run(DIODE, *keys, *LINE, f"Mesh/X nodes={nodes}")
    plane = run(DIODE, *keys, *ALONG_Y, f"Mesh/Y nodes={nodes}")
    assert plane.column("current_right") == pytest.approx(
        5e-6 * line.column("total_current_right"), rel=1e-3)


def test_scaled_diode_equals_that_of_the_other_family(run):
    """The families' schemes differ in the Maxwellian, so the velocities must be resolved."""
    keys = ("Model/Epsilon=0.05", "Model/Zeta=1.5", "Model/Gamma=0.3", "Model/Doping=3 + sin(9*x)",
            "Model/Collision frequency=1 + t", "Boundary/Right potential=0.02 + t",
            "Model/Source=50*t*x*exp(-60*v^2)", "Boundary/Inflow=(6 + 9*x)*exp(-30*v^2)",
            "Mesh/X cells=40", "Mesh/V cells=24", "Mesh/V max=0.9", "Time/Final time=0.04",
            "Time/Step=0.01", "Time/Estimate error=false")
    spread = "exp(-vy^2/(2*0.129^2))/(0.129*sqrt(2*pi))*exp("
    in_plane = [key.replace("exp(", spread).replace("*v^2", "*vx^2") for key in keys]
    line = run("diode", *keys)
    plane = run("diode", *in_plane, "Dimension=2", "Mesh/Y max=0.5", "Mesh/Y cells=1",
                "Boundary/Y type=periodic")
    assert on_grid(plane)[:, 0] == pytest.approx(line.column("density", "profiles.csv"), rel=0.005)
    assert plane.column("current_right")[1:] == pytest.approx(
        0.5 * line.column("total_current_right")[1:], rel=0.005)


@pytest.mark.parametrize("keys", [(), (*PHONONS, *OHMIC, "Device/Mobility=")],
                         ids=["relaxation", "phonons"])
def test_half_behind_a_mirror_equals_the_whole(run, tmp_path, keys):
    keys = (*keys, *TIGHT, "Contact 3/Bias=0.45", "Mesh/V max=1.2e8", "Mesh/X nodes=" + listed(
        [0, 0.012, 0.018, 0.02, 0.022, 0.028, 0.06, 0.12, 0.18, 0.212, 0.218, 0.22, 0.222, 0.24]))
    whole = run(MOSFET, *keys, "Mesh/Y nodes=0, 0.002, 0.005, 0.008, 0.01")
    file = tmp_path / "half.prm"
    file.write_text(re.sub(r"subsection Contact 4.*?end\n", "", MOSFET.read_text(), flags=re.S))
    half = run(file, *keys, "Device/Height=0.005", "Oxide/Bottom thickness=0",
               "Mesh/Y nodes=0, 0.003, 0.005")
    assert 2 * half.summary["current_drain"] == pytest.approx(whole.summary["current_drain"], 1e-7)
    assert on_grid(half) == pytest.approx(on_grid(whole)[:, 2:], rel=1e-6)


@pytest.mark.parametrize("epsilon", [1, 0.001])
def test_manufactured_solution_has_second_order(run, epsilon):
    coarse, fine = (run("plane_manufactured_solution", f"Model/Epsilon={epsilon}",
                        f"Mesh/X cells={8 * n}", f"Mesh/Y cells={6 * n}", f"Mesh/V cells={12 * n}",
                        f"Time/Step=1/{16 * n}", "Time/Final time=1/16",
                        "Time/Estimate error=false").summary for n in (1, 2))
    for name in "distribution_error", "field_error":
        assert np.log2(coarse[name] / fine[name]) == pytest.approx(2, abs=0.15), name


def test_landau_damping_along_a_diagonal(run):
    result = run("plane_landau_damping", "Mesh/X cells=24", "Mesh/Y cells=24", "Mesh/V cells=12",
                 "Time/Step=0.2", "Time/Final time=10", "Time/Estimate error=false")
    check_landau_damping(result, 0.01)
    assert result.column("mass") == pytest.approx(result.column("mass")[0], rel=1e-6)


def test_mesfet_has_the_current_of_an_independent_prototype(run):
    """That one is extrapolated in the mesh."""
    summary = run(MESFET, "Mesh/X cells=", "Mesh/Y cells=", "Mesh/V cells=").summary
    assert summary["current_drain"] == pytest.approx(1.156, rel=0.01) and summary["warnings"] == ""


@pytest.mark.parametrize("keys", [(), (*PHONONS, *OHMIC)], ids=["relaxation", "phonons"])
def test_steady_currents_sum_to_zero(run, keys):
    """The gate conducts forward, so that each terminal has a share."""
    summary = run(MESFET, *keys, *TIGHT, "Contact 3/Barrier=0.3", "Contact 3/Bias=0.3").summary
    source, drain, gate = (summary[name] for name in TERMINALS)
    assert source < 0 and drain > 0 and gate > 1e-4 * drain
    assert abs(source + drain + gate) < 1e-7 * drain and abs(summary["imbalance"]) < 1e-7 * drain


@pytest.mark.parametrize("scheme", ["Euler", "BDF2", "SDIRK2"])
def test_transient_currents_sum_to_zero(run, scheme):
    result = run(MESFET, *TIGHT, f"Time/Scheme={scheme}", "Time/Final time=0.15", "Time/Step=0.05",
                 "Contact 3/Bias=-t", "Time/Estimate error=false")
    currents = np.array([result.column(name) for name in TERMINALS])
    assert np.abs(currents[:, 1:]).min() > 1e-3
    assert np.abs(currents.sum(axis=0)).max() < 1e-7 * np.abs(currents).max()


def test_gate_current_is_that_of_the_capacitance(run):
    """Between two gates, an empty film and its oxides are capacitors in series."""
    whole_side = [f"Contact {n}/{key}" for n in (3, 4) for key in ("From=0", "To=100")]
    result = run(MOSFET, *whole_side, "Device/Length=100", "Device/Doping=1e10", "Contact 2/Bias=0",
                 "Oxide/Bottom thickness=0.003", "Contact 4/Name=back", "Contact 3/Barrier=0.7",
                 "Contact 4/Barrier=0.7", "Contact 3/Bias=-0.1*t", "Time/Final time=0.2",
                 "Time/Step=0.1", "Time/Estimate error=false", "Mesh/X nodes=" + listed(
                     [0, 0.003, 0.01, 0.03, 0.1, 1, 50, 99, 99.9, 99.97, 99.99, 99.997, 100]))
    capacitance = VACUUM_PERMITTIVITY * 100 / (0.004 / 3.9 + 0.01 / 11.7)  # F/cm
    assert result.column("current_gate")[1:] == pytest.approx(-0.1e12 * capacitance, rel=0.001)
    assert result.column("current_back")[1:] == pytest.approx(0.1e12 * capacitance, rel=0.001)


def test_current_tends_to_that_of_drift_diffusion(run):
    """The contacts have no edges, where the two would differ by their discretisations."""
    keys = (*RELAXATION, "Dimension=2", "Device/Height=0.5", "Device/Bias=0.2",
            "Device/Doping=2e15*(1 + 0.9*sin(pi*x)^2*cos(4*x + 7*y))", "Mesh/X cells=24",
            "Mesh/Y cells=12", "Mesh/V cells=16", "Output/Drift-diffusion=true")
    summaries = [run(DIODE, *keys, f"Device/Mobility={mobility}").summary
                 for mobility in (1000, 100, 10, 1)]
    distances = [abs(summary["current_right"] / summary["current_right_drift_diffusion"] - 1)
                 for summary in summaries]
    assert distances[0] > 5 * distances[1] > 25 * distances[2] and distances[3] < 0.001


def test_long_mosfet_has_the_thermal_slope(run):
    result = run(MOSFET, "Bias sweep/Contact=gate", "Bias sweep/Voltages=0.1, 0.15, 0.2",
                 "Mesh/X cells=96", "Mesh/Y cells=2", "Mesh/V cells=24")
    slopes = 0.05 / np.diff(np.log10(result.column("current_drain", "iv.csv")))
    assert slopes == pytest.approx(THERMAL_VOLTAGE * np.log(10), rel=0.01)


@pytest.mark.parametrize("file,keys", [
    pytest.param(MESFET, ("Mesh/X cells=36", "Mesh/Y cells=12"), id="MESFET"),
    pytest.param(MESFET, (*PHONONS, "Contact 3/Barrier=0.3", "Mesh/X cells=36", "Mesh/Y cells=12"),
                 id="phonons"),
    pytest.param(MOSFET, ("Contact 3/Bias=0.4",), id="MOSFET")])
def test_no_bias_gives_no_current(run, file, keys):
    """What is left must be less than the tolerance, 1%, of the current that kT/q drives."""
    result = run(file, *keys, "Bias sweep/Contact=drain",
                 f"Bias sweep/Voltages=0, {THERMAL_VOLTAGE}")
    driven = result.column("current_drain", "iv.csv")[1]
    assert max(abs(result.column(name, "iv.csv")[0]) for name in TERMINALS) < 0.01 * driven


def test_each_point_of_a_curve_with_phonons_meets_the_solvers_tolerance(run):
    """A close guess leaves mainly the slow part of the error, which a small residual hides."""
    keys = ("Phonons/Impurities=false", "Contact 1/Type=thermal", "Contact 2/Type=thermal",
            "Contact 3/Barrier=0.9173", "Mesh/X cells=36", "Mesh/Y cells=16", "Mesh/V cells=16",
            "Bias sweep/Voltages=0.1, 0.2, 0.3, 1", "Output/Drift-diffusion=false")
    loose, tight = (run("devices/mesfet", *keys, f"Solver/Tolerance={tolerance}")
                    .column("current_drain", "iv.csv") for tolerance in (3e-3, 3e-4))
    assert loose == pytest.approx(tight, rel=3e-3)


def test_points_between_estimates_borrow_an_error_that_holds(run):
    keys = ("Device/Scattering=relaxation", "Bias sweep/Voltages=0.2 : 0.2 : 0.8",
            "Output/Drift-diffusion=false")
    automatic = run("devices/mesfet", *keys)
    fine = run("devices/mesfet", *keys, "Mesh/X cells=120", "Mesh/Y cells=40", "Mesh/V cells=20",
               "Solver/Tolerance=1e-4")
    estimates = automatic.column("current_error", "iv.csv")
    assert estimates[1] == estimates[2] == max(estimates[0], estimates[3])
    ratios = automatic.column("current_drain", "iv.csv") / fine.column("current_drain", "iv.csv")
    assert (np.abs(ratios - 1) < 1.5 * estimates).all() and (estimates < 0.01).all()


def test_each_point_below_the_threshold_has_its_own_estimate(run):
    result = run("devices/mosfet", "Device/Scattering=relaxation", "Mesh/Tolerance=0.1",
                 "Bias sweep/Voltages=0.1, 0.15, 0.2", "Output/Drift-diffusion=false")
    currents = result.column("current_drain", "iv.csv")
    assert (currents[1:] > 2 * currents[:-1]).all()
    assert len(set(result.column("current_error", "iv.csv"))) == 3


SMALL_DIODE = ("Dimension=2", "Model/Doping=3 + sin(9*x + 5*y)", "Boundary/Right potential=0.1*y",
               "Mesh/X cells=6", "Mesh/Y cells=4", "Mesh/V cells=8", "Mesh/V max=0.8",
               "Time/Step=0.05", "Time/Final time=0.1")


@pytest.mark.parametrize("file,keys", [("diode", SMALL_DIODE),
                                       ("plane_manufactured_solution", ("Mesh/V cells=6",))])
def test_all_methods_reach_one_solution(run, file, keys):
    keys = (*keys, "Solver/Tolerance=1e-10", "Time/Estimate error=false")
    expected = on_grid(run(file, *keys))
    for iteration, accelerator in [("Anderson", "none"), ("Anderson", "DDSA"), ("Picard", "none"),
                                   ("Picard", "DDSA"), ("Picard", "moments")]:
        method = f"Solver/Iteration={iteration}", f"Solver/Accelerator={accelerator}"
        assert on_grid(run(file, *keys, *method)) == pytest.approx(expected, rel=1e-6), method


def test_periodic_steady_state_tends_to_boltzmanns(run):
    """In the potential cos x + sin(2y)/2, with the initial state's mass."""
    errors = []
    for n in 1, 2:
        result = run("plane_manufactured_solution", "Time/Scheme=steady", "Model/Source=0",
                     "Exact solution/Distribution=", "Exact solution/Field=",
                     "Model/Beta=sqrt(1/8)", "Model/Prescribed field=-sin(x); cos(2*y)",
                     f"Mesh/X cells={18 * n}", f"Mesh/Y cells={12 * n}")
        assert result.summary["mass"] == pytest.approx(np.pi ** 3, rel=1e-5)
        boltzmann = np.exp(np.cos(on_grid(result, "x")) + np.sin(2 * on_grid(result, "y")) / 2)
        expected = np.pi / 2 * boltzmann / boltzmann.mean()
        errors.append(np.abs(on_grid(result) / expected - 1).max())
    assert errors[1] < min(0.01, errors[0] / 3.5)


@pytest.mark.parametrize("table,keys", [
    pytest.param("history.csv", ("Time/Scheme=BDF2", "Time/Final time=0.5", "Time/Step=0.02",
                                 "Contact 3/Bias=-t", "Time/Estimate error=false"), id="transient"),
    pytest.param("iv.csv", ("Bias sweep/Voltages=0.1 : 0.1 : 1",), id="bias sweep")])
def test_stopped_and_resumed_run_equals_the_whole_one(run, tmp_path, table, keys):
    """A checkpoint leaves out the solver's memory, so they agree only to its tolerance."""
    keys = (*keys, *TIGHT, "Output/Checkpoint interval=1")
    directory = tmp_path / "stopped"
    assert stop_later(command_for(MESFET, keys, directory), directory, signal.SIGTERM, 0) == 143
    resumed, whole = run(MESFET, *keys, directory=directory, flags=["--resume"]), run(MESFET, *keys)
    assert contents(directory).keys() == contents(whole.directory).keys()
    for name in TERMINALS:
        assert resumed.column(name, table) == pytest.approx(whole.column(name, table), abs=1e-7)
    assert on_grid(resumed) == pytest.approx(on_grid(whole), rel=1e-6, abs=1e8)


@LIMITS_MEMORY
@pytest.mark.parametrize("file,keys", [
    (MESFET, ("Mesh/X cells=200000", "Mesh/Y cells=100000")),
    (MESFET, ("Mesh/V cells=100000", "Time/Final time=1")),
    ("plane_landau_damping", ("Mesh/X cells=5000", "Mesh/Y cells=5000", "Mesh/V cells=500"))])
def test_run_that_cannot_fit_in_memory_is_refused_at_once(run, file, keys):
    """The limit on the address space makes the run fail if it first tries to build the mesh."""
    refused = run(file, *keys, status=2, launcher=("prlimit", "--as=4000000000"))
    assert re.search(r"\d GB", refused.err) and not refused.directory.exists()
