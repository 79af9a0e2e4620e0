"""Physical units, automatic meshes and bias sweeps, against values from outside the code."""
import numpy as np
import pytest
from conftest import SMALL, pictures
from pytest import approx

CHARGE, MASS, BOLTZMANN, VACUUM = 1.602176634e-19, 9.1093837015e-31, 1.380649e-23, 8.8541878128e-12
SILICON = "devices/silicon_iv"
ONE_POINT = ("Bias sweep/Voltages=", "Output/Drift-diffusion=false")
ABRUPT = ("Length=3", "Doping=if(x < 1 || x > 2, 1e19, 1e14)")


@pytest.fixture
def device(run, tmp_path):
    """Run a file that sets only the units; a key without a section belongs to Device."""
    file = tmp_path / "device.prm"
    file.write_text("set Units = physical\n")
    return lambda *keys, **options: run(
        file, *(key if "/" in key.split("=")[0] else f"Device/{key}" for key in keys), **options)


def current(result):
    return result.summary["current_right"]


def test_silicon_currents_of_an_independent_prototype(run):
    result = run(SILICON, "Bias sweep/Voltages=0.5, 1, 1.5")
    assert result.column("current_right", "iv.csv") == approx([1.4328e4, 3.3513e4, 5.7018e4], 1e-3)
    assert [round(result.summary[name], 4) for name in ("epsilon", "alpha", "beta")] == [
        0.0555, 0.1292, 0.8034]
    assert "Debye length" in result.out and "mean free path" in result.out and result.err == ""


def test_physical_run_equals_its_scaled_twin(run):
    mass, permittivity, density = 0.26 * MASS, 11.68 * VACUUM, 1e21
    velocity = 1e-6 * np.sqrt(CHARGE ** 2 * density / (permittivity * mass))
    epsilon = velocity * (mass * 0.05 / CHARGE) / 1e-6
    time = 1e-6 / (velocity * epsilon) / 1e-12
    mesh = ("Mesh/X cells=50", "Mesh/V cells=80", "Time/Scheme=BDF2")
    physical = run(SILICON, *ONE_POINT, *mesh, "Device/Mobility=500", "Device/Bias=t",
                   "Mesh/Relative width=1", f"Mesh/V max={200 * velocity}",
                   "Time/Final time=1", "Time/Step=0.1")
    scaled = run("diode", *mesh, f"Model/Epsilon={epsilon}", f"Boundary/Right potential={time}*t",
                 f"Model/Alpha={np.sqrt(BOLTZMANN * 300 / mass) / velocity}",
                 f"Model/Beta={np.sqrt(CHARGE / mass) / velocity}",
                 f"Time/Final time={1 / time}", f"Time/Step={0.1 / time}")
    amperes = 1e-4 * CHARGE * density * velocity * epsilon
    for name, unit in {"x": 1, "density": 1e15, "doping": 1e15, "potential": 1, "field": 1,
                       "current": amperes, "mean_velocity": 100 * velocity,
                       "temperature": mass * velocity ** 2 / BOLTZMANN}.items():
        expected = unit * scaled.column(name, "profiles.csv")
        assert physical.column(name, "profiles.csv") == approx(
            expected, rel=1e-6, abs=1e-7 * np.abs(expected).max())
    for name, unit in {"time": time, "mass": 1e11, "total_current_left": amperes}.items():
        assert physical.column(name)[1:] == approx(unit * scaled.column(name)[1:], 1e-6)


def test_long_resistor_tends_to_ohms_law(device):
    deficits = []
    for length in (2, 8):
        result = device(f"Length={length}", "Bias=0.02", "Output/Drift-diffusion=true")
        ohm = CHARGE * 1e16 * 1000 * 0.02 / (1e-4 * length)
        assert result.summary["current_drift_diffusion"] == approx(ohm, 1e-6)
        deficits.append(ohm / current(result) - 1)
    # Each contact adds Milne's length, 1.43711 mean free paths.
    free_path = 1e6 * np.sqrt(BOLTZMANN * 300 * 0.26 * MASS) * 0.1 / CHARGE
    assert deficits == approx([2 * 1.43711 * free_path / length for length in (2, 8)], 0.05)


@pytest.mark.parametrize("doping", ["if(x < 0.2, 1e18, 1e16)", "if(x < 0.4, 1e14, 1e20)"])
def test_junction_carries_no_current_without_a_bias(device, doping):
    rest, biased = (device(f"Doping={doping}", f"Bias={bias}") for bias in (0, 0.05))
    assert abs(current(rest)) < 1e-3 * current(biased)
    potential, density = (rest.column(name, "profiles.csv") for name in ("potential", "density"))
    left_doping = rest.column("doping", "profiles.csv")[0]
    assert density == approx(left_doping * np.exp(potential * CHARGE / (BOLTZMANN * 300)), 0.01)


def test_symmetric_diode_has_an_odd_curve(run):
    result = run("devices/short_channel", "Bias sweep/Voltages=0.5 : -0.05 : -0.5", vtu=True)
    bias, currents, slopes = (result.column(name, "iv.csv")
                              for name in ("bias", "current_right", "conductance"))
    assert currents == approx(-currents[::-1], rel=1e-6, abs=1e-3)
    assert slopes == approx(np.gradient(currents, bias, edge_order=2), 0.01)
    assert result.column("current", "profiles-0003.csv") == approx(currents[3], 1e-6)
    assert len(list(result.directory.glob("profiles-*.vtu"))) == len(bias) == 21
    assert pictures(result.directory) == {"iv", "profiles", "phase-space"}


@pytest.mark.parametrize("scheme", ["Euler", "BDF2", "SDIRK2"])
def test_total_current_is_the_same_at_both_contacts(device, scheme):
    result = device("Doping=if(x < 0.2, 1e18, 1e15)", "Bias=0.3*sin(8*t)", f"Time/Scheme={scheme}",
                    "Time/Start from=steady state", "Time/Step=0.02")
    left, right = result.column("total_current_left"), result.column("total_current_right")
    scale = np.abs(left).max()
    assert left == approx(right, abs=1e-7 * scale)
    assert np.abs(result.column("current_left") - result.column("current_right")).max() > scale / 5


def test_empty_device_is_a_capacitor(device):
    result = device("Doping=1e6", "Bias=0.1*t", "Time/Step=0.25", "Output/Drift-diffusion=true")
    for name in ("total_current_right", "current_drift_diffusion"):
        assert result.column(name)[1:] == approx(1e-4 * 11.7 * VACUUM / 0.6e-6 * 0.1e12, 1e-6)


@pytest.mark.parametrize("start", ["steady state", "initial distribution"])
def test_drift_diffusion_is_the_limit_of_many_collisions(device, start):
    result = device("Doping=if(abs(x - 0.3) < 0.15, 1e16, 1e17)", "Mobility=3", "Bias=0.5*t/200",
                    "Time/Scheme=BDF2", "Time/Final time=200", f"Time/Start from={start}",
                    "Output/Drift-diffusion=true")
    assert result.column("current_drift_diffusion")[1:] == approx(
        result.column("total_current_right")[1:], 3e-3)
    for name in ("density", "potential", "field", "current", "mean_velocity"):
        kinetic = result.column(name, "profiles.csv")
        assert result.column(f"{name}_drift_diffusion", "profiles.csv") == approx(
            kinetic, abs=5e-3 * np.abs(kinetic).max())


@pytest.mark.parametrize("keys", [
    ABRUPT, (*ABRUPT, "Mesh/X cells=60"), (*ABRUPT, "Mesh/Tolerance=5e-5"),
    ("Length=0.1", "Doping=if(x < 0.03, 1e19, 1e16)", "Temperature=77", "Bias=-2"),
    ("Doping=1e15 + 1e18*exp(-(x/0.1)^2)", "Bias=0.2", "Mesh/V cells=24")])
def test_error_estimate_is_near_the_true_error(device, keys):
    summary = device(*keys).summary
    finer = device(*keys, *(f"Mesh/{a} cells={n * summary[f'{a.lower()}_cells']}"
                            for a, n in (("X", 8), ("V", 4))), f"Mesh/V max={summary['v_max']}")
    error = abs(summary["current_right"] / current(finer) - 1)
    assert error / 3 < summary["current_error"] < 3 * error
    if not any("cells" in key for key in keys):
        assert summary["current_error"] <= (5e-5 if "Tolerance" in keys[-1] else 1e-3)


def test_grading_matters(device):
    truth = current(device(*ABRUPT, "Mesh/Tolerance=5e-5"))
    graded = device(*ABRUPT, "Mesh/X cells=300")
    assert current(graded) == approx(truth, 5e-4) and graded.err == ""
    uniform = device(*ABRUPT, "Mesh/X cells=300", "Mesh/Relative width=1")
    assert current(uniform) < 0.8 * truth and "above Mesh/Tolerance" in uniform.err


@pytest.mark.parametrize("key", ["Mesh/X cells=", "Mesh/Relative width=1 + x",
                                 "Mesh/X nodes=0 : 0.01 : 0.3; 0.3 : 0.02 : 0.6"])
def test_junctions_lie_on_faces(device, key):
    result = device("Doping=if(x > 0.1234, 1e16, 1e17)", key)
    assert set(result.column("doping", "profiles.csv")) == {1e16, 1e17}


def test_extreme_devices_converge_with_default_settings(device):
    result = device("Scan/Device/Length=0.02; 10", "Scan/Device/Temperature=77; 400",
                    "Scan/Device/Bias=-5; 0.01",
                    "Scan/Device/Doping=if(x < 0.005 || abs(x - 0.02) < 0.005, 1e20, 1e14);"
                    "if(x < 0.01 || x > 9, 1e19, 1e13)")
    assert {row["status"] for row in result.rows("study.csv")} == {"converged"}
    assert result.column("current_error", "study.csv").max() <= 1e-3
    assert result.column("current_left", "study.csv") == approx(
        result.column("current_right", "study.csv"), 1e-5)


def test_silicon_curve_takes_few_sweeps(run):
    summary = run(SILICON, "Mesh/X cells=200", "Mesh/V cells=200").summary
    assert summary["steps"] == 31 and summary["sweeps"] <= 8 * 31


def test_scaled_sweep_halves_an_increment_that_fails(run):
    keys = ("Model/Epsilon=1", "Mesh/V max=3", "Mesh/X cells=100")
    result = run("kinetic_diode", *keys, "Bias sweep/Voltages=-3, 3")
    direct = run("kinetic_diode", *keys, "Time/Scheme=steady", "Boundary/Right potential=3")
    assert "halving the increment" in result.out
    assert result.column("current_right", "iv.csv")[1] == approx(current(direct), 1e-6)


def test_failed_sweep_keeps_its_points(run):
    result = run("silicon_diode", "Bias sweep/Voltages=0, 0.001, 2", "Solver/Maximum sweeps=9",
                 status=1)
    assert list(result.column("bias", "iv.csv")) == [0, 0.001] and "bias 2" in result.err


def test_scan_of_sweeps_on_two_ranks(run, two_ranks):
    serial, shared = run("devices/gaas_diode"), run("devices/gaas_diode", launcher=two_ranks)
    for name in ("case-0001/iv.csv", "case-0002/iv.csv"):
        assert shared.rows(name) == serial.rows(name)
    assert "iv" in pictures(shared.directory)


@pytest.mark.parametrize("scheme", ["BDF2", "SDIRK2"])
def test_steps_do_not_pass_over_a_pulse(device, scheme):
    keys = ("Bias=0.1*(t > 5.02 && t < 5.3)", "Time/Start from=steady state", "Mesh/X cells=30",
            "Mesh/V cells=32", "Time/Final time=20", f"Time/Scheme={scheme}")
    controlled, fine = device(*keys, "Time/Tolerance=1e-4"), device(*keys, "Time/Step=0.005")
    assert controlled.column("current_right").max() == approx(
        fine.column("current_right").max(), 0.03)
    assert controlled.err == fine.err == ""
    assert "Lower Time/Step" in device(*keys, "Time/Step=1").err


def test_current_below_the_floor_brings_a_warning(device):
    keys = ("Length=0.4", "Doping=if(x < 0.2, 1e19, 1e14)")
    assert "below Mesh/Current floor" in device(*keys, "Bias=1e-5").err
    assert current(device(*keys, "Bias=0.004")) == approx(
        current(device(*keys, "Bias=0.004", "Mesh/Tolerance=2e-4", "Mesh/Current floor=1")), 1e-3)


def test_no_bias_is_no_stall(device):
    result = device("Length=0.4", "Doping=if(abs(x - 0.2) > 0.1, 1e18, 1e16)", "Mobility=400",
                    "Bias=0")
    assert "stalled" not in result.out and abs(current(result)) < 1e-6


def test_refinement_study_on_graded_meshes(device):
    result = device("Doping=if(abs(x - 0.3) > 0.1, 1e18, 1e16)", "Bias=0.05", "Mesh/X cells=40",
                    "Mesh/V cells=32", "Refinement/Levels=0, 1, 4")
    assert result.column("field_rate", "study.csv")[1] == approx(2, abs=0.5)


@pytest.mark.parametrize("keys,message", [
    (["Model/Epsilon=1"], "Model/Epsilon: this key needs Units = scaled"),
    (["Mesh/X max=1"], "needs Units = scaled"),
    (["Boundary/Right potential=1"], "needs Units = scaled"),
    (["Mesh/V max=2"], "out of range"),
    (["Doping=1e16*sqrt(0.3 - x)"], "Device/Doping: the value is"),
    (["Mobility=1000 - N/1e12"], "Device/Mobility: the value is -9e+03 at x = "),
    (["Doping=1e16", "Doping file=t.csv"], "is set too"),
    (["Doping=if(0.1 < x < 0.3, 1e16, 1e18)"], "chains two comparisons"),
    (["Bias sweep/Voltages=0, 1", "Scan/Device/Bias=1; 2"], "would change nothing"),
    (["Bias=t"], "no steady state"),
    (["Bias sweep/Voltages=0, 1, 0"], "none twice"),
    (["Mesh/X nodes=0, 0.3"], "must reach")])
def test_bad_devices(device, keys, message):
    result = device(*keys, status=2)
    assert message in result.err and not result.directory.exists()


def test_device_keys_need_physical_units(run):
    assert "needs Units = physical" in run("diode", "Device/Bias=1", status=2).err


def test_conductance_of_a_rectifier_is_positive_up_to_the_ends(run):
    result = run("devices/schottky_diode", "Bias sweep/Voltages=-0.2, 0.1, 0.2",
                 "Mesh/X cells=60", "Mesh/V cells=24", "Output/Drift-diffusion=false")
    current, conductance = (result.column(name, "iv.csv")
                            for name in ("current_right", "conductance"))
    assert (conductance * (current[-1] - current[0]) > 0).all()


def test_sweeps_on_the_final_mesh_leave_out_the_error_estimate(run):
    summary = run("devices/short_channel", *SMALL).summary
    assert 0 < summary["final_mesh_sweeps"] < 0.6 * summary["sweeps"]


def test_the_initial_state_is_not_printed_as_a_result(run):
    assert "currents:" in run("devices/short_channel", *SMALL).out
    failed = run("devices/short_channel", *SMALL, "Solver/Maximum sweeps=1", status=1)
    assert "Sweeps:" in failed.out and "currents:" not in failed.out
