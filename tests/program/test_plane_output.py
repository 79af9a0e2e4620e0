"""The tables and VTU files of two dimensions, against conservation laws and known solutions."""
import xml.etree.ElementTree as xml

import meshio
import numpy as np
import pytest

from conftest import ROOT

MESFET = ROOT / "tests/program/inputs/plane_device.prm"
WAVE = ROOT / "tests/program/inputs/plane_wave.prm"
ONE_THREAD = ("--threads", "1")
THERMAL_ENERGY = 0.025852  # eV, at 300 K
CHARGE = 1.602176634e-19
AT_REST = ("Contact 2/Bias=0", "Device/Doping=1e17", "Contact 3/Type=thermal", "Contact 3/Barrier=")
ON_OXIDE = ("Oxide/Top thickness=0.02", "Oxide/Bottom thickness=0.1", "Contact 3/Type=gate",
            "Contact 3/Barrier=0.4")
STEPS = ("Time/Scheme=BDF2", "Time/Step=0.05", "Time/Final time=0.2", "Time/Estimate error=false")


def cells(result, name):
    return result.column(name, "profiles.csv").reshape(result.summary["y_cells"], -1)


def widths(result, axis):
    faces = [0]
    for centre in np.unique(cells(result, axis)):
        faces.append(2 * centre - faces[-1])
    return np.diff(faces)


def read_vtu(file):
    """The centres and areas of the cells, and each field's mean over them."""
    grid = meshio.read(file)
    corners = grid.cells[0].data
    places = grid.points[corners][..., :2]
    fields = {name: values[corners].mean(axis=1).squeeze()
              for name, values in grid.point_data.items()}
    return places.mean(axis=1), np.ptp(places, axis=1).prod(axis=1), fields


def listed(file):
    return [entry.get("file") for entry in xml.parse(file).iter("DataSet")]


def test_each_cross_section_carries_the_terminal_current(run):
    result = run(MESFET, "Output/Drift-diffusion=true", flags=ONE_THREAD)
    between = np.abs(cells(result, "x")[0] - 0.3) < 0.15
    for suffix in ("", "_drift_diffusion"):
        currents = 1e-4 * widths(result, "y") @ cells(result, f"current_x{suffix}")
        assert currents[between] == pytest.approx(result.summary[f"current_drain{suffix}"],
                                                  rel=1e-2)
    assert result.summary["contacts"].split("; ")[2] == "gate Schottky top 0.2 0.4"
    assert "Terminal drain: thermal contact at the top, from 0.5 to 0.6 um" in result.out

    # No electron can have gained more than the bias and the gate's barrier.
    energy = cells(result, "mean_energy")
    assert 0.02 < np.nanmin(energy) and 0.05 < np.nanmax(energy) < 2
    assert np.all(np.isfinite(energy[cells(result, "density") > 5e16]))


@pytest.mark.parametrize("keys", [[], ["Device/Scattering=phonons"]])
def test_electrons_at_rest(run, keys):
    result = run(MESFET, *AT_REST, *keys, "Mesh/X cells=6", "Mesh/V cells=24", flags=ONE_THREAD)
    nonparabolicity = 0.5 if keys else 0  # 1/eV
    expected = 1.5 * THERMAL_ENERGY * (1 + 2.5 * nonparabolicity * THERMAL_ENERGY)
    assert cells(result, "mean_energy") == pytest.approx(expected, rel=5e-3)
    assert cells(result, "temperature") == pytest.approx(300, rel=5e-3)
    assert np.abs(cells(result, "mean_velocity_x")).max() < 1e3


@pytest.mark.parametrize("scattering", ["relaxation", "phonons"])
def test_a_probe_holds_the_density_and_the_drift(run, scattering):
    result = run(MESFET, f"Device/Scattering={scattering}", "Contact 2/Bias=0.3", "Mesh/V cells=16",
                 "Output/Momentum at=0.28, 0.02; 0.6, 0.2", flags=ONE_THREAD, vtu=True)
    for number, place in enumerate([(0.28, 0.02), (0.6, 0.2)], start=1):
        column, row = (np.searchsorted(np.cumsum(widths(result, axis))[:-1], value)
                       for axis, value in zip("xy", place))
        assert listed(result.directory / f"momentum-{number}.pvd") == [
            f"momentum-{number}-0000.vtu"]
        velocities, areas, fields = read_vtu(result.directory / f"momentum-{number}-0000.vtu")
        electrons = areas * fields["f"]
        assert electrons.sum() == pytest.approx(cells(result, "density")[row, column], rel=5e-3)
        drift = np.array([cells(result, f"mean_velocity_{axis}")[row, column] for axis in "xy"])
        assert 1e8 * electrons @ velocities / electrons.sum() == pytest.approx(
            drift, abs=0.3 * np.hypot(*drift))


def test_fields_with_oxides(run):
    result = run(MESFET, *ON_OXIDE, flags=ONE_THREAD, vtu=True)
    centres, areas, fields = read_vtu(result.directory / "profiles-0000.vtu")
    is_oxide = fields["material"] == 1
    assert np.array_equal(is_oxide, (centres[:, 1] < 0) | (centres[:, 1] > 0.2))
    assert areas[is_oxide].sum() == pytest.approx(0.6 * 0.12, rel=1e-5)
    for name in ("density", "potential", "mean_energy"):
        assert fields[name][~is_oxide] == pytest.approx(cells(result, name).ravel(), rel=1e-5,
                                                        abs=1e-6, nan_ok=True)
    for name in ("field", "current", "mean_velocity"):
        for k, axis in enumerate("xy"):
            assert fields[name][~is_oxide, k] == pytest.approx(
                cells(result, f"{name}_{axis}").ravel(), rel=1e-5, nan_ok=True)
    assert not fields["density"][is_oxide].any()

    # The field is the gradient of the potential, in the oxides too.
    grid = meshio.read(result.directory / "profiles-0000.vtu")
    corners = grid.cells[0].data
    offsets = grid.points[corners][..., 1] - centres[:, 1:]
    slopes = (offsets * grid.point_data["potential"].ravel()[corners]).sum(axis=1) / (
        offsets ** 2).sum(axis=1)
    assert fields["field"][:, 1] == pytest.approx(slopes, abs=1e-2)


def test_drift_diffusion_of_a_resistor(run):
    """Ohm's law, and the displacement current of a rising bias on top of it."""
    bar = ("Device/Doping=1e17", "Device/Mobility=20", "Output/Drift-diffusion=true")
    result = run(ROOT / "tests/program/inputs/silicon.prm", "Dimension=2", "Device/Height=0.2",
                 "Device/Length=0.6", "Device/Scattering=relaxation", "Mesh/X cells=6",
                 "Mesh/Y cells=2", "Mesh/V cells=12", "Contact 1/Type=ohmic",
                 "Contact 2/Type=ohmic", "Device/Bias=0.1*t", *bar, *STEPS, flags=ONE_THREAD)
    expected = (CHARGE * 1e17 * 20 * 0.02 + 11.7 * 8.854e-14 * 0.1e12) * 0.2 / 0.6
    assert result.summary["current_right_drift_diffusion"] == pytest.approx(expected, rel=1e-2)
    assert cells(result, "mean_velocity_x_drift_diffusion") == pytest.approx(20 * 0.02 / 0.6e-4,
                                                                             rel=1e-2)


def test_drift_diffusion_follows_a_channel_that_empties(run):
    result = run(MESFET, *STEPS, "Time/Step=0.1", "Time/Final time=1.2",
                 "Output/Drift-diffusion=true", flags=ONE_THREAD)
    assert result.summary["current_drain_drift_diffusion"] == pytest.approx(
        result.summary["current_drain"], rel=0.1)


def test_resuming_keeps_drift_diffusion_and_removes_later_files(run):
    keys = (*STEPS, "Output/Drift-diffusion=true", "Output/Snapshot interval=0.1")
    whole = run(MESFET, *keys, flags=ONE_THREAD)
    part = run(MESFET, *keys, "Time/Final time=0.1", flags=ONE_THREAD, vtu=True)
    later = [part.directory / name for name in (
        "profiles-0002.pvtu", "profiles-0002.1.vtu", "profiles-0007.vtu", "momentum-2-0003.vtu")]
    own = part.directory / "profiles-0007-mine.vtu"
    for file in (*later, own):
        file.touch()
    run(MESFET, *keys, flags=(*ONE_THREAD, "--resume"), directory=part.directory, vtu=True)
    assert own.exists() and not any(file.exists() for file in later)
    assert listed(part.directory / "profiles.pvd") == [f"profiles-000{k}.vtu" for k in range(3)]
    assert part.column("current_drain_drift_diffusion")[1:] == pytest.approx(
        whole.column("current_drain_drift_diffusion")[1:], rel=1e-9)


def test_norms_and_energies_of_a_plasma_wave(run):
    result = run(WAVE, flags=ONE_THREAD)
    area, alpha, amplitude = 16 * np.pi ** 2, 2, 0.1
    assert result.column("l2_norm_squared")[0] == pytest.approx(
        area * (1 + amplitude ** 2 / 2) / (4 * np.pi * alpha ** 2), rel=1e-2)
    kinetic, field = result.column("kinetic_energy"), result.column("field_energy")
    assert kinetic[0] == pytest.approx(area * alpha ** 2, rel=1e-2)
    assert field[-1] < 0.5 * field[0]
    assert kinetic[-1] - kinetic[0] == pytest.approx(field[0] - field[-1], rel=0.15)


def test_errors_against_an_exact_solution(run):
    """The initial state, against a solution that is twice as large."""
    result = run(WAVE, "Time/Final time=1e-6",
                 "Exact solution/Distribution=(1 + 0.1*cos((x + y)/2))*exp(-(vx^2 + vy^2)/8)/4/pi",
                 "Exact solution/Field=0.2*sin((x + y)/2); 0.2*sin((x + y)/2)", flags=ONE_THREAD)
    assert result.summary["distribution_error"] == pytest.approx(0.5, rel=2e-2)
    assert result.summary["field_error"] == pytest.approx(0.5, rel=0.1)


def test_errors_against_a_finer_mesh(run):
    result = run(WAVE, "Time/Final time=0.01", "Time/Step=0.01", "Mesh/X cells=4", "Mesh/Y cells=4",
                 "Mesh/V cells=8", "Refinement/Levels=0, 1, 2", flags=ONE_THREAD)
    assert 1.6 < result.column("distribution_rate", "study.csv")[1] < 3
    assert result.column("field_rate", "study.csv")[1] > 1.6


def test_two_ranks_write_the_same(run, two_ranks):
    alone = run(MESFET, *ON_OXIDE, flags=ONE_THREAD, vtu=True)
    shared = run(MESFET, *ON_OXIDE, flags=ONE_THREAD, vtu=True, launcher=two_ranks)
    for name in ("x", "y", "density", "mean_energy"):
        assert cells(shared, name) == pytest.approx(cells(alone, name), rel=2e-2, nan_ok=True)
    assert listed(shared.directory / "profiles.pvd") == ["profiles-0000.pvtu"]
    pieces = [read_vtu(shared.directory / piece.get("Source"))
              for piece in xml.parse(shared.directory / "profiles-0000.pvtu").iter("Piece")]
    assert len(pieces) == 2
    _, areas, fields = read_vtu(alone.directory / "profiles-0000.vtu")
    assert sum(own @ values["potential"] for _, own, values in pieces) == pytest.approx(
        areas @ fields["potential"], rel=1e-3)
    for number in (1, 2):
        f, same = (read_vtu(result.directory / f"momentum-{number}-0000.vtu")[2]["f"]
                   for result in (alone, shared))
        assert same == pytest.approx(f, abs=1e-2 * f.max())


def test_a_rank_without_cells_and_a_resume_on_one_rank(run, two_ranks):
    keys = ("Mesh/X cells=2", "Mesh/Y cells=2", "Output/Momentum at=7, 7",
            "Output/Snapshot interval=0.1")
    shared = run(WAVE, *keys, "Time/Final time=0.1", flags=ONE_THREAD, vtu=True,
                 launcher=(*two_ranks[:-1], "5"))
    assert len(list(shared.directory.glob("profiles-0001.*.vtu"))) == 4
    run(WAVE, *keys, "Time/Final time=0.2", flags=(*ONE_THREAD, "--resume"), vtu=True,
        directory=shared.directory)
    assert listed(shared.directory / "profiles.pvd") == [
        "profiles-0000.pvtu", "profiles-0001.pvtu", "profiles-0002.vtu"]
    assert len(listed(shared.directory / "momentum-1.pvd")) == 3


@pytest.mark.parametrize("amplitude, warns", [(0.5, False), (2, True)])
def test_a_negative_density_brings_a_warning(run, amplitude, warns):
    source = f"100*{amplitude}*cos(x/2)*exp(-(vx^2 + vy^2)/8)/(8*pi)"
    result = run(WAVE, "Time/Final time=0.01", f"Model/Source={source}", flags=ONE_THREAD)
    assert ("The density is markedly negative" in result.err) == warns
