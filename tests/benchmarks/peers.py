"""Other rainflow packages: the call that is timed, and how to read its ranges and counts."""

import fatpack
import numpy as np
import rainflow
import rfcnt
import rustfatigue
from pylife.stress.rainflow import FourPointDetector, FullRecorder


def with_halves(closed, residue):
    halves = np.abs(np.diff(residue))
    return np.append(closed, halves), np.repeat([1, 0.5], [len(closed), len(halves)])


def call_pylife(load):
    return FourPointDetector(recorder=FullRecorder()).process(load)


def read_pylife(detector):
    closed = np.subtract(detector.recorder.values_to, detector.recorder.values_from)
    return with_halves(np.abs(closed), detector.residuals)


def call_fatpack(load):
    return fatpack.find_rainflow_cycles(fatpack.find_reversals(load, k=1024)[0])


def read_fatpack(result):
    return with_halves(np.abs(np.diff(result[0].reshape(-1, 2))).ravel(), result[1])


def call_rfcnt(load):
    load = np.asarray(load, dtype=np.float64)
    width = np.ptp(load) / 1023 or 1.0
    return rfcnt.rfc(
        load,
        class_width=width,
        class_count=1024,
        class_offset=np.min(load) - width / 2,
        hysteresis=0,
        residual_method=rfcnt.ResidualMethod.HALFCYCLES,
        spread_damage=rfcnt.SDMethod.NONE,
    )


# fatpack and rfcnt sort the load into classes by design; they are given 1024.
PEERS = {
    "pyLife": (call_pylife, read_pylife),
    "rust-fatigue": (
        rustfatigue.rainflow_count,
        lambda rows: ([r[1] for r in rows], [0.5] * len(rows)),
    ),
    "rfcnt": (call_rfcnt, lambda result: result["rp"].T),
    "fatpack": (call_fatpack, read_fatpack),
    "rainflow": (
        lambda load: list(rainflow.extract_cycles(load)),
        lambda rows: ([r[0] for r in rows], [r[2] for r in rows]),
    ),
}
