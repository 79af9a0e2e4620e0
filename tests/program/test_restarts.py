"""Checkpoints: a run that is stopped in any way goes on to the results of one that was not."""
import json
import random
import re
import resource
import signal
import subprocess
import time
import zlib

import h5py
import pytest
from conftest import ROOT, SMALL, command_for

SNAPSHOTS = ("Output/Write VTU=true", "Output/Snapshot interval=0.1", "Output/Write residuals=true")
RUNS = {
    "BDF2": ("silicon_diode", *SMALL, *SNAPSHOTS, "Time/Scheme=BDF2", "Time/Step=0.5/2000"),
    "adaptive": ("silicon_diode", *SMALL, *SNAPSHOTS, "Time/Scheme=BDF2", "Time/Tolerance=1e-5"),
    "device": ("devices/switching", "Time/Tolerance=2e-4", "Time/Final time=2"),
    "sweep": ("devices/silicon_iv", "Output/Write VTU=true", "Output/Phase-space coarsening=8")}
SHORT = ("silicon_diode", *SMALL, "Time/Scheme=BDF2", "Time/Step=1/32")


def contents(directory):
    """All results, without their dates and the times that they took."""
    files = {file.name: re.sub(rb"#This file was generated.*", b"", file.read_bytes())
             for file in directory.iterdir() if file.suffix not in (".h5", ".prm")
             and file.name != "log.txt"}
    files["summary.json"] = {key: value for key, value in json.loads(files["summary.json"]).items()
                             if not key.endswith("seconds")}
    return files


def stamp(file):
    return file.stat().st_mtime_ns if file.exists() else None


def stop_later(command, directory, stop, delay):
    """Send the signal `delay` seconds after the run's next checkpoint."""
    checkpoint = directory / "checkpoint-previous.h5"
    before = stamp(checkpoint)
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while stamp(checkpoint) == before and process.poll() is None:
            time.sleep(0.001)
        time.sleep(delay)
        process.send_signal(stop)
    return process.returncode


@pytest.mark.parametrize("name", RUNS)
def test_signals_and_kills_change_no_bit(run, tmp_path, name):
    file, *keys = *RUNS[name], f"Output/Checkpoint interval={2 if name == 'sweep' else 25}"
    directory = tmp_path / "stopped"
    delays = random.Random(1)
    statuses = []
    for stop in (signal.SIGINT, signal.SIGKILL, signal.SIGTERM, signal.SIGKILL, signal.SIGKILL):
        flags = ["--resume"] * bool(statuses)
        statuses.append(stop_later(command_for(file, keys, directory, flags), directory, stop,
                                   delays.uniform(0, 0.01)))
        if statuses[-1] > 128:
            assert statuses[-1] == 128 + stop
            assert json.loads((directory / "summary.json").read_text())["status"] == "interrupted"
        for table in directory.glob("*.csv"):
            assert table.read_text().endswith("\n")
    assert statuses[0] == 130 and set(statuses) <= {0, 130, 143, -9}
    run(file, *keys, directory=directory, flags=["--resume"])
    assert contents(directory) == contents(run(file, *keys).directory)


def test_interrupt_within_a_step(run, tmp_path):
    file, *keys = ("diffusive_diode", "Solver/Accelerator=DDSA", "Time/Step=0.5/64",
                   "Output/Checkpoint interval=1")
    directory = tmp_path / "stopped"
    assert stop_later(command_for(file, keys, directory), directory, signal.SIGTERM, 0.002) == 143
    run(file, *keys, directory=directory, flags=["--resume"])
    assert contents(directory) == contents(run(file, *keys).directory)


def resume(run, result, *keys, **options):
    return run(*SHORT, *keys, directory=result.directory, flags=["--resume"], **options)


def test_later_final_time(run):
    first = run(*SHORT, "Time/Final time=0.25")
    assert contents(resume(run, first).directory) == contents(run(*SHORT).directory)


def test_another_step(run):
    result = resume(run, run(*SHORT, "Time/Final time=0.25"), "Time/Step=0.1")
    assert result.column("time")[7:] == pytest.approx([7 / 32, 0.25, 0.35, 0.45, 0.5])
    assert result.summary["current_left"] == pytest.approx(run(*SHORT).summary["current_left"],
                                                           1e-3)


def test_failed_run_goes_on_with_another_solver(run):
    failed = run(*SHORT, "Solver/Accelerator=none", "Solver/Maximum sweeps=3", status=1)
    assert resume(run, failed).rows("profiles.csv") == run(*SHORT).rows("profiles.csv")


def test_finished_run_is_left_as_it_is(run):
    for keys in (SHORT, ("devices/table_profile",)):
        directory = run(*keys).directory
        stamps = {file: stamp(file) for file in directory.iterdir()}
        assert "finished" in run(*keys, directory=directory, flags=["--resume"]).out
        assert {file: stamp(file) for file in directory.iterdir()} == stamps


@pytest.mark.parametrize("key", ["Mesh/X cells=61", "Mesh/Element=P1", "Model/Epsilon=0.05",
                                 "Model/Doping=1", "Time/Scheme=Euler", "Time/Final time=0.1"])
def test_changes_are_refused_by_name(run, key):
    first = run(*SHORT)
    before = contents(first.directory)
    assert key.split("=")[0] in resume(run, first, key, status=2).err
    assert contents(first.directory) == before


def test_changed_table_is_refused(run, tmp_path):
    keys = ("devices/table_profile", f"Device/Doping file={tmp_path}/t.csv")
    (tmp_path / "t.csv").write_text("0 1e16\n1 1e17")
    directory = run(*keys).directory
    (tmp_path / "t.csv").write_text("0 1e16\n1 2e17")
    assert "Doping file" in run(*keys, directory=directory, flags=["--resume"], status=2).err


def test_nothing_to_resume(run, tmp_path):
    assert not run(*SHORT, flags=["--resume"], status=2).directory.exists()
    assert "no " in run(*SHORT, directory=tmp_path, flags=["--resume"], status=2).err


def flip(data, place):
    return data[:place] + bytes([data[place] ^ 1]) + data[place + 1:]


@pytest.mark.parametrize("damage", [
    lambda data: b"", lambda data: data[:-1], lambda data: flip(data, 29),
    lambda data: flip(data, 600), lambda data: flip(data, len(data) // 2)])
def test_damaged_checkpoint(run, damage):
    keys = ("Output/Checkpoint interval=3", "Output/Write VTU=true",
            "Output/Snapshot interval=0.125")
    first = run(*SHORT, *keys, "Time/Final time=0.25")
    newest = first.directory / "checkpoint.h5"
    newest.write_bytes(damage(newest.read_bytes()))
    assert "is damaged" in resume(run, first, *keys).err
    expected = contents(run(*SHORT, *keys).directory)
    assert contents(first.directory) == expected

    for file in first.directory.glob("*.h5"):
        file.write_bytes(damage(file.read_bytes() or b"\0" * 999))
    assert "is damaged" in resume(run, first, *keys, "Time/Final time=1", status=2).err
    assert contents(first.directory) == expected


@pytest.mark.parametrize("room", [0, 600, 6000, 20000, 150000, -1])
def test_full_disk(run, room):
    first = run(*SHORT, "Time/Final time=0.25")
    checkpoint = (first.directory / "checkpoint.h5").read_bytes()
    size = room if room >= 0 else len(checkpoint)
    process = subprocess.run(
        command_for(SHORT[0], SHORT[1:], first.directory, ["--resume"]), capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)), text=True)
    assert process.returncode == 3 and process.stderr.count("\n") == 1, process.stderr
    assert "cannot write" in process.stderr and "File too large" in process.stderr
    assert (first.directory / "checkpoint.h5").read_bytes() == checkpoint
    assert not [*first.directory.glob("*.unfinished"), *first.directory.glob("summary.json")]
    assert contents(resume(run, first).directory) == contents(run(*SHORT).directory)


def test_documented_format(run):
    result = run(*SHORT)
    file = result.directory / "checkpoint.h5"
    with h5py.File(file) as checkpoint:
        assert checkpoint["format_version"][0] == 3
        assert list(checkpoint["state/density"][::2]) == list(
            result.column("density", "profiles.csv"))
        assert checkpoint["tables/history"][:].tobytes() == (
            result.directory / "history.csv").read_bytes()

    def with_header(version, body):
        checksum = zlib.crc32(body + b"%d" % version)
        return (b"boltzsweep checkpoint\nformat %d\nbytes %d\ncrc32 %08x\n" % (
            version, len(body), checksum)).ljust(512, b"\0") + body

    data = file.read_bytes()
    assert data == with_header(3, data[512:])
    file.write_bytes(with_header(4, data[512:]))
    assert "newer" in resume(run, result, status=2).err


@pytest.mark.parametrize("keys", [
    SHORT, ("devices/silicon_iv", "Bias sweep/Voltages=0, 0.1"), ("devices/overshoot",)])
def test_every_dataset_is_documented(run, keys):
    page = (ROOT / "doc" / "checkpoints.md").read_text()
    names = []
    with h5py.File(run(*keys).directory / "checkpoint.h5") as checkpoint:
        checkpoint.visit(names.append)
    parts = {re.sub(r"_\d+$", "_K", part) for name in names for part in name.split("/")}
    assert len(parts) > 40 and {p for p in parts if not re.search(f"[`/]{p}[`/]", page)} == set()
