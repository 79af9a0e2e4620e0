"""Tables of a doping that varies in two dimensions, or that has acceptors."""
import numpy as np
import pytest

PLANE = """set Units = physical
set Dimension = 2
set Device/Doping file = map.csv
set Device/Bias = 0
set Contact 1/Side = top
set Contact 2/Side = bottom
set Mesh/Relative width = 1
set Mesh/X cells = 8
set Mesh/Y cells = 8
set Mesh/V cells = 8
"""
LENGTH, HEIGHT = 0.4, 0.2


def doping(x, y):
    """Its logarithm is linear, so any interpolation must be exact."""
    return 1e16 * np.exp(x + 3 * y)


def grid():
    x, y = np.meshgrid([0, 0.1, 0.25, LENGTH], [0, 0.05, HEIGHT])
    return np.random.default_rng(1).permutation(np.c_[x.ravel(), y.ravel()])


def scattered():
    inside = np.random.default_rng(2).uniform(0, (LENGTH, HEIGHT), (40, 2))
    return np.r_[inside, [(0, 0), (LENGTH, 0), (0, HEIGHT), (LENGTH, HEIGHT), (0, 0)]]


@pytest.fixture
def solve(tmp_path, run):
    def call(heading, rows, *keys, text=PLANE, **options):
        lines = [heading] + [",".join(map(str, row)) for row in rows]
        (tmp_path / "map.csv").write_text("\n".join(lines) + "\n")
        (tmp_path / "device.prm").write_text(text)
        return run(tmp_path / "device.prm", *keys, **options)

    return call


FORMS = [
    ("x,y,N", lambda x, y, n: (x, y, n), ()),
    ("", lambda x, y, n: (x - 0.2, y - HEIGHT, n), ()),
    ("x (nm),depth (nm),N (m-3)", lambda x, y, n: (1e3 * x, 1e3 * (HEIGHT - y), 1e6 * n), ()),
    ("Doping [cm^-3],Y [cm],X [cm]", lambda x, y, n: (n, 1e-4 * y, 1e-4 * x), ()),
    ("X,Y,NetActive", lambda x, y, n: (x, HEIGHT - y, n), ("Device/Table y direction=down",)),
    ("x,y,Boron,Net", lambda x, y, n: (x, y, 1e15, n), ("Device/Table doping column=Net",)),
    ("one,two,three,four", lambda x, y, n: (7, y, x, n),
     ("Device/Table x column=three", "Device/Table y column=2")),
]


@pytest.mark.parametrize("points", [grid, scattered])
@pytest.mark.parametrize("heading, row_of, keys", FORMS)
def test_any_form_gives_the_same_device(solve, points, heading, row_of, keys):
    result = solve(heading, [row_of(x, y, doping(x, y)) for x, y in points()], *keys)
    assert (result.summary["x_max"], result.summary["y_max"]) == (LENGTH, HEIGHT)
    x, y, found = (result.column(name, "profiles.csv") for name in ("x", "y", "doping"))
    assert found == pytest.approx(doping(x, y), rel=1e-3)
    assert ("form a grid" if points is grid else "are scattered") in result.out


def test_a_window_under_an_oxide_is_saved_and_repeated(solve, run):
    rows = [(x, HEIGHT - y, doping(x, y), "Silicon") for x, y in grid()] + [(0, -0.01, 0, "Oxide")]
    result = solve("x,depth,Boron,material", rows, "Device/Table holds=acceptors",
                   "Device/Table x min=0.1", "Device/Height=0.1")
    x, y, found = (result.column(name, "profiles.csv") for name in ("x", "y", "doping"))
    assert found == pytest.approx(-doping(x + 0.1, y + 0.1), rel=1e-3)
    assert result.column("hole_density", "profiles.csv") == pytest.approx(-found, rel=0.05)
    repeated = run(result.directory / "parameters.prm")
    assert repeated.rows("profiles.csv") == result.rows("profiles.csv")


@pytest.mark.parametrize("rows, keys, message", [
    ([(0, 0, 1e16), (0, 0, 2e16), (1, 0, 1e16), (0, 1, 1e16)], (), "map.csv:3: line 2 gives this"),
    ([(k, k, 1e16) for k in range(4)], (), "map.csv:2: the semiconductor's points cover no area"),
    ([(*p, 1e16) for p in grid()], ("Device/Height=0.22",), "Device/Height: the table's y reaches"),
    ([(*p, 1e16) for p in grid()], ("Device/Length=400",), "Device/Length: the table's x reaches"),
    ([(*p, 1e30) for p in grid()], (), "map.csv:2: the value"),
    ([(*p, 1e16) for p in grid()], ("Device/Table y direction=left",), "neither up nor down"),
    ([(*p, 1e16) for p in grid()], ("Device/Table holds=holes",), "neither donors nor acceptors"),
])
def test_doubts_are_refused(solve, rows, keys, message):
    assert message in solve("x,y,N", rows, *keys, status=2).err


def test_a_column_that_is_no_position_is_not_taken_for_y(solve):
    rows = [(0, 1e16, 1000), (0.3, 1e17, 700), (0.6, 1e18, 300)]
    assert "Table doping column" in solve("x (um),N (cm-3),mobility", rows, status=2).err


LINE = "set Units = physical\nset Device/Doping file = map.csv\nset Device/Bias = 0\n"


def test_a_table_headed_as_acceptors_needs_the_key_to_hold_them(solve):
    rows = [(0, 1e17), (1, 1e17)]
    for key, sign, warns in (("", 1, True), ("donors", 1, False), ("acceptors", -1, False)):
        result = solve("x (um),Boron (cm-3)", rows, f"Device/Table holds={key}", text=LINE)
        assert result.column("doping", "profiles.csv") == pytest.approx(sign * 1e17)
        assert ("Device/Table holds = acceptors" in result.summary["warnings"]) == warns


def test_a_net_doping_has_its_junction_between_the_rows(solve):
    result = solve("x,N", [(0, 3e17), (0.3, 3e17), (0.7, -1e17), (1, -1e17)], text=LINE)
    x, found = (result.column(name, "profiles.csv") for name in ("x", "doping"))
    assert np.interp(0, -found, x) == pytest.approx(0.6)
    assert result.summary["built_in_potential"] == pytest.approx(
        -result.summary["thermal_voltage"] * np.log(3e34 / 1.0636e10 ** 2), rel=1e-3)


def test_an_implant_holds_its_dose(solve):
    result = solve("", [], "Device/Doping=1e15 + implant(x, 1e12, 0.3, 0.04)", "Device/Bias=0",
                   text="set Units = physical\n")
    assert result.column("mass")[0] == pytest.approx(1e12 + 1e15 * 0.6e-4, rel=1e-4)
