import numpy as np
import pytest
from flask import Flask

from components.plots.panels import Job
from components.server.cache import LARGEST_ENTRY, MOST_ENTRIES, ResultCache


@pytest.fixture
def counted():
    """A function that gets a result through a new cache, and the list of what was really computed."""
    cache, computed = ResultCache(Flask(__name__)), []

    def ramp(start, size):
        computed.append(start)
        return {"values": start + np.arange(size)}

    return lambda start, size=3: cache.result(Job(ramp, start=start, size=size))["values"], computed


def test_a_result_is_computed_once(counted):
    result, computed = counted
    assert result(1.0).tolist() == result(1.0).tolist() == [1, 2, 3]
    assert computed == [1.0]


def test_the_last_digit_makes_another_entry(counted):
    result, _ = counted
    assert result(0.1)[0] != result(float(np.nextafter(0.1, 1)))[0]


def test_the_number_of_entries_is_bounded(counted):
    result, computed = counted
    for start in [*range(2 * MOST_ENTRIES), 0]:
        result(start)
    assert computed.count(0) == 2


def test_a_large_result_is_not_kept(counted):
    result, computed = counted
    for _ in range(2):
        result(0.0, LARGEST_ENTRY // 8 + 1)
    assert len(computed) == 2


def test_every_kind_of_array_comes_back_as_it_was():
    grid = np.arange(12.0).reshape(3, 4)
    arrays = {"turned": grid.T, "complex": grid[::2] * 1j, "flag": np.True_, "words": np.array(["π", "a\nb"])}
    arrays |= {"small": grid.astype("f4"), "empty": np.empty((0, 2))}
    unused, cache = [arrays], ResultCache(Flask(__name__))

    def once():
        return unused.pop()

    cache.result(Job(once))
    np.testing.assert_equal(again := cache.result(Job(once)), arrays)
    assert [(a.dtype, a.shape) for a in again.values()] == [(a.dtype, a.shape) for a in arrays.values()]
