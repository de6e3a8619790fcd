"""Faults for the notebooks on turbine loads, Gaussian loads and the tightness of the bound."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

import fatiguelib as fl
from fatiguelib import gaussian

from ..spoil import beforehand, halves_count, replaced_by
from ..trial import Fault

CONSISTENT, RAINFLOW = "fatiguelib.count_crossing_consistent", "fatiguelib.count_rainflow"
Function = Callable[..., Any]


def formula_times(factor: Callable[[float], float]) -> dict[str, Function]:
    """Multiply the narrow-band formula by a function of the slope."""

    def spoil(right: Function) -> Function:
        return lambda spectrum, duration, m: right(spectrum, duration, m) * factor(m)

    return {"fatiguelib.gaussian.narrow_band_damage": spoil}


def shifted(simulate: Function) -> Function:
    """Give each simulated signal a mean of one standard deviation."""
    return lambda spectrum, *given: simulate(spectrum, *given) + spectrum.std


def squared_regularity(density: Function) -> Function:
    """Take α² for α."""
    return lambda u, std, regularity: density(u, std, regularity**2)


def gaussian_flapwise(turbine: Function) -> Function:
    """Put a Gaussian signal of the same mean and variance in place of the flapwise moment."""

    def read(speed: int, channel: str, seed: int = 1) -> Any:
        x = turbine(speed, channel, seed)
        if channel != "RootMyb1":
            return x
        spectrum = gaussian.Spectrum.band(0, 1, std=x.std())
        return x.mean() + np.resize(gaussian.simulate(spectrum, 600, 20, speed), x.size)

    return read


SIMPLE_RANGE = Fault(
    "the simple-range count for the crossing-consistent one",
    {CONSISTENT: replaced_by(fl.count_simple_range)},
)
NO_GAP = Fault(
    "rainflow for the crossing-consistent count", {CONSISTENT: replaced_by(fl.count_rainflow)}
)

FAULTS = {
    "05": [
        SIMPLE_RANGE,
        Fault(
            "the flapwise moment for the edgewise",
            edit={'edge = turbine(4, "RootMxb1")': 'edge = turbine(4, "RootMyb1")'},
        ),
        Fault(
            "rainflow with a hidden gate of 10 kN m",
            {RAINFLOW: beforehand(lambda x: x[fl.find_reversals(x, gate=10)])},
        ),
        Fault(
            "a Gaussian flapwise moment", {"support.models.examples.turbine": gaussian_flapwise}
        ),
    ],
    "06": [
        NO_GAP,
        SIMPLE_RANGE,
        Fault("a cut-off of 20 Hz", edit={"wind = kaimal(10)": "wind = kaimal(20)"}),
        Fault("signals that are not centred", {"fatiguelib.gaussian.simulate": shifted}),
        Fault("α² in Rice's density", {"fatiguelib.gaussian.peak_density": squared_regularity}),
        Fault("amplitudes for ranges in Eq. A.7", formula_times(lambda m: 2**-m)),
        Fault(
            "Γ(1 + m) in Eq. A.7",
            formula_times(lambda m: math.gamma(1 + m) / math.gamma(1 + m / 2)),
        ),
        Fault(
            "a transformation that is not increasing",
            edit={"0.1 * (z**2 - 1)": "0.5 * (z**2 - 1)"},
        ),
        Fault(
            "the Gaussian load for the transformed one",
            edit={"g(z[fl.find_reversals(z)])": "z[fl.find_reversals(z)]"},
        ),
    ],
    "14": [
        NO_GAP,
        Fault("rainflow's half cycles counted in full", {RAINFLOW: halves_count(1)}),
        Fault(
            "a weight of 1 in Tovo and Benasciutti's formula",
            {
                "fatiguelib.gaussian.tovo_benasciutti_damage": lambda _: (
                    gaussian.narrow_band_damage
                )
            },
        ),
        Fault("the wind's slow swings left in", edit={"kaimal(0.1)": "kaimal(0.001)"}),
    ],
}
