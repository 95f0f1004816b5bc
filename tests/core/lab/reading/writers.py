"""A simulated sweep as the bytes of each format, laid out as that format's own writer does."""

import io
import json
import sqlite3
from contextlib import closing
from dataclasses import dataclass

import h5py
import numpy as np
import openpyxl
import scipy.io
import xarray as xr

UNITS = {"gate": "mV", "bias": "uV", "current": "nA"}
LABELS = [f"{name} ({unit})" for name, unit in UNITS.items()]


@dataclass
class Sweep:
    """`current` is indexed (gate, bias), and NaN where the sweep stopped before."""

    gate: np.ndarray
    bias: np.ndarray
    current: np.ndarray
    snakes: bool = False

    @classmethod
    def of(cls, rows, columns, seed=0, snakes=False, unreached=0):
        random = np.random.default_rng(seed)
        gate, bias = (
            (random.uniform(-2000, 2000) + random.choice([-1, 1]) * random.uniform(0.01, 9) * np.arange(count))
            for count in (rows, columns)
        )
        current = random.normal(size=(rows, columns)) * 10.0 ** random.integers(-12, 7)
        last = current[-1, ::-1] if snakes and rows % 2 == 0 else current[-1]
        last[columns - unreached :] = np.nan
        return cls(gate, bias, current, snakes)

    def planned(self):
        """Indexed (column, point), in the order measured."""
        columns = np.array(np.broadcast_arrays(self.gate[:, None], self.bias, self.current))
        if self.snakes:
            columns[:, 1::2] = columns[:, 1::2, ::-1].copy()
        return columns.reshape(3, -1)

    def points(self):
        columns = self.planned()
        return columns[:, ~np.isnan(columns[2])]

    def dataset(self):
        dataset = xr.Dataset({"current": (("gate", "bias"), self.current)}, {"gate": self.gate, "bias": self.bias})
        for name, unit in UNITS.items():
            dataset[name].attrs["units"] = unit
        return dataset


def saved(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def hdf5(fill, **options):
    with h5py.File(file := io.BytesIO(), "w", **options) as root:
        fill(root)
    return file.getvalue()


def text(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows).encode()


def workbook(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def long_rows(sweep):
    return [LABELS, *sweep.points().T.tolist()]


def matrix_rows(sweep):
    rows = np.column_stack([sweep.gate, sweep.current]).tolist()
    body = ([cell if cell == cell else "" for cell in row] for row in rows)
    return [[f"{LABELS[0]} \\ {LABELS[1]}", *sweep.bias.tolist()], *body]


def _blocks(columns, length):
    rows = columns.T.tolist()
    return b"\n".join(text(rows[start : start + length], "\t") for start in range(0, len(rows), length))


def qcodes_text(sweep):
    header = [UNITS, (f'"{label}"' for label in LABELS), sweep.current.shape]
    return b"".join(b"# " + text([line], "\t") for line in header) + _blocks(sweep.points(), len(sweep.bias))


def qtlab(sweep):
    header = "# Filename: sweep.dat\n# Timestamp: Mon Jan  1 10:00:00 2018\n\n"
    for number, (i, kind) in enumerate([(1, "coordinate"), (0, "coordinate"), (2, "value")], 1):
        header += f"# Column {number}:\n#\tname: {LABELS[i]}\n#\tsize: 999\n#\ttype: {kind}\n"
    return f"{header}\n".encode() + _blocks(sweep.points()[[1, 0, 2]], len(sweep.bias))


def nanonis(sweep):
    return b"Experiment\tSweep\t\nX (m)\t1.2E-9\t\n\n[DATA]\n" + text(long_rows(sweep), "\t")


def spyview(sweep):
    spans = (f"{label}, {axis[0]}, {axis[-1]}" for label, axis in zip(LABELS, (sweep.gate, sweep.bias), strict=False))
    header = f"Units, {LABELS[2]}, {', '.join(spans)}, Nothing, 0, 1\n{len(sweep.gate)} {len(sweep.bias)} 1 8\n"
    return header.encode() + sweep.current.astype("<f8").tobytes()


def add_run(connection, rows, depends_on=None, names=tuple(UNITS)):
    """`depends_on` gives the settings of each signal. The table's name is returned."""
    depends_on = {"current": ["gate", "bias"]} if depends_on is None else depends_on
    connection.execute(
        "CREATE TABLE IF NOT EXISTS runs (run_id INTEGER PRIMARY KEY, exp_id, name, run_timestamp, "
        "result_table_name, run_description)"
    )
    table = f"results-1-{connection.execute('SELECT count(*) + 1 FROM runs').fetchone()[0]}"
    specs = [
        {"name": name, "label": name.title(), "unit": UNITS.get(name, ""), "depends_on": depends_on.get(name, [])}
        for name in names
    ]
    description = json.dumps({"version": 3, "interdependencies": {"paramspecs": specs}})
    connection.execute("INSERT INTO runs VALUES (NULL, 1, 'map', 1.6e9, ?, ?)", (table, description))
    connection.execute(f'CREATE TABLE "{table}" (id INTEGER PRIMARY KEY, {", ".join(names)})')
    connection.executemany(f'INSERT INTO "{table}" VALUES (NULL{", ?" * len(names)})', rows)
    connection.commit()
    return table


def database(rows, script="", **options):
    with closing(sqlite3.connect(":memory:")) as connection:
        add_run(connection, rows, **options)
        connection.executescript(script)
        return connection.serialize()


def qcodes_arrays(sweep):
    rows = sweep.planned().reshape(3, *sweep.current.shape).transpose(1, 0, 2)
    return database((gate[0], saved(np.save, bias), saved(np.save, current)) for gate, bias, current in rows)


def _flat(columns, dim, attrs):
    return xr.Dataset(
        {name: (dim, values, entry) for (name, entry), values in zip(attrs.items(), columns, strict=True)}
    )


def netcdf(dataset, engine="h5netcdf"):
    return bytes(dataset.to_netcdf(engine=engine))


def netcdf_flat(sweep):
    dataset = _flat(sweep.points(), "index", {name: {"units": unit} for name, unit in UNITS.items()})
    return netcdf(dataset.set_coords(["gate", "bias"]))


def netcdf_gathered(sweep):
    places = np.flatnonzero(~np.isnan(sweep.current))
    dataset = sweep.dataset().assign(current=("multi_index", sweep.current.flat[places], {"units": "nA"}))
    return netcdf(dataset.assign_coords(multi_index=("multi_index", places, {"compress": "gate bias"})))


def quantify(sweep, engine="h5netcdf"):
    attrs = {key: {"name": name, "units": UNITS[name]} for key, name in zip(("x1", "x0", "y0"), UNITS, strict=True)}
    return netcdf(_flat(sweep.planned(), "dim_0", attrs).set_coords(["x0", "x1"]).assign_attrs(tuid="1"), engine)


def _records(rows, *fields):
    return np.array(rows, [(field, h5py.string_dtype()) for field in fields])


def fill_labber(root, steps, channels, data):
    root["Channels"] = _records(list(UNITS.items()), "name", "unitPhys")
    root["Step list"] = _records([(name,) for name in steps], "channel_name")
    root["Log list"] = _records([("current",)], "channel_name")
    root["Data/Channel names"] = _records(channels, "name", "info")
    root["Data/Data"] = data


def labber(sweep):
    data = sweep.planned()[[1, 0, 2]].reshape(3, *sweep.current.shape).transpose(2, 0, 1)
    channels = [(name, "") for name in ("bias", "gate", "current")]
    return hdf5(lambda root: fill_labber(root, ["bias", "gate"], channels, data))


def labber_traces(sweep):
    def fill(root):
        fill_labber(root, ["gate"], [("gate", "")], sweep.gate[:, None, None])
        root["Traces/current"] = sweep.current.T[:, None]
        root["Traces/current"].attrs.update({"complex": False, "x, name": "bias", "x, unit": "uV"})
        root["Traces/current_t0dt"] = [[sweep.bias[0], np.diff(sweep.bias).mean()]]
        root["Traces/current_N"] = [len(sweep.bias)]

    return hdf5(fill)


def plottr(sweep):
    def fill(root):
        for (name, unit), values in zip(UNITS.items(), sweep.points(), strict=True):
            root.create_dataset(f"data/{name}", data=values, maxshape=(None,)).attrs["unit"] = unit
        root["data/current"].attrs["axes"] = np.array([b"gate", b"bias"])

    return hdf5(fill)


def qcodes_hdf5(sweep):
    def fill(root):
        for (name, unit), values in zip(UNITS.items(), [sweep.gate, *sweep.points()[1:]], strict=True):
            shape = sweep.current.shape[: 1 if name == "gate" else 2]
            root.create_dataset(f"Data Arrays/{name}", data=values[:, None]).attrs.update(
                unit=unit, is_setpoint=str(name != "current"), shape=shape, set_arrays=[b"gate", b"bias"][: len(shape)]
            )

    return hdf5(fill)


def arrays(sweep):
    return {name: getattr(sweep, name) for name in UNITS}


def matlab_hdf5(sweep):
    def fill(root):
        for name, values in arrays(sweep).items():
            root.create_dataset(name, data=np.atleast_2d(values).T).attrs["MATLAB_class"] = np.bytes_("double")

    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + hdf5(fill, userblock_size=512)[128:]


WRITERS = {
    "CSV": lambda sweep: text(long_rows(sweep)),
    "CSV with decimal commas": lambda sweep: text(long_rows(sweep), ";").replace(b".", b","),
    "CSV matrix": lambda sweep: text(matrix_rows(sweep)),
    "xlsx": lambda sweep: workbook(map=long_rows(sweep)),
    "xlsx matrix": lambda sweep: workbook(map=matrix_rows(sweep)),
    "qtlab": qtlab,
    "spyview": spyview,
    "Nanonis": nanonis,
    "QCoDeS text": qcodes_text,
    "QCoDeS HDF5": qcodes_hdf5,
    "QCoDeS database": lambda sweep: database(sweep.points().T.tolist()),
    "QCoDeS database of arrays": qcodes_arrays,
    "netCDF-4": lambda sweep: netcdf(sweep.dataset()),
    "netCDF-3": lambda sweep: netcdf(sweep.dataset(), "scipy"),
    "netCDF flat": netcdf_flat,
    "netCDF gathered": netcdf_gathered,
    "quantify": quantify,
    "quantify netCDF-3": lambda sweep: quantify(sweep, "scipy"),
    "Labber": labber,
    "Labber traces": labber_traces,
    "plottr": plottr,
    "npz": lambda sweep: saved(np.savez_compressed, **arrays(sweep)),
    "mat": lambda sweep: saved(scipy.io.savemat, arrays(sweep)),
    "mat packed struct": lambda sweep: saved(scipy.io.savemat, {"scan": arrays(sweep)}, do_compression=True),
    "mat 7.3": matlab_hdf5,
}
