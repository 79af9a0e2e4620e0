"""Seeded random transistors, each with a transfer curve of five points from off to on."""

import math
import random

from device_runs import Keys, logarithmic
from transistor_shapes import mesfet, mosfet, with_metal_contacts, with_wells

KINDS = ["MESFET", "double gate", "single gate", "thick body", "metal contacts"]
SILICON = 11.7  # its permittivity


def depletion_voltage(doping: float, depth: float, permittivity: float) -> float:
    """What the donors of a layer of that depth in µm drop across the same depth of a material."""
    return 1.81e-14 * doping * depth ** 2 / permittivity


class Draw(random.Random):
    def between(self, low: float, high: float) -> float:
        return float(f"{self.uniform(low, high):.3g}")

    def decades(self, low: float, high: float) -> float:
        return logarithmic(self, low, high)


def random_mesfet(draw: Draw, kind: str) -> tuple[Keys, float, float]:
    """The keys, and the gate's biases off and on."""
    channel, pinch_off = draw.decades(2e16, 3e17), draw.between(0.8, 2)
    height = round(math.sqrt(pinch_off / depletion_voltage(channel, 1, 2 * SILICON)), 3)
    length, barrier = round(height * draw.decades(6, 20), 2), draw.between(0.6, 0.95)
    keys = mesfet(length, height, channel, round(channel * draw.decades(2, 20), -15),
                  round(length * draw.between(0.25, 0.35), 3),
                  round(length * draw.between(0.6, 0.75), 3), barrier, kind=kind)
    return keys, barrier - pinch_off - 0.4, barrier - 0.5


def random_mosfet(draw: Draw, shape: str, kind: str) -> tuple[Keys, float, float]:
    """The gate is long enough to close the channel. On, its oxide may be close to breakdown."""
    permittivity = draw.choice([3.9, 3.9, 7.5, 25])
    height = draw.decades(*{"double gate": (0.005, 0.02), "thick body": (0.05, 0.5)}
                          .get(shape, (0.005, 0.05)))
    oxide = round(draw.decades(0.0008, 0.01 if shape == "thick body" else 0.003) *
                  permittivity / 3.9, 4)
    shortest = (2 if shape == "double gate" else 4) * height
    gate_length = draw.decades(shortest, draw.choice([5 * shortest, 50]))
    channel = draw.decades(1e13, 1e15) if shape == "thick body" else draw.decades(1e14, 1e17)
    ends, barrier = draw.decades(3e19, 2e20), draw.between(0.25, 0.55)
    sides = {"double gate": ("top", "bottom"), "metal contacts": ("bottom",)}.get(shape, ("top",))
    keys = mosfet(0, gate_length, height, oxide, channel, ends, barrier, kind=kind, sides=sides,
                  access=float(f"{max(0.02, height, 0.05 * gate_length):.2g}"))
    if shape == "thick body":
        keys = with_wells(keys, round(height * draw.between(0.1, 0.4), 3), ends, channel)
    if shape == "metal contacts":
        keys = with_metal_contacts(keys, draw.between(0.05, 0.25), channel, draw.random() < 0.5)
    keys["Oxide/Permittivity"] = permittivity

    depleted = barrier - depletion_voltage(channel, height, 2 * SILICON)
    field = draw.decades(3, 10) * math.sqrt(3.9 / permittivity)  # in MV/cm
    return keys, depleted - draw.between(0.4, 0.6), barrier + 100 * field * oxide


def random_transistor(seed: int) -> Keys:
    """The kinds take turns, and odd seeds have phonons."""
    draw = Draw(seed)
    shape, kind = KINDS[seed % len(KINDS)], draw.choice(["thermal", "ohmic"])
    if shape != "MESFET" and seed % 2 == 0:
        kind = "ohmic"  # a thermal one would warn that a strong gate draws all that it supplies
    keys, off, on = (random_mesfet(draw, kind) if shape == "MESFET" else
                     random_mosfet(draw, shape, kind))
    keys["Device/Temperature"] = round(draw.uniform(250, 400))
    if seed % 2:
        keys["Device/Scattering"] = "phonons"
    else:
        keys["Device/Mobility"] = draw.decades(10, 3000)
    # Under more than 0.6 V, relaxation alone lets electrons pass every real velocity.
    keys["Contact 2/Bias"] = draw.between(0.05, 1.2 if seed % 2 else 0.6)

    # The steps grow, so that a strong gate's curve has points near its threshold too.
    first_step = min(0.25, (on - off) / 4)
    biases = [off + first_step * k + (on - off - 4 * first_step) * (k / 4) ** 3 for k in range(5)]
    return {**keys, "Bias sweep/Contact": "gate",
            "Bias sweep/Voltages": ", ".join(f"{bias:.2f}" for bias in biases)}
