"""No point is lost or moved, however the sweep went."""

import itertools

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

import floquet_core as fc

from .writers import database, text

GATES, BIASES = np.linspace(-218.3, -218.0, 7), np.linspace(50, -50, 11)


def as_table(names, rows):
    return text([[*names, "signal"], *rows])


def as_database(names, rows):
    return database(rows, depends_on={"signal": names}, names=[*names, "signal"])


either_file = pytest.mark.parametrize("write", [as_table, as_database])


def read(write, points, names=("gate", "bias"), tolerance=0):
    """Gives each point a value of its own, and finds it again at that point."""
    rows = np.column_stack([points, np.random.default_rng(0).normal(size=len(points))])
    data = fc.read_measurement(write(names, rows.tolist()))
    found = np.column_stack([array.values.ravel() for array in xr.broadcast(*(data[n] for n in (*names, "signal")))])
    found = found[~np.isnan(found[:, -1])]
    np.testing.assert_allclose(found[found[:, -1].argsort()], rows[rows[:, -1].argsort()], rtol=0, atol=tolerance)
    return data


@either_file
@pytest.mark.parametrize(
    ("points", "sizes"),
    [
        ([(g, b) for g in GATES for b in [*BIASES, *BIASES[::-1]]], {"repeat": 2, "gate": 7, "bias": 11}),
        ([(g, b) for g in GATES for b in BIASES][4:-3], {"gate": 7, "bias": 11}),
        ([(g, b + 10 * i) for i, g in enumerate(GATES) for b in BIASES], {"gate": 7, "bias": 17}),
        ([(g, b + 1.37 * i) for i, g in enumerate(GATES) for b in BIASES], {"point": 77}),
        ([(g, b) for g in GATES for b in np.logspace(-9, 3, 13)], {"gate": 7, "bias": 13}),
        ([(g, b) for g in GATES for b in (-50, -49.99, -49.98, 49.98, 49.99, 50)], {"gate": 7, "bias": 6}),
        ([(GATES[0], b) for b in BIASES], {"bias": 11}),
        ([(GATES[0], b) for b in [*BIASES, *BIASES[-2::-1]]], {"repeat": 2, "bias": 11}),
    ],
    ids=["back", "ends", "shifting", "sliding", "logarithmic", "two windows", "held", "trace and back"],
)
def test_a_real_sweep(write, points, sizes):
    data = read(write, points)
    assert list(data["signal"].sizes.items()) == list(sizes.items())
    assert list(data.data_vars) == ["signal"]


@either_file
def test_jitter_in_the_last_digit(write):
    points = np.array(list(itertools.product(GATES, BIASES)))
    points = (points + 1e-5 * np.random.default_rng(0).integers(-1, 2, points.shape)).round(5)
    assert read(write, points, tolerance=2.1e-5).sizes == {"gate": 7, "bias": 11}


@either_file
def test_three_axes_and_a_constant(write):
    data = read(write, list(itertools.product([0.1], [0, 90, 180], GATES, BIASES)), ("field", "phase", "gate", "bias"))
    assert data["signal"].dims == ("phase", "gate", "bias")
    assert data["field"].shape == ()


def test_a_gate_that_follows_another_is_no_axis():
    data = read(as_database, [(g, -2 * g, b) for g in GATES for b in BIASES], ("gate", "other", "bias"))
    assert data["signal"].dims == ("gate", "bias")
    assert data["other"].dims == ("gate",)


@either_file
@settings(max_examples=40)
@given(st.lists(st.tuples(st.integers(0, 5), st.integers(-20, 20)), min_size=1, max_size=40))
def test_any_points_keep_their_places(write, points):
    read(write, np.array(points) * [0.25, 1.5])


@pytest.mark.parametrize("first", [0, 1])
def test_a_signal_without_noise_is_no_axis(first):
    def sizes(names, rows):
        table = ([*row[3 - first :], *row[: 3 - first]] for row in [names, *rows])
        return dict(fc.read_measurement(text(table))["signal"].sizes)

    rows = [(g, b, 1e4 * g + b**3) for g in GATES for b in BIASES]
    assert sizes(["gate", "bias", "signal"], rows * 2) == {"repeat": 2, "gate": 7, "bias": 11}
    rows = [(*row, field) for field in (0, 0.1) for row in rows]
    assert sizes(["gate", "bias", "signal", "field"], rows) == {"field": 2, "gate": 7, "bias": 11}


@pytest.mark.parametrize("gate", [np.linspace(5, 1, 21), np.logspace(0, 3, 21)], ids=["linear", "logarithmic"])
@pytest.mark.parametrize("seed", range(8))
def test_neither_a_clock_nor_coarse_signals_hide_a_trace(gate, seed):
    random = np.random.default_rng(seed)
    rows = np.column_stack([np.arange(21) / 2, random.normal(size=21).round(), random.random(21) < 0.2, gate])
    data = fc.read_measurement(text([["time", "signal", "overload", "gate"], *random.permutation(rows)]))
    assert data.sizes == {"gate": 21}


@pytest.mark.parametrize("passes", [[1], [1, 1], [1, -1]], ids=["once", "twice", "out and back"])
def test_the_coarse_signals_of_a_short_trace_span_no_grid(passes):
    for seed in range(25):
        random = np.random.default_rng(seed)
        gate = np.concatenate([np.linspace(5, 1, 9 + seed)[::way] for way in passes])
        signal, drift = random.normal(size=(2, len(gate)))
        rows = np.column_stack([signal.round(1), drift > 0.5, gate, (30 + 0.05 * drift.cumsum()).round(1)])
        data = fc.read_measurement(text([["signal", "overload", "gate", "T"], *rows]))
        assert set(data.dims) - {"repeat"} == {"gate"}, seed


@pytest.mark.parametrize("shift", [0.13, 0.5])
@pytest.mark.parametrize("ways", [[1], [1, -1]], ids=["once", "out and back"])
def test_a_coarse_signal_hides_no_window_that_shifts(shift, ways):
    points = [(g, shift * i + b / 2) for i, g in enumerate(GATES) for way in ways for b in range(9)[::way]]
    signal = np.random.default_rng(0).normal(size=len(points)).round(1)
    data = fc.read_measurement(as_table(["gate", "bias"], np.column_stack([points, signal])))
    assert list(data.data_vars) == ["signal"]
    found = data["signal"].to_dataframe().reset_index().dropna()[["gate", "bias", "signal"]]
    assert sorted(map(tuple, found.values)) == sorted(map(tuple, np.column_stack([points, signal])))


def test_a_signal_that_rises_in_even_steps_hides_no_snake():
    rows = [(i, [1, 2, 4, 8][j], i + j) for i in range(6) for j in range(4)[:: (-1) ** i]]
    assert fc.read_measurement(as_table(["gate", "bias"], rows)).sizes == {"gate": 6, "bias": 4}


def test_the_settings_are_the_axes_and_not_the_indices_of_their_loops():
    rows = [(i, j, g, b, np.sin(g * b)) for i, g in enumerate(GATES) for j, b in enumerate(BIASES)]
    assert fc.read_measurement(as_table(["ix", "iy", "gate", "bias"], rows)).sizes == {"gate": 7, "bias": 11}


def test_a_clock_hides_no_map_that_goes_out_and_back():
    points = [(g, b) for g in GATES for b in [*BIASES, *BIASES[-2::-1]]]
    rows = [[i / 2, *point, np.sin(i)] for i, point in enumerate(points)]
    assert fc.read_measurement(as_table(["time", "gate", "bias"], rows)).sizes == {"repeat": 2, "gate": 7, "bias": 11}


def test_scattered_points_stay_a_list():
    assert read(as_database, np.random.default_rng(1).normal(size=(30, 2))).sizes == {"point": 30}


def test_the_axes_can_be_named():
    file = text([["time", "gate", "signal"], *([i, np.sin(i), i * i] for i in range(9))])
    assert fc.read_measurement(file, axes=["gate"])["signal"].dims == ("gate",)
    with pytest.raises(fc.MeasurementError, match="only time, gate, signal"):
        fc.read_measurement(file, axes=["bias"])
