"""Random sweeps come back whole from every format, and damaged files give data or a MeasurementError."""

import contextlib
import io
import os

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import floquet_core as fc

from .writers import UNITS, WRITERS, Sweep

DAMAGED_FILES = int(os.environ.get("FUZZ_FILES", "24"))  # of each format


@st.composite
def sweeps(draw):
    rows = draw(st.integers(2, 14))
    columns = draw(st.integers(3, 25).filter(lambda count: count != rows))  # loose arrays would be ambiguous
    unreached = draw(st.integers(0, columns - 2))
    return Sweep.of(rows, columns, draw(st.integers(0, 2**32)), draw(st.booleans()), unreached)


@pytest.mark.parametrize("kind", WRITERS)
@settings(max_examples=10)
@given(sweep=sweeps())
def test_a_sweep_comes_back(kind, sweep):
    data = fc.read_measurement(WRITERS[kind](sweep))
    data = data.rename(signal="current") if "matrix" in kind else data
    expected = sweep.dataset().sortby(["gate", "bias"])
    assert list(data.data_vars) == ["current"]
    assert data["current"].dims == ("gate", "bias")
    for name in UNITS:
        np.testing.assert_allclose(data[name], expected[name], rtol=1e-11 if name == "current" else 1e-9, strict=True)
    if not kind.startswith(("npz", "mat")):
        assert (data["gate"].units, data["bias"].units) == ("mV", "uV")


@pytest.mark.parametrize("kind", WRITERS)
def test_the_first_bytes_tell_the_format_and_reading_leaves_no_trace(kind, tmp_path):
    file = WRITERS[kind](Sweep.of(4, 5))
    (path := tmp_path / "µ #1?.dat").write_bytes(file)
    assert fc.read_measurement(path).identical(fc.read_measurement(io.BytesIO(file)))
    assert [run.id for run in fc.list_runs(path)] == [1]
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == file


def damaged(file, random):
    raw = np.frombuffer(file, np.uint8).copy()
    start, other = random.integers(len(raw), size=2)
    match random.integers(4):
        case 0:
            raw = raw[:start]
        case 1:
            places = random.choice(np.flatnonzero(raw), random.integers(1, 6))  # padding is dull
            raw[places] = random.integers(256, size=len(places))
        case 2:
            raw[start : start + 8] = random.choice([0, 127, 255])
        case _:
            raw = np.concatenate([raw[:start], raw[other : other + 64], raw[start + 64 :]])
    return raw.tobytes()


@pytest.mark.parametrize("kind", WRITERS)
def test_a_damaged_file_gives_data_or_the_error(kind):
    file, random = WRITERS[kind](Sweep.of(5, 6)), np.random.default_rng(1)
    for number in range(DAMAGED_FILES):
        broken = damaged(file, random)
        with contextlib.suppress(fc.MeasurementError):
            assert fc.read_measurement(broken).data_vars if number % 8 else isinstance(fc.list_runs(broken), list)
    assert fc.read_measurement(file).sizes == {"gate": 5, "bias": 6}
