import gc
import multiprocessing
import os
import threading
import time
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pandas.tseries.api
import pytest
from distributed import Client, LocalCluster
from hypothesis import given
from hypothesis import strategies as st
from strategies import tied_loads

import fatiguelib as fl
from fatiguelib.engine.workers import cores
from fatiguelib.readers.table import ReadWarning

CURVES = [fl.SNCurve(3), fl.SNCurve(3, knee=4, m2=5)]
EDGES = np.linspace(0, 800, 41), np.linspace(-400, 400, 41)
LOAD = np.random.default_rng(0).standard_normal(24_000).cumsum().round(1)


def assert_is_the_whole(summary, load, residue="half"):
    whole = fl.count_rainflow(load, residue)
    assert (summary.cycles, summary.samples) == (whole.total, load.size)
    assert summary.damage == pytest.approx(
        [fl.miner_damage(whole, c) for c in CURVES], rel=1e-13
    )
    np.testing.assert_array_equal(summary.matrix, fl.range_mean_matrix(whole, edges=EDGES)[0])


@pytest.fixture
def files(tmp_path):
    paths = [tmp_path / f"part{i:02}.npy" for i in range(12)]
    for path, part in zip(paths, np.split(LOAD, 12), strict=True):
        np.save(path, part)
    return paths


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as local, Client(local) as client:
        yield client.get_executor()


@given(
    tied_loads(), st.lists(st.integers(0, 60)).map(sorted), st.sampled_from(["half", "repeat"])
)
def test_any_split_gives_the_whole(load, cuts, residue):
    summary = fl.count_segments(np.split(load, cuts), CURVES, edges=EDGES, residue=residue)
    assert_is_the_whole(summary, load, residue)


class Doubled(fl.SNCurve):
    def damage(self, ranges):
        return 2 * super().damage(ranges)


@pytest.mark.parametrize(
    ("curves", "scale"),
    [
        ([], 1),
        (CURVES, 1),
        ([fl.SNCurve(4, 9, measure="amplitude", knee=2, m2=7, endurance=0.5)], 1),
        ([fl.SNCurve(3, endurance=1e6)], 1),
        ([fl.SNCurve(3), fl.SNCurve(3.5)], 1),
        ([fl.SNCurve(5, knee=4, m2=3)], 1),
        ([Doubled(3)], 1),
        ([fl.SNCurve(30, 1e300)], 1e12),
        ([fl.SNCurve(30, 1e-300)], 1e-14),
    ],
)
def test_every_kind_of_curve_without_a_matrix(curves, scale):
    whole = fl.count_rainflow(scale * LOAD)
    expected = [np.sum(whole.count * curve.damage(whole.range)) for curve in curves]
    summary = fl.count_segments(np.split(scale * LOAD, [0, 1, 3, 9000]), curves)
    assert summary.damage == pytest.approx(expected, rel=1e-12, abs=0)
    assert (summary.cycles, summary.samples, summary.matrix) == (whole.total, LOAD.size, None)


@pytest.mark.slow
def test_no_executor_changes_a_bit(files, cluster):
    assert_is_the_whole(fl.count_segments(files, CURVES, edges=EDGES), LOAD)
    spawn = multiprocessing.get_context("spawn")
    with ThreadPoolExecutor(3) as threads, ProcessPoolExecutor(2, spawn) as processes:
        for edges in (EDGES, None):
            local = fl.count_segments(files, CURVES, edges=edges)
            for executor in (threads, processes, cluster):
                summary = fl.count_segments(files, CURVES, edges=edges, executor=executor)
                np.testing.assert_equal(tuple(summary), tuple(local))


def test_threads_read_numpy_files_while_garbage_is_collected(files):
    """Python's parser, which reads their headers, could fail if a thread paused in it."""

    def pause(phase, info):
        time.sleep(1e-5)

    fl.count_segments(files, CURVES)  # the imports would take long with all those pauses
    thresholds = gc.get_threshold()
    gc.set_threshold(5, 10**6, 10**6)
    gc.callbacks.append(pause)
    try:
        with ThreadPoolExecutor(3) as threads:
            summary = fl.count_segments(files * 20, CURVES, executor=threads)
    finally:
        gc.callbacks.remove(pause)
        gc.set_threshold(*thresholds)
    assert summary.samples == 20 * LOAD.size


@pytest.mark.slow
def test_a_worker_lost_in_mid_run_loses_nothing(files, cluster, tmp_path):
    died = tmp_path / "died"

    def read(path):
        if path.name == "part07.npy" and not died.exists():
            died.touch()
            os._exit(1)
        return np.load(path)

    summary = fl.count_segments(files, CURVES, edges=EDGES, read=read, executor=cluster)
    assert died.exists()
    assert_is_the_whole(summary, LOAD)


def test_a_result_that_is_lost_on_its_way_is_made_again():
    class Losing(ThreadPoolExecutor):
        calls = 0

        def submit(self, *arguments):
            self.calls += 1
            return super().submit(*((int, "lost") if self.calls in (2, 3) else arguments))

    with Losing(1) as losing:
        summary = fl.count_segments(np.split(LOAD, 12), CURVES, edges=EDGES, executor=losing)
    assert_is_the_whole(summary, LOAD)
    assert losing.calls == 14


@pytest.mark.slow
@pytest.mark.parametrize(
    "spoil",
    [
        lambda path: path.unlink(),
        lambda path: path.write_bytes(b""),
        lambda path: path.write_bytes(path.read_bytes()[:999]),
        lambda path: np.save(path, [1, np.nan]),
    ],
)
def test_an_unreadable_segment_is_named(files, cluster, spoil):
    spoil(files[5])
    for executor in (None, cluster):
        with pytest.raises(ValueError, match=r"segment 5 \(.*part05\.npy\): ."):
            fl.count_segments(files, CURVES, executor=executor)


def test_segments_must_have_an_order(files):
    for segments in (files[0], set(files)):
        with pytest.raises(ValueError, match="in order of time"):
            fl.count_segments(segments)


@pytest.fixture(scope="module")
def pools():
    spawn = multiprocessing.get_context("spawn")
    with ThreadPoolExecutor(2) as threads, ProcessPoolExecutor(1, spawn) as processes:
        processes.submit(int).result()  # its worker starts here, in the present folder
        yield {"threads": threads, "processes": processes}


@pytest.fixture(params=["threads", "processes", pytest.param("dask", marks=pytest.mark.slow)])
def executor(request, pools):
    if request.param == "dask":
        return request.getfixturevalue("cluster")
    return pools[request.param]


def test_files_are_read_afresh_after_a_failure(files, executor):
    files[5].unlink()
    with pytest.raises(ValueError, match="segment 5") as kept:  # as Jupyter keeps a traceback
        fl.count_segments(files, CURVES, edges=EDGES, executor=executor)
    for path, part in zip(files, np.split(-LOAD / 2, 12), strict=True):
        np.save(path, part)
    summary = fl.count_segments(files, CURVES, edges=EDGES, executor=executor)
    assert_is_the_whole(summary, -LOAD / 2)
    assert kept.tb


# Not np.load, which is not safe on threads before Python 3.11.8. The header has 128 bytes.
@pytest.mark.parametrize("read", [None, partial(np.fromfile, offset=128)])
def test_a_relative_path_is_the_caller_s(files, executor, read, monkeypatch):
    before = str(Path.cwd())
    monkeypatch.chdir(files[0].parent)
    names = [path.name for path in files]
    summary = fl.count_segments(names, CURVES, edges=EDGES, read=read, executor=executor)
    assert_is_the_whole(summary, LOAD)
    monkeypatch.undo()
    assert executor.submit(os.path.abspath, ".").result() == before


def test_a_doubt_about_a_file_reaches_the_caller_once(tmp_path, executor):
    paths = [tmp_path / name for name in ("a.npy", "sound.npy", "b.npy")]
    for path in paths:
        np.save(path, LOAD[:99] if path.stem == "sound" else LOAD[:200].reshape(2, -1))
    with pytest.warns(ReadWarning, match="a channel in each row") as heard:
        fl.count_segments(paths, channel=1, executor=executor)
    doubts = sorted(str(w.message) for w in heard if w.category is ReadWarning)
    assert [doubt.split(": ")[0] for doubt in doubts] == [str(paths[0]), str(paths[2])]


def test_threads_that_read_hide_no_warning(tmp_path, monkeypatch):
    """One thread is hiding pandas' advice while another has a doubt, or hides it too."""
    guess, inside, later = pd.tseries.api.guess_datetime_format, threading.Event(), []

    def slow_guess(text):
        inside.set()
        later.append(text)
        time.sleep(0.02 * len(later))  # the first to come is the first to leave
        return guess(text)

    def read(path):
        if path.suffix == ".npy":
            assert inside.wait(30)
        return fl.read_channel(path, 1 if path.suffix == ".npy" else "load").load

    dated, wide = tmp_path / "dated.csv", tmp_path / "wide.npy"
    dated.write_text(
        "time,load\n" + "".join(f"Mon Jan 5 10:00:0{i} 2026,{i}\n" for i in (1, 2))
    )
    np.save(wide, LOAD[:200].reshape(2, -1))
    read(dated)  # whatever it imports may add filters
    inside.clear()
    monkeypatch.setattr(pd.tseries.api, "guess_datetime_format", slow_guess)
    with ThreadPoolExecutor(3) as threads, pytest.warns(ReadWarning, match="in each row"):
        filters = list(warnings.filters)
        fl.count_segments([wide, dated, dated], read=read, executor=threads)
        assert warnings.filters == filters


def test_work_that_fails_is_not_tried_again(tmp_path, executor, monkeypatch):
    submit, calls = executor.submit, []
    monkeypatch.setattr(executor, "submit", lambda *call: calls.append(1) or submit(*call))
    with pytest.raises(ValueError, match="segment 0") as caught:
        fl.count_segments([tmp_path / "absent.npy"], read=np.load, executor=executor)
    assert isinstance(caught.value.__cause__, FileNotFoundError) and len(calls) == 1


def test_a_generator_may_reuse_its_buffer(executor):
    def segments():
        buffer = np.empty(2000)
        for part in np.split(LOAD, 12):
            buffer[:] = part
            yield buffer

    summary = fl.count_segments(segments(), CURVES, edges=EDGES, executor=executor)
    assert_is_the_whole(summary, LOAD)


def test_a_generator_is_read_only_a_little_ahead(pools):
    done, ahead = [], []

    def segments():
        for number in range(50 * cores()):
            ahead.append(number - len(done))
            yield LOAD[:100]

    def read(segment):
        time.sleep(0.001)
        done.append(1)
        return segment

    fl.count_segments(segments(), read=read, executor=pools["threads"])
    assert max(ahead) <= 2 * cores()


def test_a_process_that_is_lost_is_an_error_that_names_a_segment():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as processes:
        for _ in range(2):  # the second time, the pool refuses the work
            with pytest.raises(ValueError, match=r"segment 0: .*terminated abruptly"):
                fl.count_segments([1, 1], read=os._exit, executor=processes)


def test_a_long_segment_is_counted_in_pieces_with_nothing_lost():
    load = np.random.default_rng(1).standard_normal(300_000).round(1)
    assert_is_the_whole(fl.count_segments([load], CURVES, edges=EDGES), load)


@pytest.mark.slow
def test_a_matrix_of_time_and_load_is_refused():
    matrix = np.column_stack([np.arange(LOAD.size) / 20, LOAD])
    for table in (matrix, matrix.T, matrix[:, ::-1], matrix.tolist(), pd.DataFrame(matrix)):
        with pytest.raises(ValueError, match="load alone"):
            fl.count_segments(table)
    for rows in (12, 240):
        summary = fl.count_segments(LOAD.reshape(rows, -1), CURVES, edges=EDGES)
        assert_is_the_whole(summary, LOAD)
