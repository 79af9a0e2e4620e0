"""Acceptors, holes and the oxide's interface, against theory and other programs."""
import signal
import subprocess

import numpy as np
import pytest
from conftest import command_for, pictures

CHARGE, PERMITTIVITY = 1.602176634e-19, 8.8541878128e-14  # C, and F/cm of the vacuum
THERMAL = 1.380649e-23 * 300 / CHARGE  # V
SILICON, OXIDE = 11.7 * PERMITTIVITY, 3.9 * PERMITTIVITY
INTRINSIC = np.sqrt(2.8e19 * 3.1e19) * np.exp(-1.1242 / THERMAL / 2)
QUANTUM = "Device/Quantum correction=density gradient"
LIMIT = "Output/Drift-diffusion=true"
CAPACITOR = "devices/inversion_capacitor"


@pytest.fixture
def device(tmp_path, run):
    """Run a device that is given by its keys alone."""
    file = tmp_path / "device.prm"
    file.write_text("set Units = physical\n")
    return lambda *keys, **options: run(file, *keys, **options)


def diode(length, donors, acceptors):
    return (f"Device/Doping=if(x < {length / 2}, {donors}, -{acceptors})",
            f"Device/Length={length}", "Device/Mobility=400", "Device/Hole mobility=200",
            "Contact 1/Type=ohmic", "Contact 2/Type=ohmic")


def mosfet(gate_length, height, depth, acceptors, oxide, access):
    length = gate_length + 2 * access
    keys = ["Dimension=2", f"Device/Length={length}", f"Device/Height={height}",
            f"Device/Doping=if(y > {height - depth} && abs(x - {length / 2}) > {gate_length / 2},"
            f" 1e20, -{acceptors})", f"Oxide/Top thickness={oxide}", "Contact 3/Barrier=0"]
    for k, (name, kind, side, start, end) in enumerate([
            ("source", "ohmic", "top", 0, access / 2),
            ("drain", "ohmic", "top", length - access / 2, length),
            ("gate", "gate", "top", 0.8 * access, length - 0.8 * access),
            ("body", "ohmic", "bottom", 0, length)], 1):
        keys += [f"Contact {k}/{key}={value}" for key, value in
                 zip(("Name", "Type", "Side", "From", "To"), (name, kind, side, start, end))]
    return keys


LONG = (*mosfet(10, 0.4, 0.05, 1e17, 0.005, 0.1), "Device/Mobility=300", "Mesh/V cells=12")
SMALL = (*mosfet(0.1, 0.08, 0.03, 1e18, 0.002, 0.04), "Device/Mobility=100", "Contact 2/Bias=0.1",
         "Mesh/X cells=24", "Mesh/Y cells=12", "Mesh/V cells=8")
FLOATING = (*SMALL, "Device/Doping=if(abs(x - 0.09) > 0.05, 1e20, -1e18)", "Contact 4/Type=gate",
            "Contact 4/Barrier=1", "Oxide/Bottom thickness=0.05")


# The references are those of an independent solver of Poisson's equation in one dimension.
def test_capacitance_from_accumulation_to_inversion(run):
    gates = [-1.5, -0.5, 0, 0.3, 0.6, 1, 1.5]
    biases = ", ".join(f"{gate + step:.3f}" for gate in gates for step in (-0.002, 0, 0.002))
    result = run(CAPACITOR, f"Bias sweep/Voltages={biases}")
    assert result.column("capacitance", "iv.csv")[1::3] / (OXIDE * 1e-4 / 2e-7) == pytest.approx(
        [0.884, 0.228, 0.164, 0.472, 0.880, 0.941, 0.963], rel=0.01)
    assert result.summary["sweeps"] == 0 and not result.summary["warnings"]


@pytest.mark.parametrize("keys, electrons, depth", [
    ((), [2.563e12, 6.491e12, 1.162e13], 0.28), ((QUANTUM,), [1.591e12, 4.996e12, 9.555e12], 1.25)])
def test_inversion_layer(run, keys, electrons, depth):
    result = run(CAPACITOR, "Bias sweep/Voltages=0.6, 1, 1.5", "Mesh/Tolerance=1e-3", *keys)
    assert result.column("mass")[1:] / 1e-4 == pytest.approx(electrons, rel=0.02)
    y, density = (result.column(name, "profiles.csv")[::int(result.summary["x_cells"])]
                  for name in ("y", "density"))
    faces = [0]
    for centre in y:
        faces.append(2 * centre - faces[-1])
    assert np.average(1e3 * (0.1 - y), weights=density * np.diff(faces)) == pytest.approx(
        depth, rel=0.1)


def test_a_capacitor_is_in_equilibrium_at_any_bias_of_its_body(run):
    charges = [run(CAPACITOR, f"Contact 1/Bias={body}", f"Bias sweep/Voltages={body + 1}")
               .summary["charge_gate"] for body in (0, -3)]
    assert charges[1] == pytest.approx(charges[0], rel=1e-6)


@pytest.mark.parametrize("gate, drain, current", [(-0.1, 0.1, 3.83e-8), (1, 0.05, 7.305e-3),
                                                  (1, 1, 5.403e-2)])
def test_long_mosfet_against_pao_and_sah(device, gate, drain, current):
    summary = device(*LONG, f"Contact 2/Bias={drain}", f"Contact 3/Bias={gate}").summary
    assert summary["current_drain"] == pytest.approx(current, rel=0.03)
    assert not summary["warnings"]


def test_body_bias_shifts_the_threshold(device):
    """The depleted layer deepens. Its field also thins the channel, which then needs a higher
    density for the threshold's current."""
    def threshold(body, voltages):
        return device(*LONG, "Contact 2/Bias=0.05", f"Contact 4/Bias={body}", "Mesh/Tolerance=0.03",
                      "Bias sweep/Contact=gate", f"Bias sweep/Voltages={voltages}").summary

    grounded, reverse = threshold(0, "-0.1, 0, 0.15, 0.25"), threshold(-2, "0.35, 0.45")
    factor = np.sqrt(2 * CHARGE * SILICON * 1e17) / (OXIDE / 5e-7)
    bending = 2 * THERMAL * np.log(1e17 / INTRINSIC) + 2 * THERMAL
    assert reverse["threshold_voltage"] - grounded["threshold_voltage"] == pytest.approx(
        factor * (np.sqrt(bending + 2) - np.sqrt(bending)) + THERMAL / 2 * np.log(1 + 2 / bending),
        rel=0.05)
    assert grounded["subthreshold_slope"] == pytest.approx(
        1e3 * THERMAL * np.log(10) * (1 + factor / (2 * np.sqrt(bending - 0.15))), rel=0.03)


@pytest.mark.parametrize("keys", [(), (QUANTUM,)])
def test_universal_mobility(device, keys):
    """The measured mobilities at the effective fields of 0.5 and 1 MV/cm."""
    result = device(*mosfet(10, 0.4, 0.05, 2e16, 0.005, 0.1), "Device/Scattering=phonons",
                    "Device/Surface scattering=true", "Contact 2/Bias=0.02", "Mesh/X cells=24",
                    "Mesh/V cells=16", "Bias sweep/Contact=gate", "Bias sweep/Voltages=1.47, 3.03",
                    *keys)
    for k, point in enumerate(result.rows("iv.csv")):
        x, y, density, field = (result.column(name, f"profiles-{k:04}.csv")
                                for name in ("x", "y", "density", "field_y"))
        middle = x == x[np.argmin(np.abs(x - 5.1))]
        faces = [0]
        for centre in y[middle]:
            faces.append(2 * centre - faces[-1])
        inversion = CHARGE * 1e-4 * density[middle] @ np.diff(faces)
        effective = (float(point["charge_gate"]) / 10.04e-4 - inversion / 2) / SILICON / 1e6
        assert effective == pytest.approx([0.5, 1][k], rel=0.08)
        mobility = float(point["current_drain"]) * 10e-4 / (inversion * 0.02)
        assert mobility == pytest.approx(np.interp(effective, [0.5, 0.7, 1], [404, 330, 240]),
                                         rel=0.1)


@pytest.mark.parametrize("model", ["relaxation", "phonons"])
def test_shockleys_law(device, model):
    biases = np.array([-0.3, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6])
    result = device(*diode(20, 1e17, 1e17), "Device/Lifetime=0", f"Device/Scattering={model}",
                    "Bias sweep/Voltages=" + ", ".join(map(str, biases)))
    depleted = np.sqrt(SILICON * (2 * THERMAL * (np.log(1e17 / INTRINSIC) - 1) - biases) /
                       (CHARGE * 1e17))
    for carrier, mobility in ("electron", 400), ("hole", 200):
        assert result.column(f"{carrier}_current_right", "iv.csv") == pytest.approx(
            CHARGE * INTRINSIC ** 2 / 1e17 * mobility * THERMAL / (10e-4 - depleted) *
            np.expm1(biases / THERMAL), rel=0.015)


def test_long_diode_with_recombination(device):
    """Shockley's diffusion current, and Sah, Noyce and Shockley's of the depleted layer."""
    biases, lifetime = np.arange(0.15, 0.76, 0.1), 1e-6
    result = device(*diode(600, 1e18, 1e18), f"Device/Lifetime={lifetime}", LIMIT,
                    "Bias sweep/Voltages=-1, " + ", ".join(map(str, biases)))
    barrier = 2 * THERMAL * (np.log(1e18 / INTRINSIC) - 1)
    field = np.sqrt(CHARGE * 1e18 * (barrier - biases) / SILICON)
    diffusing = INTRINSIC ** 2 / 1e18 * np.sqrt(np.array([400, 200]) * THERMAL / lifetime).sum()
    expected = CHARGE * (diffusing * np.expm1(biases / THERMAL) + np.pi * THERMAL / field *
                         INTRINSIC / lifetime * np.sinh(biases / THERMAL / 2))
    for name in "current_left", "current_right", "current_drift_diffusion":
        reverse, *forward = result.column(name, "iv.csv")
        assert np.array(forward) == pytest.approx(expected, rel=0.06)
        assert forward[-1] > 1e7 * forward[0]

        # Pairs are generated where both densities lie below the intrinsic one.
        generating = 2 * np.diff(np.sqrt(SILICON / CHARGE / 1e18 * (barrier + np.arange(2))))[0]
        assert 1 < reverse / (-CHARGE * INTRINSIC / (2 * lifetime) * generating) < 1.6


def test_devsims_diode(device):
    """DEVSIM rounds the elementary charge to 1.6e-19 C, so its kT/q is ours at 300.41 K."""
    temperature = 300.41
    gap = 2 * THERMAL * temperature / 300 * np.log(
        np.sqrt(2.8e19 * 3.1e19) * (temperature / 300) ** 1.5 / 1e10)
    summary = device(*diode(0.1, 1e18, 1e18), "Device/Permittivity=11.1", f"Device/Band gap={gap}",
                     f"Device/Temperature={temperature}", "Device/Bias=0.5", LIMIT).summary
    assert summary["current_drift_diffusion"] == pytest.approx(0.01772, rel=0.02)
    assert 0.5 < summary["current_right"] / 0.01772 < 1  # electrons cross so short a base in flight


def test_a_p_type_resistor_follows_ohms_law_and_warns(device):
    summary = device("Device/Length=1", "Device/Acceptors=3e17", "Device/Doping=1e17",
                     "Contact 1/Type=ohmic", "Contact 2/Type=ohmic", "Device/Bias=2").summary
    mobility = 44.9 * np.exp(-9.23e16 / 4e17) + 470.5 / (1 + (4e17 / 2.23e17) ** 0.719)
    assert summary["hole_current_right"] == pytest.approx(CHARGE * 2e17 * mobility * 2e4, rel=1e-4)
    assert "not kinetic" in summary["warnings"]


def test_high_injection_follows_drift_diffusion(device):
    result = device(*diode(40, 1e19, 1e14), "Device/Lifetime=1e-7", LIMIT,
                    "Bias sweep/Voltages=0.6, 0.8, 1")
    assert result.column("current_right", "iv.csv") == pytest.approx(
        result.column("current_drift_diffusion", "iv.csv"), rel=0.02)
    assert result.column("hole_density", "profiles.csv")[-30] > 1e15


def test_a_diodes_transient_conserves_charge(device):
    result = device(*diode(1, 1e17, 1e17), "Device/Bias=-smoothstep(0, 20, t)", LIMIT,
                    "Time/Final time=24", "Time/Scheme=SDIRK2", "Time/Tolerance=1e-2",
                    "Time/Start from=steady state")
    time, left, right, limit = (result.column(name) for name in (
        "time", "total_current_left", "total_current_right", "current_drift_diffusion"))
    assert np.abs(left - right).max() < 1e-4 * np.abs(right).max()
    barrier = 2 * THERMAL * (np.log(1e17 / INTRINSIC) - 1)
    depleted = np.sqrt(CHARGE * SILICON * 1e17) * (np.sqrt(barrier + 1) - np.sqrt(barrier))
    for current in right, limit:
        assert 1e-12 * np.diff(time) @ (current[1:] + current[:-1]) / 2 == pytest.approx(
            -depleted, rel=0.02)


SWITCHING = ("Contact 3/Bias=0.2 + 0.5 * smoothstep(0, 0.4, t)", "Time/Start from=steady state",
             "Time/Scheme=BDF2", "Time/Step=0.1", "Time/Final time=0.6",
             "Time/Estimate error=false", "Device/Surface scattering=true", QUANTUM)


def test_a_transistors_transient_sums_to_zero_resumes_and_is_shared(device, two_ranks):
    whole = device(*SMALL, *SWITCHING, LIMIT)
    names = [f"current_{name}" for name in ("source", "drain", "gate", "body")]
    for suffix in "", "_drift_diffusion":
        currents = np.array([whole.column(name + suffix) for name in names])
        assert np.abs(currents.sum(axis=0)).max() < 1e-4 * np.abs(currents).max()
    assert np.abs(whole.column("hole_current_body")).max() > 0.01 * np.abs(currents).max()

    half = device(*SMALL, *SWITCHING, "Time/Final time=0.3")
    resumed = device(*SMALL, *SWITCHING, directory=half.directory, flags=["--resume"],
                     launcher=two_ranks)
    for name in names:
        assert resumed.summary[name] == pytest.approx(whole.summary[name],
                                                      abs=1e-3 * np.abs(currents).max())


@pytest.mark.parametrize("file", ["devices/pn_diode", "devices/phonon_diode"])
def test_a_curve_that_is_interrupted_within_a_solve_resumes(run, tmp_path, file):
    keys = "Bias sweep/Voltages=0.3 : 0.05 : 0.7", "Mesh/X cells=150", "Mesh/V cells=24"
    with subprocess.Popen(command_for(file, keys, tmp_path), stdout=subprocess.PIPE,
                          text=True) as process:
        next(line for line in process.stdout if line.startswith("Bias 0.3"))
        process.send_signal(signal.SIGTERM)
        assert process.wait() == 128 + signal.SIGTERM
    resumed, whole = run(file, *keys, directory=tmp_path, flags=["--resume"]), run(file, *keys)
    assert resumed.column("current_right", "iv.csv") == pytest.approx(
        whole.column("current_right", "iv.csv"), rel=1e-3)


def test_generation_charges_a_floating_body(device):
    result = device(*FLOATING, "Contact 2/Bias=1", "Contact 3/Bias=0", LIMIT)
    assert result.summary["current_drain"] == pytest.approx(
        result.summary["current_drain_drift_diffusion"], rel=0.3)
    holes, potential = (result.column(name, "profiles.csv")
                        for name in ("hole_density", "potential"))
    k = np.argmax(holes)
    level = potential[k] + THERMAL * np.log(1e20 * holes[k] / INTRINSIC ** 2)
    assert 0.02 < level < 0.25  # the drain's generation puts the source's junction a little forward


def test_a_floating_base_does_not_depend_on_the_mesh(device):
    coarse, fine = (device(*diode(0.6, 1, 1), "Device/Doping=if(abs(x - 0.3) < 0.1, -1e17, 1e19)",
                           f"Mesh/X cells={cells}", "Mesh/V cells=24", LIMIT).summary
                    for cells in (400, 1200))
    for name in "current_right", "current_drift_diffusion":
        assert fine[name] == pytest.approx(coarse[name], rel=0.03)


def test_a_contact_over_both_types_stays_ohmic(device):
    more, less = (device("Dimension=2", "Device/Length=0.1", "Device/Bias=0.05", "Mesh/X cells=8",
                         "Mesh/Y cells=12", "Contact 1/Type=ohmic", "Contact 2/Type=ohmic",
                         f"Device/Doping=if(y < {depth}, 1e18, -1e18)").summary["current_right"]
                  for depth in (0.101, 0.099))
    assert less == pytest.approx(more, rel=0.05)


def test_what_cannot_be_solved_is_refused_by_name(device):
    assert "Device/Lifetime: no contact reaches the p-type region at x = " in device(
        *FLOATING, "Device/Lifetime=0", status=2).err
    pnp = (*diode(1, 1e17, 1e17), "Device/Doping=if(abs(x - 0.5) < 0.2, 1e17, -1e18)")
    assert "Device/Doping: no contact reaches the n-type region" in device(*pnp, status=2).err
    assert device(*pnp, "Device/Bias=0").summary["sweeps"] == 0
    assert "Device/Temperature: holes need" in device(*pnp, "Device/Temperature=20", status=2).err
    assert "Device/Acceptors: " in device("Device/Acceptors=-1", status=2).err
    assert "no effect" in device("Device/Lifetime=1e-9", "Device/Bias=0.01").summary["warnings"]


def test_figures_of_a_transfer_curve_and_their_pictures(device):
    result = device(*SMALL, "Scan/Contact 2/Bias=0.05; 0.5", "Bias sweep/Contact=gate",
                    "Bias sweep/Voltages=-0.1 : 0.15 : 0.8")
    low, high = result.rows("study.csv")
    bias, current, slope = (result.column(name, f"{high['case']}/iv.csv")
                            for name in ("bias", "current_drain", "conductance"))
    assert float(high["threshold_voltage"]) == pytest.approx(
        np.interp(np.log(1e-7 / 0.116e-4), np.log(current), bias))
    assert float(high["subthreshold_slope"]) == pytest.approx(
        150 / np.diff(np.log10(current)).max())
    assert [float(high[name]) for name in ("off_current", "on_current", "peak_transconductance")
            ] == pytest.approx([current[0], current[-1], slope.max()])
    lowering = (float(low["threshold_voltage"]) - float(high["threshold_voltage"])) / 0.45e-3
    assert low["dibl"] == "" and float(high["dibl"]) == pytest.approx(lowering) and lowering > 0
    assert pictures(result.directory / high["case"]) == {"maps", "bands", "iv"}
