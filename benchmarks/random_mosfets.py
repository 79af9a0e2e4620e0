"""Seeded random MOSFETs with p-type bodies, each with a curve of five points from off to on."""

import math

from device_runs import Keys
from random_transistors import SILICON, Draw, depletion_voltage

BODIES = ["bulk", "bulk with implants", "floating SOI", "bulk", "thin SOI"]
OXIDE = 3.9  # its permittivity
INTRINSIC = 1e10  # cm^-3


def contact(number: int, name: str, kind: str, side: str, **more: float) -> Keys:
    keys: Keys = {"Name": name, "Type": kind, "Side": side, **more}
    return {f"Contact {number}/{key}": value for key, value in keys.items()}


def depletion_depth(acceptors: float, voltage: float) -> float:
    return math.sqrt(voltage / depletion_voltage(acceptors, 1, 2 * SILICON))


def doping_of(body: str, draw: Draw, ends: float, acceptors: float, gate: float, length: float,
              height: float, depth: float) -> Keys:
    """The source and the drain reach `depth` down, and leave the length `gate` between them."""
    beside = f"abs(x - {length / 2:g}) - {gate / 2:g}"
    if body != "bulk with implants":
        inside = f"{beside} > 0" + ("" if "SOI" in body else f" && y > {height - depth:.4g}")
        return {"Device/Doping": f"if({inside}, {ends:g}, -{acceptors:g})"}
    spread = depth / math.sqrt(math.log(ends / acceptors))
    lateral = min(0.3 * depth, 0.05 * gate)
    halo = (f"{acceptors * draw.between(0.5, 3):.3g} * exp(-(({beside}) / {gate / 5:.3g})^2"
            f" - ((y - {height - depth:.4g}) / {depth:.3g})^2)")
    return {"Device/Doping": f"{ends:g} * exp(-(({height:g} - y) / {spread:.3g})^2)"
                             f" * erfc(({lateral:.3g} - ({beside})) / {lateral:.3g}) / 2",
            "Device/Acceptors": f"{acceptors:g} + {halo}"}


def random_mosfet(seed: int) -> Keys:
    """The bodies take turns, and odd seeds have phonons. Each gate can close its channel."""
    draw, body = Draw(1000 + seed), BODIES[seed % len(BODIES)]
    gate = draw.decades(0.02, 2)
    oxide = round(min(max(gate / draw.between(20, 80), 0.001), 0.02), 4)
    least = max(1e15, 1e16 / gate ** 2 / 4.5)  # depleted over half of the gate's length at most
    acceptors = draw.decades(min(least, 4e18), min(30 * least, 5e18))
    body_bias = 0. if "SOI" in body else draw.choice([0., 0., draw.between(-2, 0.3)])
    depth = float(f"{gate * draw.between(0.15, 0.35):.2g}")
    height = depth + 1.5 * depletion_depth(acceptors, 2.5 - body_bias)
    if body == "floating SOI":
        height = depletion_depth(acceptors, 1) * draw.between(1.3, 2.5)
    if body == "thin SOI":
        height, acceptors = max(0.005, min(gate / 5, 0.05)), draw.decades(1e15, 1e17)
    height, access = float(f"{height:.2g}"), float(f"{max(0.03, 0.5 * gate):.2g}")
    length, barrier = round(gate + 2 * access, 6), draw.between(0, 0.5)

    keys = {"Units": "physical", "Dimension": 2, "Device/Length": length, "Device/Height": height,
            **doping_of(body, draw, draw.decades(3e19, 2e20), acceptors, gate, length, height,
                        depth),
            "Device/Temperature": round(draw.uniform(250, 400)),
            "Device/Surface scattering": draw.choice(["true", "false"]),
            "Device/Quantum correction": draw.choice(["none", "density gradient"]),
            "Oxide/Top thickness": oxide,
            **contact(1, "source", "ohmic", "top", To=round(access / 2, 6)),
            **contact(2, "drain", "ohmic", "top", From=round(length - access / 2, 6),
                      Bias=draw.between(0.05, 1.2 if seed % 2 else 0.6)),
            **contact(3, "gate", "gate", "top", Barrier=barrier, From=round(0.8 * access, 6),
                      To=round(length - 0.8 * access, 6))}
    if "SOI" in body:
        keys |= {"Oxide/Bottom thickness": draw.decades(0.02, 0.2),
                 **contact(4, "substrate", "gate", "bottom", Barrier=0.9,
                           Bias=draw.choice([0., draw.between(-2, 1)]))}
    else:
        keys |= contact(4, "body", "ohmic", "bottom", Bias=body_bias)
    if seed % 2:
        keys["Device/Scattering"] = "phonons"
    else:
        keys["Device/Mobility"] = draw.decades(100, 600)

    # The long channel's threshold, at which the surface has as many electrons as acceptors.
    depleted = min(depletion_depth(acceptors, 0.052 * math.log(acceptors / INTRINSIC) - body_bias),
                   height)
    threshold = (barrier - 0.026 * math.log(2.8e19 / acceptors) +
                 depletion_voltage(acceptors, 1, OXIDE) * depleted * oxide)
    on = max(threshold + 0.6, barrier + 100 * draw.between(3, 7) * oxide)
    biases = [threshold - 0.45, threshold - 0.2, threshold + 0.05, (2 * threshold + on) / 3, on]
    return {**keys, "Bias sweep/Contact": "gate",
            "Bias sweep/Voltages": ", ".join(f"{bias:.2f}" for bias in biases)}
