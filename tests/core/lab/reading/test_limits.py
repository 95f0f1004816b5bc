"""A file is data: it runs no code, leads to no other file, and cannot claim the memory."""

import io
import os
import tracemalloc

import h5py
import numpy as np
import pytest

import floquet_core as fc
from floquet_core.lab.containers import hdf5

from .vast import SIGNALS, VAST, replacing
from .writers import WRITERS, Sweep, arrays, database, qcodes_text, saved

SWEEP = Sweep.of(3, 4)


@pytest.mark.parametrize("kind", VAST)
def test_a_vast_file_is_refused_before_it_is_unpacked(kind):
    file = VAST[kind]()
    with pytest.raises(fc.MeasurementError, match="too large"):
        fc.read_measurement(file)


def test_neither_planned_sizes_nor_scattered_points_claim_memory():
    planned = qcodes_text(SWEEP).replace(b"# 3\t4", b"# 900000\t900000")
    scattered = database(np.random.default_rng(0).normal(size=(5000, 3)).tolist())
    assert fc.read_measurement(planned).sizes == {"gate": 3, "bias": 4}
    tracemalloc.start()
    try:
        assert fc.read_measurement(scattered)["current"].size == 5000
        assert tracemalloc.get_traced_memory()[1] < 20e6  # their grid would take 200 MB
    finally:
        tracemalloc.stop()


def test_the_size_limit_holds_for_an_open_file_but_not_for_a_path(tmp_path):
    (path := tmp_path / "lab.db").write_bytes(WRITERS["QCoDeS database"](SWEEP))
    os.truncate(path, 4096 * 50_000)
    assert fc.read_measurement(path)["current"].count() == 12
    with path.open("rb") as file, pytest.raises(fc.MeasurementError, match="200 MB"):
        fc.read_measurement(file)


def test_an_endless_stream_is_refused(monkeypatch):
    class Endless(io.RawIOBase):
        def read(self, count):
            return b"1" * count

    monkeypatch.setattr("floquet_core.lab.measurement.MAX_UPLOAD_BYTES", 3_000_000)
    with pytest.raises(fc.MeasurementError, match="3 MB"):
        fc.read_measurement(Endless())


def test_nothing_is_unpickled(tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "sprung"),)

    trap = np.array([Trap(), Trap()])
    assert "extra (pickled objects)" in fc.read_measurement(saved(np.savez, **arrays(SWEEP), extra=trap)).notes
    for file in (saved(np.save, trap), saved(np.savez, z=trap), database([(0, 0, saved(np.save, trap))])):
        with pytest.raises(fc.MeasurementError, match="pickled"):
            fc.read_measurement(file)
    assert not (tmp_path / "sprung").exists()


@pytest.mark.parametrize("kind", SIGNALS)
@pytest.mark.parametrize("way", ["link", "soft link", "storage", "virtual"])
def test_no_other_file_is_read(kind, way, tmp_path):
    other, shape = str(tmp_path / "other.h5"), (4, 3, 3)
    with h5py.File(other, "w") as root:
        root["z"] = np.ones(shape)

    def put(root, name):
        if way == "storage":
            root.create_dataset(name, shape, "u1", external=[(other, 0, 36)])
        elif way == "virtual":
            layout = h5py.VirtualLayout(shape, float)
            layout[:] = h5py.VirtualSource(other, "z", shape)
            root.create_virtual_dataset(name, layout)
        else:
            root["outside"] = h5py.ExternalLink(other, "/")
            root[name] = h5py.ExternalLink(other, "z") if way == "link" else h5py.SoftLink("/outside/z")

    with pytest.raises(fc.MeasurementError, match="never followed"):
        fc.read_measurement(replacing(kind, SIGNALS[kind], put))


def test_a_crash_of_the_hdf5_library_costs_one_file(monkeypatch):
    file = WRITERS["plottr"](SWEEP)
    with monkeypatch.context() as patch:
        patch.setattr(hdf5.Node, "refuse_link", lambda node: node.child.process.kill())
        with pytest.raises(fc.MeasurementError, match="damaged"):
            fc.read_measurement(file)
    assert fc.read_measurement(file)["current"].count() == 12
