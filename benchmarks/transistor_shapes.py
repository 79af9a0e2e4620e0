"""The keys of some kinds of transistor. Lengths are in µm, and dopings in cm^-3."""

from device_runs import Keys

PLANE: Keys = {"Units": "physical", "Dimension": 2}


def section(name: str, **keys: object) -> Keys:
    return {f"{name}/{key}": value for key, value in keys.items()}


def mesfet(length: float = 0.6, height: float = 0.2, channel: float = 1e17, wells: float = 3e17,
           gate_start: float = 0.2, gate_end: float = 0.4, barrier: float = 0.9173,
           gate: float = 0, drain: float = 1, kind: str = "thermal") -> Keys:
    """The defaults put the gate's potential 0.8 V below the source's."""
    source_end, drain_start, depth = (round(x, 6) for x in (length / 6, length * 5 / 6,
                                                            0.75 * height))
    doping = f"if(y > {depth} && (x < {source_end} || x > {drain_start}), {wells}, {channel})"
    return {
        **PLANE,
        **section("Device", Length=length, Height=height, Doping=doping),
        **section("Contact 1", Name="source", Type=kind, Side="top", To=source_end),
        **section("Contact 2", Name="drain", Type=kind, Side="top", From=drain_start, Bias=drain),
        **section("Contact 3", Name="gate", Type="Schottky", Side="top", From=gate_start,
                  To=gate_end, Barrier=barrier, Bias=gate),
    }


def mosfet(gate: float = 0, gate_length: float = 0.03, height: float = 0.01, oxide: float = 0.001,
           channel: float = 1e15, ends: float = 1e19, barrier: float = 0.026618,
           drain: float = 0.5, kind: str = "thermal", access: float = 0.02,
           sides: tuple[str, ...] = ("top", "bottom")) -> Keys:
    """A film with a gate on each of the sides, between doped ends of the length `access`.

    With the defaults, the gate's bias is its potential above the source's.
    """
    end, length = round(access + gate_length, 6), round(2 * access + gate_length, 6)
    keys = {
        **PLANE,
        **section("Device", Length=length, Height=height,
                  Doping=f"if(x < {access} || x > {end}, {ends}, {channel})"),
        **section("Contact 1", Name="source", Type=kind),
        **section("Contact 2", Name="drain", Type=kind, Bias=drain),
    }
    for number, side in enumerate(sides, start=3):
        keys[f"Oxide/{side.title()} thickness"] = oxide
        keys |= section(f"Contact {number}", Name="gate", Type="gate", Side=side, From=access,
                        To=end, Barrier=barrier, Bias=gate)
    return keys


def with_wells(film: Keys, depth: float, wells: float, body: float) -> Keys:
    """Make a thick body of a film with one gate: doped wells, with their contacts on top."""
    start, end = film["Contact 3/From"], film["Contact 3/To"]
    bottom = round(film["Device/Height"] - depth, 6)
    return {
        **film,
        "Device/Doping": f"if(y > {bottom} && (x < {start} || x > {end}), {wells}, {body})",
        **section("Contact 1", Side="top", To=round(start / 2, 6)),
        **section("Contact 2", Side="top", From=round(end + start / 2, 6)),
    }


def with_metal_contacts(film: Keys, barrier: float, doping: float, on_top: bool) -> Keys:
    """Give a film with a bottom gate metals for its doped ends: on top, or on its sides."""
    keys = {
        **film,
        "Device/Doping": doping,
        **section("Contact 1", Type="Schottky", Barrier=barrier),
        **section("Contact 2", Type="Schottky", Barrier=barrier),
        **section("Contact 3", From=0, To=film["Device/Length"]),
    }
    if on_top:
        keys |= section("Contact 1", Side="top", To=film["Contact 3/From"])
        keys |= section("Contact 2", Side="top", From=film["Contact 3/To"])
    return keys
