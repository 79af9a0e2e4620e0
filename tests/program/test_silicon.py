"""Phonons, and ohmic and Schottky contacts, against theory and independent calculations.

The diodes' and the bulk's values come from an independent prototype with another discretisation,
which is good to about 0.5%, or 1% with impurities, and which Monte Carlo simulations confirm.
"""
import re
import signal

import numpy as np
import pytest
from conftest import ROOT, command_for
from test_restarts import contents, stop_later

DIODE = ROOT / "tests" / "program" / "inputs" / "silicon.prm"
CHARGE, ELECTRON_MASS, VACUUM_PERMITTIVITY = 1.602176634e-19, 9.1093837e-31, 8.8541878e-14  # F/cm
THERMAL_VOLTAGE = 1.380649e-23 * 300 / CHARGE

SHORT = ("Device/Length=0.25", "Device/Doping=if(x > 0.1 && x < 0.15, 1e15, 5e18)")
PURE = ("Phonons/Impurities=false",)
MOBILITY = ("Device/Mobility=88*(1 + 14.2273/(1 + N/1.432e17))",)
RELAXATION = ("Device/Scattering=relaxation",)
ONE_PHONON = (*PURE, "Device/Effective mass=0.32", "Phonons/Sound speed=9.04e5",
              "Phonons/Energies=63", "Phonons/Couplings=11.4e8", "Phonons/Valleys=1")
ARCHIMEDES = (*PURE, "Device/Effective mass=0.32", "Device/Permittivity=11.68",
              "Phonons/Sound speed=9.18e5", "Phonons/Energies=12, 18.5, 61.2, 19, 47.4, 59",
              "Phonons/Couplings=0.5e8, 0.8e8, 11.4e8, 0.3e8, 2e8, 2e8")
OHMIC = ("Contact 1/Type=ohmic", "Contact 2/Type=ohmic")
BAR = (*OHMIC, "Device/Length=10", "Device/Doping=1e16")
SCHOTTKY = ("Device/Doping=1e16", "Contact 1/Type=Schottky", "Contact 1/Barrier=0.9",
            "Contact 2/Type=ohmic")
COARSE = ("Mesh/X cells=30", "Mesh/V cells=24")


@pytest.mark.parametrize("keys,current,velocity,energy", [
    pytest.param(PURE, 1.702e4, 1.081e7, 0.170, id="400 nm"),
    pytest.param(MOBILITY, 1.644e4, 1.075e7, 0.166, id="400 nm, impurities"),
    pytest.param(ONE_PHONON, 1.627e4, 1.012e7, 0.186, id="400 nm, one phonon"),
    pytest.param(ARCHIMEDES, 1.473e4, 0.968e7, 0.150, id="400 nm, GNU Archimedes' phonons"),
    pytest.param((*SHORT, *PURE), 1.284e6, 1.960e7, 0.461, id="50 nm"),
    pytest.param((*SHORT, *MOBILITY), 1.105e6, 1.874e7, 0.390, id="50 nm, impurities")])
def test_reference_diodes(run, keys, current, velocity, energy):
    result = run(DIODE, *keys)
    assert result.summary["current_left"] == pytest.approx(current, rel=0.015)
    assert abs(result.summary["imbalance"]) < 1e-4 * current
    assert result.column("mean_velocity", "profiles.csv").max() == pytest.approx(velocity, rel=0.02)
    assert result.column("mean_energy", "profiles.csv").max() == pytest.approx(energy, rel=0.02)


@pytest.mark.parametrize("keys", [(), SHORT], ids=["400 nm", "50 nm"])
def test_both_families_agree_on_relaxation(run, keys):
    """Only the general family can bias the left contact."""
    keys = (*keys, *RELAXATION, *MOBILITY, "Mesh/Tolerance=0.002")
    paper = run(DIODE, *keys).summary
    general = run(DIODE, *keys, "Contact 1/Bias=-1").summary
    errors = paper["current_error"], general["current_error"]
    assert max(errors) <= 0.002
    assert 1e-9 < abs(general["current_left"] / paper["current_left"] - 1) < sum(errors)


@pytest.mark.parametrize("keys,mobility", [((), 300), ((), 1200), (RELAXATION, 1200),
                                           (("Device/Temperature=200",), 2000)])
def test_long_bar_has_the_given_mobility(run, keys, mobility):
    summary = run(DIODE, *BAR, *keys, f"Device/Mobility={mobility}", "Device/Bias=0.02").summary
    assert summary["current_left"] == pytest.approx(CHARGE * 1e16 * mobility * 20, rel=0.01)


@pytest.mark.parametrize("kilovolts_per_cm,velocity",
                         [(1, 1.366e6), (3, 3.471e6), (10, 7.146e6), (30, 9.974e6)])
def test_long_bar_has_the_bulk_velocity(run, kilovolts_per_cm, velocity):
    summary = run(DIODE, *BAR, *PURE, f"Device/Bias={kilovolts_per_cm}").summary
    assert summary["current_left"] == pytest.approx(CHARGE * 1e16 * velocity, rel=0.02)


def emission_velocity(nonparabolicity):
    """The one-way flux of a Maxwellian of unit density in Kane's band, in cm/s."""
    energy = np.linspace(0, 6, 2000) ** 2
    alpha = nonparabolicity * THERMAL_VOLTAGE
    momentum, mass = np.sqrt(2 * energy * (1 + alpha * energy)), 1 + 2 * alpha * energy
    electrons = np.sqrt(energy) * momentum * mass * np.exp(-energy)
    unit = 100 * np.sqrt(CHARGE * THERMAL_VOLTAGE / (0.26 * ELECTRON_MASS))
    return unit * np.average(momentum / mass, weights=electrons) / 4


def diffusion_velocity(barrier, bias, mobility):
    """Through 1 µm of 1e16 cm⁻³, in the potential of the Poisson-Boltzmann equation."""
    top = (barrier - bias) / THERMAL_VOLTAGE - np.log(2.8e19 / 1e16)
    debye_length = np.sqrt(11.7 * VACUUM_PERMITTIVITY * THERMAL_VOLTAGE / (CHARGE * 1e16))
    ends = np.linspace(0.05, top, 5000)
    height = (ends[1:] + ends[:-1]) / 2
    widths = debye_length * np.diff(ends) / np.sqrt(2 * (height + np.expm1(-height)))
    length = widths @ np.exp(height - top) + (1e-4 - widths.sum()) * np.exp(-top)
    return mobility * THERMAL_VOLTAGE / length


def check_rectifier(run, keys, mobility, emission, tolerance):
    """Crowell and Sze put emission and diffusion in series (Solid-State Electronics 9, 1966)."""
    barrier, biases = 0.9, [-0.5, -0.1, 0.02, 0.1, 0.2, 0.3, 0.4, 0.52]
    result = run(DIODE, *SCHOTTKY, *keys, f"Contact 1/Barrier={barrier}",
                 f"Device/Mobility={mobility}", "Bias sweep/Contact=left",
                 "Bias sweep/Voltages=" + ", ".join(map(str, biases)))
    resistance = [1 / emission + 1 / diffusion_velocity(barrier, bias, mobility) for bias in biases]
    expected = (CHARGE * 2.8e19 * np.exp(-barrier / THERMAL_VOLTAGE)
                * np.expm1(np.array(biases) / THERMAL_VOLTAGE) / resistance)
    # A current is positive if electrons flow to the right, and forward they flow into the metal.
    assert -result.column("current_left", "iv.csv") == pytest.approx(expected, rel=tolerance, abs=0)

    # At the doped contact the current is the difference of two thermal fluxes, with their error.
    thermal_flux = CHARGE * 1e16 * emission_velocity(0)
    assert (np.abs(result.column("imbalance", "iv.csv"))
            < 1e-3 * np.abs(expected) + 1e-11 * thermal_flux).all()


# The series is exact without collisions. With frequent relaxation the contact's share is the slip
# length of Kramers' problem, 1.0162 √2 mean free paths, where their formula has √(2π).
@pytest.mark.parametrize("mobility,factor", [(20000, 1), (10, np.sqrt(np.pi) / 1.0162)],
                         ids=["emission", "diffusion"])
def test_schottky_diode_over_eight_decades(run, mobility, factor):
    check_rectifier(run, RELAXATION, mobility, factor * emission_velocity(0), 0.02)


def test_schottky_diode_with_phonons_over_eight_decades(run):
    """Between the two limits the series is only an interpolation."""
    check_rectifier(run, (), 1000, emission_velocity(0.5), 0.1)


UNEVEN = "Device/Doping=if(x < 0.3, 5e17, if(x < 0.7, 0, 2e16))"


@pytest.mark.parametrize("keys", [(UNEVEN,), (UNEVEN, *OHMIC), (UNEVEN, *OHMIC, *RELAXATION),
                                  SCHOTTKY],
                         ids=["thermal", "ohmic", "ohmic with relaxation", "Schottky"])
def test_no_bias_gives_no_current(run, keys):
    """What is left must be less than the tolerance, 1%, of the current that kT/q drives."""
    driven = run(DIODE, *keys, f"Device/Bias={THERMAL_VOLTAGE}").summary["current_left"]
    result = run(DIODE, *keys, "Device/Bias=0")
    assert abs(result.summary["current_left"]) < 0.01 * driven
    assert result.column("temperature", "profiles.csv") == pytest.approx(300, rel=0.01)


SWITCHED = (*OHMIC, *COARSE, "Time/Start from=steady state", "Device/Bias=smoothstep(0, 1, t)")


def test_transient_ends_in_the_steady_state(run):
    result = run(DIODE, *SWITCHED, "Time/Final time=30")
    steady = run(DIODE, *OHMIC, *COARSE).summary["current_left"]
    assert result.summary["current_left"] == pytest.approx(steady, rel=1e-3)
    left, right = (result.column(f"total_current_{side}") for side in ("left", "right"))
    assert np.abs(left - result.column("current_left")).max() > 0.01 * steady
    assert np.abs(left - right).max() < 1e-4 * steady


@pytest.mark.parametrize("keys", [(*SWITCHED, "Time/Final time=0.5"),
                                  (*PURE, "Bias sweep/Voltages=0.1 : 0.1 : 0.8")],
                         ids=["transient", "bias sweep"])
def test_stopped_and_resumed_run_equals_the_whole_one(run, tmp_path, keys):
    keys = (*keys, "Output/Checkpoint interval=1")
    directory = tmp_path / "stopped"
    assert stop_later(command_for(DIODE, keys, directory), directory, signal.SIGTERM, 0) == 143
    run(DIODE, *keys, directory=directory, flags=["--resume"])
    assert contents(directory) == contents(run(DIODE, *keys).directory)


def test_mobility_above_the_lattice_is_refused_with_the_limit(run):
    refused = run(DIODE, "Device/Mobility=1500", status=2)
    assert "Device/Mobility" in refused.err and not refused.directory.exists()
    limit = re.search(r"allow only (\d+)", refused.err)[1]
    assert float(limit) == pytest.approx(1430, rel=0.01)
    run(DIODE, f"Device/Mobility={limit}", flags=["--validate"])


@pytest.mark.parametrize("key", ["Phonons/Energies=63", "Phonons/Couplings=1e8, 2e8",
                                 "Phonons/Valleys=1, 1, 1, 4, 4, 4, 4"])
def test_unequal_lists_of_phonons_are_refused(run, key):
    refused = run(DIODE, key, status=2)
    assert key.split("=")[0] in refused.err and not refused.directory.exists()


@pytest.mark.parametrize("keys", [(), ("Dimension=2", "Device/Height=0.1")], ids=["line", "plane"])
def test_layer_between_two_barriers_passes_the_current_of_both_in_series(run, keys):
    """Equal barriers share the bias so that the current is their saturation current times a
    hyperbolic tangent. A diode with only one of them gives that current."""
    diode = (ROOT / "parameter_files/devices/schottky_diode.prm", "Device/Doping=1e17")
    saturation = abs(run(*diode, "Bias sweep/Voltages=-0.13").summary["current_right"])
    result = run(*diode, "Contact 1/Type=Schottky", "Contact 1/Barrier=0.7",
                 "Bias sweep/Voltages=0.01, 0.03, 0.15", *keys)
    shares = np.tanh(np.array([0.01, 0.03, 0.15]) / (2 * THERMAL_VOLTAGE))
    assert result.column("current_right", "iv.csv") == pytest.approx(
        (1e-5 if keys else 1) * saturation * shares, rel=0.02, abs=0)


@pytest.mark.parametrize("bias", [0.05, 1])
def test_estimate_with_phonons_is_near_the_true_error(run, bias):
    keys = (ROOT / "parameter_files/devices/phonon_diode.prm", f"Bias sweep/Voltages={bias}",
            "Output/Drift-diffusion=false")
    exact = run(*keys, "Mesh/X cells=400", "Mesh/V cells=64").summary["current_right"]
    coarse = run(*keys, "Mesh/X cells=12", "Mesh/V cells=32").summary
    error = abs(coarse["current_right"] / exact - 1)
    assert error > 0.002 and error / 2 < coarse["current_error"] < 3 * error
    automatic = run(*keys)
    assert automatic.summary["current_right"] == pytest.approx(exact, rel=0.01)
    if bias == 1:  # the first mesh serves
        assert f"Mesh: {automatic.summary['x_cells']:.0f} cells" in automatic.out


def test_dense_layer_between_two_unequal_barriers(run):
    """The barrier in reverse passes at most its thermionic current, and collisions take little."""
    summary = run(ROOT / "tests/program/inputs/two_barriers.prm").summary
    thermionic = 263 * 245 ** 2 * np.exp(-0.67 / (THERMAL_VOLTAGE * 245 / 300))
    assert 0.7 * thermionic < -summary["current_left"] < thermionic
    assert summary["warnings"] == ""


METAL = (*SCHOTTKY, *RELAXATION, "Device/Mobility=20000", "Contact 1/Bias=0.3", "Device/Bias=0")


@pytest.mark.parametrize("keys,constant", [((), 263),
                                           (("Contact 1/Richardson constant=110",), 110)])
def test_schottky_contact_emits_by_the_constant_that_the_run_states(run, keys, constant):
    result = run(DIODE, *METAL, *keys)
    assert f"Richardson constant of left: {constant} " in result.out
    assert -result.summary["current_left"] == pytest.approx(
        constant * 300 ** 2 * np.exp((0.3 - 0.9) / THERMAL_VOLTAGE), rel=0.02)


def test_richardson_constant_above_the_free_flux_is_refused(run):
    refused = run(DIODE, *METAL, "Contact 1/Richardson constant=300", status=2)
    assert "Contact 1/Richardson constant" in refused.err and "263" in refused.err


def test_work_function_less_the_affinity_is_the_barrier(run):
    by_barrier = run(DIODE, *METAL).summary["current_left"]
    for keys in [("Contact 1/Work function=4.95",),
                 ("Contact 1/Work function=5", "Device/Electron affinity=4.1")]:
        assert run(DIODE, *METAL, "Contact 1/Barrier=", *keys).summary["current_left"] == (
            pytest.approx(by_barrier, rel=1e-6))
    assert "Barrier is set too" in run(DIODE, *METAL, "Contact 1/Work function=5", status=2).err


def test_conductance_of_a_diode_is_its_current_over_the_thermal_voltage(run):
    result = run(DIODE, *SCHOTTKY, *RELAXATION, "Device/Mobility=20000", "Bias sweep/Contact=left",
                 "Bias sweep/Voltages=0.2 : 0.1 : 0.5")
    assert np.abs(result.column("conductance", "iv.csv")) == pytest.approx(
        np.abs(result.column("current_left", "iv.csv")) / THERMAL_VOLTAGE, rel=0.02)


@pytest.mark.parametrize("family", [(), OHMIC], ids=["paper", "general"])
def test_relaxation_warns_of_velocities_beyond_any_band(run, family):
    keys = (DIODE, *RELAXATION, *family, "Device/Effective mass=0.067", "Device/Mobility=8500")
    assert "no semiconductor allows" in run(*keys, "Device/Bias=1.5").err
    assert run(*keys, "Device/Bias=0.1").err == ""
