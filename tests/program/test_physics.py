"""Exact solutions, conservation and orders of accuracy."""
import numpy as np
import pytest
from conftest import SMALL


@pytest.mark.parametrize("accelerator", ["moments", "none"])
@pytest.mark.parametrize("scheme", ["Euler", "BDF2"])
def test_mass_balance(run, accelerator, scheme):
    result = run("silicon_diode", *SMALL, f"Solver/Accelerator={accelerator}", "Mesh/V max=0.7",
                 f"Time/Scheme={scheme}", "Time/Step=0.01", "Time/Final time=0.05",
                 "Model/Source=50*t*exp(-40*v^2)", "Model/Collision frequency=1 - x*t",
                 "Boundary/Right potential=1 - 9*t", "Mesh/Relative width=1 + 3*x",
                 "Solver/Tolerance=1e-11")
    column = result.column
    gain = (column("current_left") - column("current_right") + column("source")
            - column("velocity_loss"))
    change = np.diff(column("mass"))
    if scheme == "BDF2":
        change[1:] = 1.5 * change[1:] - 0.5 * change[:-1]
    assert np.abs(change).min() > 1e-4
    assert np.abs(change - 0.01 * gain[1:]).max() < 1e-10 * column("mass")[0]


@pytest.mark.parametrize("file,keys", [
    ("silicon_diode", (*SMALL, "Time/Step=0.001", "Time/Final time=0.003")),
    ("manufactured_solution", ())])
def test_all_methods_reach_one_solution(run, file, keys):
    keys = (*keys, "Solver/Tolerance=1e-10")
    expected = run(file, *keys).column("density", "profiles.csv")
    methods = [(f"Solver/Formulation={f}", f"Solver/Iteration={i}", f"Solver/Accelerator={a}")
               for f in ("NLS", "NEST") for i in ("Anderson", "Picard")
               for a in ("none", "DDSA", "moments")]
    methods += [("Solver/Transport=assembled",),
                ("Solver/Accelerator=DDSA", "Solver/DDSA operator=limit")]
    for method in methods:
        density = run(file, *keys, *method).column("density", "profiles.csv")
        assert density == pytest.approx(expected, rel=1e-6), method


def test_picard_rate_matches_the_estimate(run):
    summary = run("diffusive_diode", "Model/Epsilon=0.005", "Time/Step=0.0025",
                  "Time/Final time=0.0025", "Solver/Accelerator=none", "Solver/Iteration=Picard",
                  "Solver/Tolerance=1e-10", "Mesh/Element=P1").summary
    assert 1 - summary["observed_rate"] == pytest.approx(1 - summary["estimate_nest"], rel=0.1)
    assert summary["sweeps"] == pytest.approx(1293, rel=0.02)


def manufactured(run, level, *keys):
    n = 2 ** (level + 2)
    summary = run("manufactured_solution", f"Mesh/X cells={n}", f"Mesh/V cells={n}",
                  f"Time/Step=1/{n}", *keys).summary
    return np.array([summary["distribution_error"], summary["field_error"]])


@pytest.mark.parametrize("epsilon,paper", [(1, [[3.99e-2, 7.21e-2], [1.99e-2, 3.63e-2]]),
                                           (0.001, [[2.88e-2, 8.31e-2], [1.41e-2, 4.16e-2]])])
@pytest.mark.parametrize("scheme,order", [("Euler", 1), ("BDF2", 2), ("SDIRK2", 2)])
def test_manufactured_solution(run, epsilon, paper, scheme, order):
    errors = np.array([manufactured(run, level, f"Model/Epsilon={epsilon}", f"Time/Scheme={scheme}")
                       for level in (3, 4)])
    assert np.log2(errors[0] / errors[1]) == pytest.approx([order] * 2, abs=0.15)
    if scheme == "Euler":
        assert errors == pytest.approx(np.array(paper), rel=0.03)


@pytest.mark.parametrize("scheme", ["BDF2", "SDIRK2"])
def test_error_follows_the_step_control(run, scheme):
    keys = ("Mesh/X cells=16", "Mesh/V cells=16", "Time/Final time=0.5")
    exact = run("manufactured_solution", *keys, "Time/Scheme=SDIRK2", "Time/Step=0.00025")
    errors, steps = [], []
    for tolerance in (1e-3, 1e-4, 1e-5):
        result = run("manufactured_solution", *keys, f"Time/Scheme={scheme}",
                     f"Time/Tolerance={tolerance}", "Output/Snapshot interval=0.125",
                     "Time/Controlled quantities=distribution")
        assert {0.125, 0.25, 0.375, 0.5} <= set(result.column("time"))
        ratio = result.column("density", "profiles.csv") / exact.column("density", "profiles.csv")
        errors.append(np.abs(ratio - 1).max())
        steps.append(result.summary["steps"])
        assert 0.1 * tolerance < errors[-1] < 10 * tolerance
    assert np.log(errors[0] / errors[2]) / np.log(steps[2] / steps[0]) == pytest.approx(2, abs=0.2)


def test_distance_from_equilibrium_is_of_order_epsilon(run):
    distances = [run("diffusive_diode", f"Model/Epsilon={epsilon}", "Mesh/V max=0.8",
                     "Output/Write weighted norms=true").column("distance_from_equilibrium")[-1]
                 for epsilon in (2e-3, 1e-3)]
    assert distances[0] / distances[1] == pytest.approx(2, rel=0.1)


def check_landau_damping(result, tolerance):
    """The field's peaks, once the modes that decay faster are gone."""
    time, size = result.column("time"), np.log(result.column("field_norm"))
    peaks = [k for k in range(1, len(time) - 1)
             if time[k] >= 4 and size[k - 1] < size[k] > size[k + 1]]
    fits = [np.polyfit(time[k - 1:k + 2], size[k - 1:k + 2], 2) for k in peaks]
    times = [-fit[1] / (2 * fit[0]) for fit in fits]
    heights = [np.polyval(fit, t) for fit, t in zip(fits, times)]
    assert np.pi / np.mean(np.diff(times)) == pytest.approx(1.415662, rel=tolerance)
    assert np.polyfit(times, heights, 1)[0] == pytest.approx(-0.153359, rel=tolerance)


def test_landau_damping(run):
    check_landau_damping(run("landau_damping"), 0.01)


def test_two_streams(run):
    result = run("two_stream", "Time/Final time=45")
    time, size = result.column("time"), np.log(result.column("field_norm"))
    assert np.polyfit(time[time > 32], size[time > 32], 1)[0] == pytest.approx(0.225844, rel=0.01)
