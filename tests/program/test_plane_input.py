"""Input in two dimensions is refused by name if it is faulty, and reads back if it is not."""
import subprocess

import pytest

from conftest import PROGRAM, ROOT

MESFET = ROOT / "tests/program/inputs/plane_device.prm"
DOUBLE_GATE = ROOT / "tests/program/inputs/double_gate.prm"
LINE = ROOT / "tests/program/inputs/silicon.prm"
SWEEP = "Bias sweep/Voltages=0, 0.1"
SECOND_GATE = ("Contact 4/Name=gate", "Contact 4/Side=bottom", "Contact 4/Type=Schottky",
               "Contact 4/Barrier=0.9")


def refusal(run, file, *keys):
    return run(file, *keys, status=2, flags=["--validate"]).err


@pytest.mark.parametrize("keys, message", [
    (["Contact 3/From=0.05"], "Contact 3/From: 'gate' overlaps Contact 1 ('source') from 0.05"),
    (["Contact 4/Side=top"], "Contact 4/Side: 'contact4' overlaps Contact 1"),
    (["Contact 2/To=0.7"], "Contact 2/To: 0.7 is off the side of 'drain'"),
    (["Contact 1/From=-0.1"], "Contact 1/From: -0.1 is off the side"),
    (["Contact 3/To=0.2"], "Contact 3/To: 'gate' has no length"),
    (["Contact 5/Bias=1"], "Contact 5/Side: Contact 5 ('contact5') needs a side"),
    (["Contact 3/Type=gate", "Oxide/Bottom thickness=0.01"], "set Oxide/Top thickness"),
    (["Contact 3/Type=gate", "Contact 3/Side=left", "Contact 3/From=0", "Contact 3/To=0.1"],
     "Contact 3/Side: the gate 'gate' needs an oxide"),
    (["Contact 3/Type=gate", "Oxide/Top thickness=0.01", "Contact 3/Barrier="],
     "a gate needs Contact 3/Barrier"),
    (["Oxide/Top thickness=0.01", *(f"Contact {n}/{key}" for n in (1, 2, 3)
                                    for key in ("Type=gate", "Barrier=0.3"))],
     "no contact passes electrons"),
    (["Contact 1/Barrier=0.5"], "Contact 1/Barrier: it needs Contact 1/Type"),
    (["Contact 3/Barrier=-0.1"], "Contact 3/Barrier: that of a Schottky contact cannot be"),
    (["Oxide/Top thickness=1e-9"], "Oxide/Top thickness: an oxide must be at least"),
    (["Device/Doping=x > 0.58 ? 0 : 1e17"], "y = 0.2 on the contact 'drain'"),
    (["Contact 3/Name=top gate"], "Contact 3/Name: 'top gate' cannot name a column"),
    (["Contact 3/Name="], "Contact 3/Name: '' cannot name a column"),
    (["Contact 3/Name=error"], "current_error has another meaning"),
    (["Contact 3/Name=drain_drift_diffusion"], "has another meaning"),
    (["Contact 1/Name=drain", "Contact 3/Name=drain"], "needs two terminals"),
    ([*SECOND_GATE, "Contact 3/Bias=1", "Contact 4/Bias=2"], "it differs from Contact 3/Bias"),
    (["Device/Bias=2"], "Contact 2/Bias: Device/Bias is set too"),
    (["Contact 3/Bias=1e5"], "Contact 3/Bias: the limit is"),
    ([SWEEP, "Bias sweep/Contact=body"], "'body' is neither 'source' nor 'drain' nor 'gate'"),
    ([SWEEP, "Scan/Contact 2/Bias=1; 2"], "Contact 2/Bias: Bias sweep/Voltages takes its place"),
    (["Device/Doping=abs(y - 0.1) < 0.001 ? 1e25 : 1e17"], "above the limit"),
    (["Device/Mobility=y > 0.1 ? -1 : 400"], "Device/Mobility: the value is -1 at x = 0, y = 0.1"),
    (["Device/Scattering=phonons", "Device/Mobility=400 + 1e4*y"], "the phonons alone allow only"),
    (["Output/Momentum at=0.3, 0.25"], "x = 0.3, y = 0.25 lies outside the semiconductor"),
    (["Output/Momentum at=0.3, 0.1, 0.4, 0.1"], "is not a point"),
    (["Scan/Output/Momentum at=0.3, 0.1; 0.4, 0.1"], "cannot be scanned"),
    (["Scan/Dimension=1; 2"], "Dimension: cannot be scanned"),
    (["Mesh/Y nodes=0, 0.1"], "Mesh/Y nodes: they must run from 0 to 0.2"),
    (["Mesh/Y max=1"], "Mesh/Y max: this key needs Units = scaled"),
    (["Mesh/Y cells=", "Refinement/Levels=0, 1"], "it needs Mesh/Y cells"),
])
def test_faulty_devices(run, keys, message):
    assert message in refusal(run, MESFET, *keys)


@pytest.mark.parametrize("key, message", [
    ("Model/Source=v", "the variables are x, y, vx, vy, t, epsilon"),
    ("Model/Prescribed field=1; 2; 3", "is not of the form 'x component; y component'"),
    ("Exact solution/Field=; y", "is not of the form"),
    ("Mesh/Y max=0", "Mesh/Y max: must lie above Mesh/Y min"),
    ("Mesh/Y cells=", "Mesh/Y cells: a number is needed"),
    ("Mesh/Y nodes=1, 0", "Mesh/Y nodes: at least two are needed, and they must ascend"),
    ("Mesh/Relative width=y - 0.5", "Mesh/Relative width: the value is"),
    ("Contact 3/Side=top", "this key needs Units = physical"),
])
def test_faulty_scaled_problems(run, key, message):
    assert message in refusal(run, "diode", "Dimension=2", key)


@pytest.mark.parametrize("file, key", [
    (LINE, "Device/Height"), (LINE, "Contact 1/Side"),
    (LINE, "Contact 8/Bias"), (LINE, "Oxide/Permittivity"),
    (LINE, "Mesh/Y cells"), ("diode", "Boundary/Y type"), ("diode", "Mesh/Y min"),
    ("diode", "Output/Momentum at"),
])
def test_keys_of_a_plane_are_refused_on_a_line(run, file, key):
    assert f"{key}: this key needs Dimension = 2" in refusal(run, file, f"{key}=1")


@pytest.mark.parametrize("keys", [
    ["Contact 3/From=0.1", "Contact 3/To=0.7 - 0.2"],
    [*SECOND_GATE, "Contact 3/Bias=0.5", "Contact 4/Bias=1/2"],
    [SWEEP, "Scan/Contact 3/Bias=0; -0.5"],
    [SWEEP, "Bias sweep/Contact=gate", "Contact 2/Bias=", "Scan/Device/Bias=0.1; 0.2"],
])
def test_sound_devices(run, keys):
    run(MESFET, *keys, flags=["--validate"])


def test_validate_describes_the_device(run):
    lines = run(MESFET, "Oxide/Bottom thickness=0.01", flags=["--validate"]).out.splitlines()
    assert [line for line in lines if line.startswith(("Length", "Reg", "Oxide", "Terminal"))] == [
        "Length: 0.6 um; height: 0.2 um; doping: 1e+17 to 3e+17 cm^-3",
        "Region x = 0 to 0.6, y = 0 to 0.15 um: 1e+17 cm^-3",
        "Region x = 0 to 0.1, y = 0.15 to 0.2 um: 3e+17 cm^-3",
        "Region x = 0.1 to 0.5, y = 0.15 to 0.2 um: 1e+17 cm^-3",
        "Region x = 0.5 to 0.6, y = 0.15 to 0.2 um: 3e+17 cm^-3",
        "Oxide at the bottom: 0.01 um thick",
        "Terminal source: thermal contact at the top, from 0 to 0.1 um; at 0 V",
        "Terminal drain: thermal contact at the top, from 0.5 to 0.6 um; at 1 V",
        "Terminal gate: Schottky contact at the top, from 0.2 to 0.4 um; at 0 V"]
    assert "is valid" in lines[-1]
    study = run(MESFET, "Device/Doping=y > 0.1 ? 1e17*(1 + x) : 1e16", "Scan/Contact 3/Bias=-1; 0",
                flags=["--validate"]).out
    assert study.startswith("The first of 2 cases:") and study.count("Terminal gate") == 1
    assert "Region x = 0 to 0.6, y = 0.1 to 0.2 um: 1e+17 to 1.6e+17 cm^-3" in study


def test_a_negative_barrier_of_a_gate_acts_like_more_bias(run):
    def current(barrier, bias):
        keys = [f"Contact {n}/{key}" for n in (3, 4)
                for key in (f"Barrier={barrier}", f"Bias={bias}")]
        return run(DOUBLE_GATE, *keys).summary["current_drain"]

    assert current(-0.2, 0.1) == pytest.approx(current(0.3, 0.6), rel=1e-3)


def test_a_scan_of_the_swept_contact_on_a_line(run):
    keys = SWEEP, "Bias sweep/Contact=left", "Scan/Contact 1/Bias=1; 2"
    assert "takes its place" in refusal(run, LINE, *keys)


@pytest.mark.parametrize("form", ["prm", "json", "xml"])
@pytest.mark.parametrize("arguments", [
    [MESFET], ["--set", "Dimension=2", "--set", "Model/Prescribed field=x; y < 1"]])
def test_printed_keys_read_back(tmp_path, form, arguments):
    def printed(form, *arguments):
        return subprocess.check_output(
            [PROGRAM, "--print-parameters", "--format", form, *arguments])

    file = tmp_path / f"all.{form}"
    file.write_bytes(printed(form, *arguments))
    assert printed("prm", file) == printed("prm", *arguments)


@pytest.mark.parametrize("keys, warning", [
    (("Contact 2/Bias=", "Bias sweep/Contact=gate", "Bias sweep/Voltages=0.5"), "no current flows"),
    (("Oxide/Top thickness=1",), "100 times as thick"),
    (("Contact 3/Type=Schottky", "Contact 4/Type=Schottky"), "through the oxide")])
def test_likely_slips_get_a_warning(run, keys, warning):
    assert warning in run(DOUBLE_GATE, *keys).summary["warnings"]
