"""The stream, and the equivalences of Marsh et al., sections 2 and 3."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import any_loads, pairs, rows

import fatiguelib as fl
from fatiguelib.counting import rules

treatments = st.sampled_from(["half", "repeat", "discard"])


def streamed(chunks, residue="half"):
    stream = fl.RainflowStream()
    return fl.Cycles.concatenate([*map(stream.feed, chunks), stream.finish(residue)])


@given(any_loads())
def test_four_points_with_half_cycles_are_three_points(load):
    plain = rules.cycles_of(load, rules.three_point_steps(load))
    assert pairs(fl.count_rainflow(load)) == pairs(plain)


@given(any_loads().filter(len))
def test_the_repeated_residue_is_astm_5_4_5(load):
    block = np.append(np.roll(load, -load.argmax()), load.max())
    plain = rules.cycles_of(block, rules.range_pair_steps(block))
    assert pairs(fl.count_rainflow(load, "repeat")) == pairs(plain)


@given(any_loads(), st.lists(st.integers(0, 60)).map(sorted), treatments)
def test_any_split_gives_the_whole(load, cuts, residue):
    assert rows(streamed(np.split(load, cuts), residue)) == rows(
        fl.count_rainflow(load, residue)
    )


@given(any_loads(), st.integers(0, 60))
def test_a_residue_resumes_the_count(load, cut):
    stream = fl.RainflowStream()
    before = stream.feed(load[:cut])
    assert pairs(before + streamed([stream.residue, load[cut:]])) == pairs(
        fl.count_rainflow(load)
    )


def test_a_cycle_across_chunks():
    assert streamed([[0, 10, 4, 6], [5, 7, -10, 0]]).tally() == {1: 1, 3: 1, 10: 1, 20: 0.5}


@pytest.mark.parametrize("bad", [np.nan, np.inf, None])
def test_a_refused_chunk_leaves_the_stream_as_it_was(bad):
    stream = fl.RainflowStream()
    stream.feed([0, 10, 4, 6])
    before = pickle.dumps(stream)
    with pytest.raises(ValueError, match="position 6"):
        stream.feed([-20, 20, bad, 1])
    stream.finish("repeat")
    stream.residue[:] = 0
    assert pickle.dumps(stream) == before


def test_constant_amplitude_leaves_a_short_residue():
    stream = fl.RainflowStream()
    assert stream.feed([1, -1] * 5000).total == 4999
    assert stream.residue.tolist() == [1, -1]
