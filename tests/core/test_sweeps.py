import functools

import numpy as np
import pytest
import tqdm.auto
import xarray
from dask.distributed import Client, LocalCluster, get_task_stream

import floquet_core as fc

from .cases import assert_close

DOTS = fc.DoubleDot(theta=0.5)
AXES = {"omega": np.linspace(1, 6, 30), "mu1": [0, 0.5, 1], "amplitude": np.linspace(0, 5, 20)}


def test_a_sweep_is_labelled_in_the_order_given():
    found = fc.sweep(DOTS, **AXES, hopping=0.7)
    assert found.gap_zero.dims == found.gap_pi.dims == tuple(AXES)
    assert (found.attrs["theta"], found.attrs["hopping"]) == (0.5, 0.7)
    point = found.sel(omega=6, mu1=0.5, amplitude=5)
    expected = fc.gaps(DOTS.replace(omega=6, mu1=0.5, amplitude=5, hopping=0.7))
    assert_close([point.gap_zero, point.gap_pi], expected, 1e-14)


@pytest.mark.parametrize("progress", [True, False])
def test_a_long_sweep_shows_a_bar(monkeypatch, capsys, progress):
    real = tqdm.auto.tqdm
    monkeypatch.setattr(tqdm.auto, "tqdm", lambda **options: real(**options | {"delay": 0}))
    fc.sweep(DOTS, **AXES, progress=progress)
    assert ("100%" in capsys.readouterr().err) == progress


def test_a_lazy_sweep_may_outgrow_the_memory():
    axis = np.linspace(1, 5, 2000)
    lazy = fc.sweep(DOTS, omega=axis, amplitude=axis, mu1=axis, chunks=200)
    assert lazy.gap_pi.nbytes == 64e9
    assert_close(lazy.gap_pi[0, -1, 0], fc.gaps(DOTS.replace(omega=1, amplitude=5, mu1=1)).pi, 1e-14)


def test_a_sweep_runs_on_a_cluster():
    local = functools.partial(LocalCluster, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with local(n_workers=2, threads_per_worker=1) as cluster, Client(cluster), get_task_stream() as stream:
        found = fc.sweep(DOTS, **AXES, chunks={"omega": 7, "mu1": 2}).compute()
    assert len(stream.data) >= 10
    xarray.testing.assert_identical(found, fc.sweep(DOTS, **AXES))
