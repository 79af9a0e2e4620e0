"""Doping tables in whole runs. tests/input/tables.cc holds the many forms of the files."""
import shutil

import pytest
from conftest import ROOT
from pytest import approx

SAMPLES = ROOT / "tests" / "input" / "doping"
REFERENCE_CURRENT = 16042.67
SRIM_KEYS = ("Table doping column=P", "Table factor=1e13", "Table background=1e15", "Table x min=0")


@pytest.fixture
def table(run):
    """Run a sample, or another file, with keys of the section Device."""
    return lambda file, *keys, **options: run(
        SAMPLES / "table.prm", f"Device/Doping file={SAMPLES / file}",
        *(f"Device/{key}" for key in keys), **options)


@pytest.fixture
def formula(run):
    return lambda length, doping: run(
        SAMPLES / "table.prm", f"Device/Length={length}", f"Device/Doping={doping}")


def current(result):
    return result.summary["current_right"]


@pytest.mark.parametrize("name,expected,note", [
    ("reference", REFERENCE_CURRENT, "x is column 1 'x (um)' in um (from the header)"),
    ("unit_dose_comment", REFERENCE_CURRENT, "x is column 1 in um (assumed)"),
    ("unit_m3_missed", 2672.28, "the doping is column 2 'N (m^(-3))' in m^-3"),
    ("negative_x", 13954.5, "the device reaches from the table's x = -0.25 to 0.25 um")])
def test_currents_and_what_the_log_says(table, name, expected, note):
    result = table(f"{name}.csv")
    assert current(result) == approx(expected, 1e-3)
    assert note in result.out and result.err == ""


@pytest.mark.parametrize("name,key,value", [
    ("swapped_numbers", "Table x column", 2), ("three_columns", "Table doping column", "P"),
    ("oxide_zeros", "Table x min", 0)])
def test_refusal_names_the_key_that_mends_it(table, name, key, value):
    assert f"Device/{key}" in table(f"{name}.csv", status=2).err
    assert current(table(f"{name}.csv", f"{key}={value}")) == approx(REFERENCE_CURRENT, 1e-3)


def test_headings_tell_that_the_doping_comes_first(table):
    assert current(table("swapped_columns.csv")) == approx(REFERENCE_CURRENT, 1e-3)


def test_start_after_zero(table, formula):
    assert "Device/Table x min" in table("starts_after_zero.csv", status=2).err
    exact = formula(0.5, "10^min(18, max(18 - 2*(x - 0.005)/0.195, 16 + 2*(x - 0.2)/0.3))")
    assert current(table("starts_after_zero.csv", "Table x min=0")) == approx(current(exact), 1e-3)


@pytest.mark.parametrize("text", [
    "Run 7 at 300 K\r\nx (µm);N (1/cm³)\r\n\r\n0,5;1E+15\r\n0,25;1E+15\r\n0,25;1E+16\r\n0;1E+18",
    "# Depth (nm)\tP (m^-3)\n0\t1e24\n250\t1e22\n# the step\n250\t1e21\n500\t1e21\n"])
def test_table_equals_its_formula(table, formula, tmp_path, text):
    (tmp_path / "é 1.txt").write_bytes(text.encode("cp1252"))
    read, exact = table(tmp_path / "é 1.txt"), formula(0.5, "if(x < 0.25, 10^(18 - 8*x), 1e15)")
    assert current(read) == approx(current(exact), 1e-4)
    assert read.summary["mass"] == approx(exact.summary["mass"], 1e-4)


@pytest.mark.parametrize("name,keys", [
    ("srim_range.txt", (*SRIM_KEYS, "Table x max=0.35")), ("boron.plx", ("Table x min=0.1",))])
def test_saved_parameters_repeat_and_resume_a_run(run, table, tmp_path, name, keys):
    original = tmp_path / name
    shutil.copy(SAMPLES / name, original)
    first = table(original, *keys)
    profiles = first.rows("profiles.csv")
    changed = table(original, *keys, "Table factor=2e3" if "plx" in name else "Table factor=2e13",
                    directory=first.directory, flags=["--resume"], status=2)
    assert "--resume cannot change it" in changed.err
    original.unlink()
    saved = first.directory / "parameters.prm"
    again = run(saved)
    assert again.rows("profiles.csv") == profiles and again.err == first.err
    resumed = run(saved, directory=first.directory, flags=["--resume"])
    assert resumed.rows("profiles.csv") == profiles


def test_warnings(run, table):
    assert "headed as acceptors" in table("boron.plx").err
    assert "no crystal holds" in run(SAMPLES / "si_doping.prm", "Device/Bias=0").err
    dense = table("reference.csv", "Table factor=1e4", "Bias=0")
    assert "set Device/Table doping unit" in dense.err


def test_path_through_a_link(table, tmp_path):
    (tmp_path / "far" / "target").mkdir(parents=True)
    (tmp_path / "link").symlink_to("far/target")
    shutil.copy(SAMPLES / "reference.csv", tmp_path / "far" / "t.csv")
    shutil.copy(SAMPLES / "negative_x.csv", tmp_path / "t.csv")
    assert current(table(tmp_path / "link" / ".." / "t.csv")) == approx(REFERENCE_CURRENT, 1e-3)


def test_bad_input_names_file_and_key(run, table):
    result = table("error_cell.csv", status=2)
    assert "Device/Doping file: " in result.err and "error_cell.csv:3: '#REF!'" in result.err
    assert "--set: Device/Table x unit: 'feet'" in table(
        "reference.csv", "Table x unit=feet", status=2).err
    assert "needs Device/Doping file" in run(
        SAMPLES / "table.prm", "Device/Table factor=2", status=2).err
