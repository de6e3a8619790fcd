"""Stand-ins for the two confidential stress records of Marsh et al. (2016).

Each is a simple physical model, driven by measured weather and generated a day at a time.
No parameter was fitted to the paper's results.
"""

from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np
import pandas as pd

from fatiguelib.checks import Floats

from .catenary import Catenary
from .examples import DATA, turbine

RATE = 20  # Hz
TEN_MINUTES, DAY = 600 * RATE, 86_400 * RATE  # samples
FADE = 20 * RATE  # samples over which one piece of signal gives way to the next
GRAVITY = 9.81

# The base of the NREL 5 MW tower: a tube of 6 m with a wall of 35.1 mm, under 697 t.
SECTION_MODULUS = np.pi * (6**4 - (6 - 2 * 0.0351) ** 4) / (32 * 6)  # m³
DEAD_LOAD_STRESS = -697e3 * GRAVITY / (np.pi * (6 - 0.0351) * 0.0351) / 1e6  # MPa

CUT_OUT = 25.0  # m/s: above this wind speed the turbine stops

# A buoy on a 32 mm chain in 30 m of water.
DEPTH, CHAIN_MASS = 30.0, 22.0  # m, kg/m
CHAIN_WEIGHT = CHAIN_MASS * GRAVITY * (1 - 1025 / 7850)  # N/m, under water
DRAG = 0.5 * 1025 * 2.0 * 1.0**2  # N: a current of 1 m/s on a drag area of 2 m²
CHAIN = Catenary(CHAIN_WEIGHT, DEPTH, DRAG)
HEAVE_PERIOD, HEAVE_DAMPING = 2.5, 0.5  # s, fraction of critical
TIDE, TIDE_PERIOD = 1.4, 12.42 * 3600  # amplitude in m, s
SHACKLE_AREA = 2 * np.pi * 16**2  # mm², two legs


def blend(pieces: Iterable[Floats], every: int = 1) -> Iterator[Floats]:
    """Fade independent pieces of zero mean into each other. Each loses its last `FADE` samples.

    A jump at a join would count as a cycle. The sine and cosine keep the variance constant.
    If the pieces hold only one sample in `every`, so does the fade. Several pieces may come
    at once, as the rows of an array.
    """
    angle = np.pi / 2 * np.sin(np.linspace(0, np.pi / 2, FADE)[::every]) ** 2
    fade_in, fade_out, n, tail = np.sin(angle), np.cos(angle), angle.size, None
    for piece in pieces:
        rows = np.atleast_2d(piece)
        if tail is not None:
            rows[0, :n] = fade_in * rows[0, :n] + fade_out * tail
        rows[1:, :n] = fade_in * rows[1:, :n] + fade_out * rows[:-1, -n:]
        tail = rows[-1, -n:]
        yield piece[..., :-n]


def wind() -> tuple[Floats, Floats, Floats]:
    """Return a year of ten-minute wind: its speed, direction and standard deviation."""
    with np.load(DATA / "metocean" / "wind_10min_one_year.npz") as record:
        # The record is one value short of a year, so its last value is used twice.
        speed, direction, gusts = (
            np.pad(record[k], (0, 1), "edge") for k in ("ws", "wd", "ws_std")
        )
    return speed, direction, gusts


@cache
def simulations() -> tuple[list[int], Floats, Floats, Floats]:
    """Return the simulated wind speeds, and for each what the tower needs from its record.

    That is the means of the fore-aft and sideways moments, the moments less their means, and
    the standard deviation of the wind.
    """
    speeds = list(range(4, 25, 2))
    moments = np.array([[turbine(u, k) for k in ("TwrBsMyt", "TwrBsMxt")] for u in speeds])
    means = moments.mean(axis=2)
    gusts = np.array([turbine(u, "Wind1VelX").std() for u in speeds])
    return speeds, means, moments - means[:, :, None], gusts


def tower(
    seed: int,
    days: int = 365,
    *,
    angle: float = 0,
    turning: bool = True,
    thrust: bool = True,
    every: int = 1,
) -> Iterator[Floats]:
    """Yield the stress in MPa at a gauge on the tower base, one day at a time.

    The ten-minute wind sets the mean moments, from the OpenFAST records. Stretches of those
    records add the turbulent response, scaled to the measured turbulence. The wind direction
    turns both onto the gauge, which is `angle` degrees from the lee side in the prevailing
    wind.

    Without `turning`, the wind always comes from its prevailing direction. Without `thrust`,
    the mean moments are left out. To save time, keep only one sample in `every`.
    """
    if every < 1 or FADE % every:
        raise ValueError(f"every must divide {FADE}, the samples of a fade; {every} does not")
    speed, direction, gusts = wind()
    heading = np.exp(1j * np.radians(direction * turning))
    prevailing = np.angle(np.mean(speed * heading))
    heading /= np.exp(1j * (prevailing + np.radians(angle)))
    onto_gauge = np.column_stack([-heading.real, heading.imag]) / SECTION_MODULUS / 1e3

    speeds, means, moments, simulated_gusts = simulations()
    # Below 4 m/s the thrust falls with the square of the wind.
    light, running = np.minimum(speed / 4, 1), np.clip(CUT_OUT + 1 - speed, 0, 1)
    steady = np.column_stack([np.interp(speed, speeds, mean) for mean in means.T]) * thrust
    level = DEAD_LOAD_STRESS + (steady * onto_gauge).sum(axis=1) * light**2 * running
    nearest = np.abs(speed[:, None] - speeds).argmin(axis=1)
    gain = onto_gauge * (gusts / simulated_gusts[nearest] * light * running)[:, None]

    # Each stretch lasts five minutes, and mixes the fore-aft moment with the sideways one.
    length = TEN_MINUTES // 2 + FADE
    starts = np.random.default_rng(seed).integers(TEN_MINUTES - length, size=2 * speed.size)
    # A thinned stretch is read fastest from a record that is thinned already.
    thinned = [moments[:, :, first::every].copy() for first in range(every)]

    def stretches(day: int) -> Floats:
        rows = np.empty((288, length // every))
        for i, row in enumerate(rows, 288 * day):
            start, first = divmod(int(starts[i]), every)
            both = thinned[first][nearest[i // 2], :, start : start + row.size]
            np.matmul(gain[i // 2], both, out=row)
        return rows

    responses = blend(map(stretches, range(days)), every)

    # The mean passes in straight lines through the middle of each ten minutes.
    knots = np.interp(np.arange(2 * speed.size + 1) / 2 - 0.5, np.arange(speed.size), level)
    ramp = np.arange(0, TEN_MINUTES // 2, every) / (TEN_MINUTES // 2)
    for day, response in enumerate(responses):
        ends = knots[288 * day : 288 * (day + 1) + 1]
        stress = np.outer(np.diff(ends), ramp)
        stress += ends[:-1, None]
        stress += response
        yield stress.ravel()


def mooring(
    seed: int, days: int = 182, *, tide: float = TIDE, sea: tuple[float, float] | None = None
) -> Iterator[Floats]:
    """Yield the stress in MPa in the shackle under a buoy, one day at a time.

    The chain is a quasi-static catenary: it has no inertia and no drag. The tide is slow, so
    the buoy drifts to where the chain again balances the current. The waves are quick, and
    carry the buoy round a circle; for that the catenary is linearised, which understates the
    peaks of a storm.

    The waves of each hour are Gaussian, with a Bretschneider spectrum of the measured height
    and period; gaps in that record are interpolated. A `sea` gives one height and period for
    all hours instead. `tide` is an amplitude in m.
    """
    table = pd.read_csv(DATA / "metocean" / "sea_states_hourly_1996.txt", sep=";", index_col=0)
    table.index = pd.to_datetime(table.index, format="%Y-%m-%d-%H")
    measured = table.resample("h").mean().interpolate().to_numpy()
    sea_states = measured if sea is None else np.full(measured.shape, sea)

    rng, n, hour = np.random.default_rng(seed), 73_728, 3600 * RATE  # n makes a quick FFT
    f = np.arange(1, n // RATE) * RATE / n  # up to 1 Hz
    heave = 1 / (1 - (f * HEAVE_PERIOD) ** 2 + 2j * HEAVE_DAMPING * f * HEAVE_PERIOD)
    surge = -1j * heave  # as large, and a quarter of a period later
    outwards, upwards = CHAIN.stiffness()
    tension = outwards * surge + upwards * heave

    def waves(day: int) -> Floats:
        """Return the force of the waves, with a row for each hour."""
        height, period = sea_states[24 * day : 24 * (day + 1)].T[:, :, None]
        x = 1 / (np.pi * (period * f) ** 4)
        variance = height**2 / 4 * x / f * np.exp(-x) * RATE / n
        random = np.sqrt(variance) * rng.standard_normal((24, 2 * f.size)).view(complex)
        spectra = np.zeros((24, n // 2 + 1), complex)
        spectra[:, 1 : f.size + 1] = random * tension * n / 2
        return np.fft.irfft(spectra, n)[:, : hour + FADE]

    # sin(a + b) = sin a cos b + cos a sin b, with a at the full hour and b within it.
    turn = 2 * np.pi / (TIDE_PERIOD * RATE)
    b = turn * np.arange(hour)
    within_hour = CHAIN_WEIGHT * tide * np.array([np.cos(b), np.sin(b)])
    for day, response in enumerate(blend(map(waves, range(days)))):
        a = turn * hour * np.arange(24 * day, 24 * (day + 1))
        force = np.column_stack([np.sin(a), np.cos(a)]) @ within_hour
        force += CHAIN.tension
        force += response
        np.maximum(force, 0, out=force)  # a chain cannot push
        force /= SHACKLE_AREA
        yield force.ravel()
