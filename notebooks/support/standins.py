"""Stand-ins for the two confidential stress records of Marsh et al. (2016).

Each is a simple physical model, driven by measured weather and generated a day at a time.
No parameter was fitted to the paper's results.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from fatiguelib.checks import Floats

from .examples import DATA, turbine

RATE = 20  # Hz
TEN_MINUTES, DAY = 600 * RATE, 86_400 * RATE  # samples
FADE = 20 * RATE  # samples over which one piece of signal gives way to the next
GRAVITY = 9.81

# The base of the NREL 5 MW tower: a tube of 6 m with a wall of 35.1 mm, under 697 t.
SECTION_MODULUS = np.pi * (6**4 - (6 - 2 * 0.0351) ** 4) / (32 * 6)  # m³
DEAD_LOAD_STRESS = -697e3 * GRAVITY / (np.pi * (6 - 0.0351) * 0.0351) / 1e6  # MPa

# A buoy on a 32 mm chain in 30 m of water.
DEPTH, CHAIN_MASS = 30.0, 22.0  # m, kg/m
CHAIN_WEIGHT = CHAIN_MASS * GRAVITY * (1 - 1025 / 7850)  # N/m, under water
HEAVE_PERIOD, HEAVE_DAMPING = 2.5, 0.5  # s, fraction of critical
TIDE, TIDE_PERIOD = 1.4, 12.42 * 3600  # amplitude in m, s
SHACKLE_AREA = 2 * np.pi * 16**2  # mm², two legs


def blend(pieces: Iterable[Floats]) -> Iterator[Floats]:
    """Fade independent pieces of zero mean into each other. Each loses its last `FADE` samples.

    A jump at a join would count as a cycle. The sine and cosine keep the variance constant.
    """
    angle = np.pi / 2 * np.sin(np.linspace(0, np.pi / 2, FADE)) ** 2
    fade_in, fade_out, tail = np.sin(angle), np.cos(angle), None
    for piece in pieces:
        if tail is not None:
            piece[:FADE] = fade_in * piece[:FADE] + fade_out * tail
        tail = piece[-FADE:]
        yield piece[:-FADE]


def tower(seed: int, days: int = 365) -> Iterator[Floats]:
    """Yield the stress in MPa at a gauge on the tower base, one day at a time.

    The ten-minute wind sets the mean moments, from the OpenFAST records. Stretches of those
    records add the turbulent response, scaled to the measured turbulence. The wind direction
    turns both onto the gauge, which is on the lee side in the prevailing wind.
    """
    with np.load(DATA / "metocean" / "wind_10min_one_year.npz") as wind:
        # The record is one value short of a year, so its last value is used twice.
        speed, direction, gusts = (
            np.pad(wind[k], (0, 1), "edge") for k in ("ws", "wd", "ws_std")
        )
    heading = np.exp(1j * np.radians(direction))
    heading /= np.exp(1j * np.angle(np.mean(speed * heading)))
    onto_gauge = np.column_stack([-heading.real, heading.imag]) / SECTION_MODULUS / 1e3

    speeds = list(range(4, 25, 2))
    moments = np.array([[turbine(u, k) for k in ("TwrBsMyt", "TwrBsMxt")] for u in speeds])
    means = moments.mean(axis=2)
    moments -= means[:, :, None]
    # Below 4 m/s the thrust falls with the square of the wind; above 25 the turbine stops.
    light, running = np.minimum(speed / 4, 1), np.clip(26 - speed, 0, 1)
    steady = np.column_stack([np.interp(speed, speeds, mean) for mean in means.T])
    level = DEAD_LOAD_STRESS + (steady * onto_gauge).sum(axis=1) * light**2 * running
    nearest = np.abs(speed[:, None] - speeds).argmin(axis=1)
    simulated = np.array([turbine(u, "Wind1VelX").std() for u in speeds])
    gain = onto_gauge * (gusts / simulated[nearest] * light * running)[:, None]

    rng, length = np.random.default_rng(seed), TEN_MINUTES // 2 + FADE

    def stretches() -> Iterator[Floats]:
        for i in np.repeat(np.arange(speed.size), 2):
            start = rng.integers(TEN_MINUTES - length)
            fore_aft, sideways = moments[nearest[i], :, start : start + length]
            yield gain[i, 0] * fore_aft + gain[i, 1] * sideways

    # The mean passes in straight lines through the middle of each ten minutes.
    knots = np.interp(np.arange(2 * speed.size + 1) / 2 - 0.5, np.arange(speed.size), level)
    ramp, response = np.arange(TEN_MINUTES // 2) / (TEN_MINUTES // 2), blend(stretches())
    for day in range(days):
        ends = knots[288 * day : 288 * (day + 1) + 1]
        yield np.concatenate([a + (b - a) * ramp + next(response) for a, b in pairwise(ends)])


def mooring(seed: int, days: int = 182) -> Iterator[Floats]:
    """Yield the stress in MPa in the shackle under a buoy, one day at a time.

    The shackle carries the hanging chain. Tide and heave lift more of it off the sea bed,
    and heave accelerates it. The waves of each hour are Gaussian, with a Bretschneider
    spectrum of the measured height and period; gaps in that record are interpolated.
    """
    table = pd.read_csv(DATA / "metocean" / "sea_states_hourly_1996.txt", sep=";", index_col=0)
    table.index = pd.to_datetime(table.index, format="%Y-%m-%d-%H")
    sea_states = table.resample("h").mean().interpolate().to_numpy()

    rng, n = np.random.default_rng(seed), 73_728  # an hour and a fade, and a quick FFT
    f = np.arange(1, n // RATE) * RATE / n  # up to 1 Hz
    heave = 1 / (1 - (f * HEAVE_PERIOD) ** 2 + 2j * HEAVE_DAMPING * f * HEAVE_PERIOD)
    tension = heave * (CHAIN_WEIGHT - CHAIN_MASS * DEPTH * (2 * np.pi * f) ** 2)

    def hours() -> Iterator[Floats]:
        for height, period in sea_states:
            x = 1 / (np.pi * (period * f) ** 4)
            variance = height**2 / 4 * x / f * np.exp(-x) * RATE / n
            waves = np.sqrt(variance) * rng.standard_normal(2 * f.size).view(complex)
            yield np.fft.irfft(np.append(0, waves * tension * n / 2), n)[: 3600 * RATE + FADE]

    response = blend(hours())
    turn = 2j * np.pi / (TIDE_PERIOD * RATE)
    first_day = TIDE * np.exp(turn * np.arange(DAY))  # later days differ only in phase
    for day in range(days):
        force = CHAIN_WEIGHT * (DEPTH + (first_day * np.exp(turn * day * DAY)).imag)
        force += np.concatenate([next(response) for _ in range(24)])
        yield np.maximum(force, 0) / SHACKLE_AREA  # a chain cannot push
