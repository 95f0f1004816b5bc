"""What is particular to each format."""

import io

import h5py
import numpy as np
import pytest
import scipy.io
import xarray as xr

import floquet_core as fc

from .writers import WRITERS, Sweep, arrays, fill_labber, hdf5, long_rows, netcdf, saved, text, workbook

SWEEP = Sweep(np.arange(3.0), np.linspace(-1, 1, 4), Sweep.of(3, 4).current)


def assert_current(data, expected=SWEEP.current):
    assert data["current"].dims == ("gate", "bias")
    np.testing.assert_allclose(data["current"], expected, rtol=1e-12)


def test_labber_joins_the_halves_of_a_complex_channel_and_drops_what_was_not_reached():
    bias, gate, current = SWEEP.planned()[[1, 0, 2]].reshape(3, 3, 4)
    stored = np.array([bias, gate, current, 2 * current]).transpose(2, 0, 1)
    stored[3, :, 2] = 0

    def fill(root):
        channels = [("bias", ""), ("gate", ""), ("current", "Real"), ("current", "Imaginary")]
        fill_labber(root, ["bias", "gate"], channels, stored)
        root["Data"].attrs["Entries, last trace"] = 3

    expected = SWEEP.current * (1 + 2j)
    expected[2, 3] = np.nan
    assert_current(fc.read_measurement(hdf5(fill)), expected)


def test_labber_traces_of_unequal_length_with_an_axis_of_their_own():
    def fill(root):
        fill_labber(root, ["gate"], [("gate", "")], SWEEP.gate[:, None, None])
        root["Traces/current"] = np.stack(np.broadcast_arrays(SWEEP.current.T, 1, SWEEP.bias[:, None]), axis=1)
        root["Traces/current"].attrs.update({"complex": True, "x, name": "bias"})
        root["Traces/current_t0dt"] = [[0.0, 0.0]]
        root["Traces/current_N"] = [4, 2, 4]

    expected = SWEEP.current + 1j
    expected[1, 2:] = np.nan
    assert_current(fc.read_measurement(hdf5(fill)), expected)


def test_plottr_records_of_arrays_while_one_is_half_written(tmp_path):
    with h5py.File(tmp_path / "data.ddh5", "w", libver="latest") as root:
        root["data/gate"] = [*SWEEP.gate, 3]
        root["data/bias"] = np.tile(SWEEP.bias, (3, 1))
        root["data/current"] = SWEEP.current
        root["data/current"].attrs["axes"] = ["gate", "bias"]
        root.swmr_mode = True
        assert_current(fc.read_measurement(tmp_path / "data.ddh5"))


def test_netcdf_packed_in_a_group_with_signals_on_axes_of_their_own():
    dataset = SWEEP.dataset().assign(current=lambda d: d.gate + 0.5 * d.bias.round(), noise=("f", [1j, 2j]))
    dataset["current"][0, 0] = np.nan
    packing = {"current": {"dtype": "i2", "scale_factor": 0.5, "_FillValue": -99}}
    file = bytes(dataset.assign_coords(f=[5, 6]).to_netcdf(engine="h5netcdf", group="a/b", encoding=packing))
    data = fc.read_measurement(file)
    assert_current(data, dataset["current"])
    assert data["noise"].sel(f=6) == 2j


def test_netcdf_whose_signal_lags_behind_its_unlimited_axis():
    with h5py.File(
        file := io.BytesIO(SWEEP.dataset().to_netcdf(engine="h5netcdf", unlimited_dims=["gate"])), "r+"
    ) as root:
        root["current"].resize(2, axis=0)
    assert_current(fc.read_measurement(file), np.where(SWEEP.gate[:, None] < 2, SWEEP.current, np.nan))


def test_netcdf_of_a_table_is_put_on_its_grid():
    assert_current(fc.read_measurement(netcdf(SWEEP.dataset().to_dataframe().reset_index().to_xarray())))


def test_nanonis_keeps_return_sweeps_and_its_header():
    names = ["Bias calc (V)", "Current (A)", "Current [bwd] (A)", "Current (A) [filt]"]
    rows = [[1, 5, 6, 7], [0, 2, 4, 7], [-1, 3, 1, 7]]
    data = fc.read_measurement(b"Lock-in>Amplitude\t1E-3\t\r\n\r\n[DATA]\r\n" + text([names, *rows], "\t"))
    assert list(data.data_vars) == ["Current (A)", "Current [bwd]", "Current (A) [filt]"]
    assert data["Current [bwd]"].sel({"Bias calc": 1}) == 6
    assert data.attrs["Lock-in>Amplitude"] == "1E-3"


def test_spyview_of_single_precision_with_three_axes():
    values = np.arange(24, dtype="<f4").reshape(2, 3, 4)
    data = fc.read_measurement(b"Units, G,a, 0, 1,b (V), 5, 3,c, 0, 3e-1\n2 3 4 4\n" + values.tobytes())
    np.testing.assert_array_equal(data["G"], values[:, ::-1])
    assert data["b"].values.tolist() == [3, 4, 5]


def test_sheets_with_tables_are_runs():
    file = workbook(notes=[["hello"]], first=long_rows(SWEEP), second=long_rows(Sweep.of(2, 5)))
    assert [(run.id, run.name) for run in fc.list_runs(file)] == [(2, "first"), (3, "second")]
    assert "first of 2" in fc.read_measurement(file).notes
    assert fc.read_measurement(file, 3).sizes == {"gate": 2, "bias": 5}


loose_arrays = pytest.mark.parametrize(
    "write", [lambda named: saved(np.savez, **named), lambda named: saved(scipy.io.savemat, named)], ids=["npz", "mat"]
)


@loose_arrays
def test_axes_are_matched_by_length_or_given_as_meshes(write):
    data = fc.read_measurement(write(arrays(SWEEP) | {"current": 1j * SWEEP.current.T, "field": 0.1, "who": "me"}))
    assert_current(data.transpose("gate", "bias"), 1j * SWEEP.current)
    assert data.attrs["field"] == 0.1
    assert_current(fc.read_measurement(write(dict(zip(arrays(SWEEP), SWEEP.planned().reshape(3, 3, 4), strict=True)))))


@loose_arrays
def test_a_square_matrix_asks_for_its_axes(write):
    file = write(arrays(SWEEP) | {"bias": SWEEP.bias[:3], "current": SWEEP.current[:, :3]})
    with pytest.raises(fc.MeasurementError, match=r"ambiguous.*axes=\['gate', 'bias'\]") as caught:
        fc.read_measurement(file)
    assert caught.value.choices == (("gate", "bias"), ("bias", "gate"))
    assert_current(fc.read_measurement(file, axes=caught.value.choices[0]), SWEEP.current[:, :3])


def test_a_narrow_array_is_a_table():
    np.testing.assert_array_equal(fc.read_measurement(saved(np.save, SWEEP.points().T))["column 3"], SWEEP.current)


def test_what_is_no_plain_array_is_named():
    cells = np.array([SWEEP.gate, SWEEP.bias], object)

    def fill(root):
        root.update(arrays(SWEEP) | {"who": "me"})
        root["traces"] = np.array([root["gate"].ref], h5py.ref_dtype)
        root["traces"].attrs["MATLAB_class"] = np.bytes_("cell")
        root["a/b/c/d/deep"] = SWEEP.gate

    for file, named in (
        (saved(scipy.io.savemat, arrays(SWEEP) | {"s": {"traces": cells}, "who": "me"}), "s.traces (cell array)"),
        (saved(np.savez, **arrays(SWEEP), traces=cells, who="me"), "traces (pickled objects)"),
        (hdf5(fill), "traces (cell), a.b.c.d"),
    ):
        assert_current(data := fc.read_measurement(file))
        assert data.notes.endswith(f"are read: {named}.")
    with pytest.raises(fc.MeasurementError, match=r"no array of numbers.*traces \(cell array\)"):
        fc.read_measurement(saved(scipy.io.savemat, {"traces": cells}))


def test_a_compound_hdf5_table():
    kinds = [("who", h5py.string_dtype()), ("gate (mV)", "i2"), ("bias", ">f8"), ("current", "f8")]
    table = np.array([("me", *row) for row in SWEEP.points().T], kinds)
    data = fc.read_measurement(hdf5(lambda root: root.create_dataset("run/table", data=table, compression="gzip")))
    assert_current(data)
    assert data["gate"].units == "mV"
    assert "run.table.who" in data.notes


def labview(segments, has_x):
    rows = [["LabVIEW Measurement", ""], ["Decimal_Separator", ","], ["***End_of_Header***", ""]]
    for segment in segments:
        width = len(segment[0])
        entries = {"Samples": len(segment), "X_Dimension": "Time", "X0": "2,0E+0", "Delta_X": "0,500"}
        rows += [["", ""], ["Channels", width], *([key, *[value] * width, ""] for key, value in entries.items())]
        rows += [["***End_of_Header***", *[""] * (width + 1)], ["X_Value", *list(arrays(SWEEP))[-width:], "Comment"]]
        rows += [[i if has_x else "", *(str(cell).replace(".", ",") for cell in row)] for i, row in enumerate(segment)]
    return text(rows, "\t")


@pytest.mark.parametrize("has_x", [False, True])
@pytest.mark.parametrize("segments", [1, 3])
def test_labview_with_and_without_its_x_column(has_x, segments):
    assert_current(fc.read_measurement(labview(np.split(SWEEP.points().T, segments), has_x)))


def test_labview_times_come_from_the_header():
    data = fc.read_measurement(labview([[[5.0], [7.5], [6.0]]], has_x=False))
    assert data["current"].to_series().to_dict() == {2: 5, 2.5: 7.5, 3: 6}


def test_labview_without_its_first_line():
    whole = labview([[[5.0], [7.5], [6.0]]], has_x=False)
    xr.testing.assert_identical(fc.read_measurement(whole.partition(b"\n")[2]), fc.read_measurement(whole))


def test_any_kind_of_open_file(tmp_path):
    (path := tmp_path / "map.csv").write_bytes(WRITERS["CSV"](SWEEP))
    with path.open() as opened:
        for given in (str(path), opened, io.StringIO(path.read_text())):
            xr.testing.assert_identical(fc.read_measurement(given), SWEEP.dataset())
    for given, message in ((tmp_path / "none.csv", "cannot be opened"), (tmp_path, "not a file"), (3, "give a path")):
        with pytest.raises(fc.MeasurementError, match=message):
            fc.read_measurement(given)
