import csv
import io
import re
import subprocess
import sys
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from PIL import Image

import floquet_core as fc
from components.views import HOMES, PLOTS

from ...servers import ROOT
from ..states import state_of

QUERY = "theta=0.5&mu1=0.123456789012345&units=lab&sites=6"


def fetch(client, path):
    with client.get(f"/export/{path}") as response:
        assert response.status_code == 200, response.text
        return response.data


def table(file):
    return pd.read_csv(io.BytesIO(file), comment="#")


def dataset(file):
    return xr.load_dataset(io.BytesIO(file), engine="h5netcdf")


@pytest.mark.parametrize("plot", PLOTS)
def test_table_data_and_script_agree(client, plot):
    query = f"{QUERY}&points={min(17, PLOTS[plot].detail.most)}"
    columns, data = table(fetch(client, f"{plot}.csv?{query}")), dataset(fetch(client, f"{plot}.nc?{query}"))
    script = {}
    exec(fetch(client, f"{plot}.py?{query}"), script)
    flat = data.to_dataframe(dim_order=list(columns)[: len(data.sizes)][::-1]).reset_index()
    for name, values in zip(script["data"], np.broadcast_arrays(*script["data"].values()), strict=True):
        np.testing.assert_array_equal(columns[name], values.ravel())
        np.testing.assert_array_equal(flat[name], values.ravel())
    assert list(columns) == list(script["data"])
    assert state_of(urlsplit(data.attrs["link"]).query) == state_of(f"{QUERY}&view={HOMES[plot]}")


def test_a_map_holds_every_digit(client):
    columns = table(fetch(client, "map.csv?theta=0.5"))
    assert list(columns) == ["omega", "amplitude", "gap_zero", "gap_pi"]
    gaps = fc.gaps(fc.DoubleDot(theta=0.5, omega=columns.omega.to_numpy(), amplitude=columns.amplitude.to_numpy()))
    np.testing.assert_allclose([columns.gap_zero, columns.gap_pi], gaps, rtol=0, atol=1e-14)


def test_numpy_and_a_spreadsheet_read_the_table(client):
    file = fetch(client, f"map.csv?{QUERY}&points=5")
    np.testing.assert_array_equal(
        np.genfromtxt(io.BytesIO(file), delimiter=",", names=True)["gap_pi"], table(file).gap_pi
    )
    np.testing.assert_array_equal(np.loadtxt(io.BytesIO(file), delimiter=",", skiprows=1), table(file))
    cells = [cell for row in csv.reader(file.decode("ascii").splitlines()) for cell in row]
    assert not [cell for cell in cells if re.match(r"\s*([=@+]|-\D)", cell)]


def test_exports_follow_the_units_and_the_zoom(client):
    data = dataset(fetch(client, "map.nc?units=lab&map_xrange=2..3"))
    assert (data.omega.attrs["units"], data.amplitude.attrs["units"]) == ("GHz", "ueV")
    assert data.omega[[0, -1]].values == pytest.approx([40 / 4.135667697, 60 / 4.135667697])
    assert (data.attrs["hopping"], data.attrs["version"], data.attrs["format_version"]) == (0.8, fc.__version__, 1)


def test_a_script_runs_as_it_is(client, tmp_path):
    (tmp_path / "bands.py").write_bytes(fetch(client, "bands.py"))
    run = subprocess.run([sys.executable, "bands.py"], cwd=tmp_path, env={"PYTHONPATH": str(ROOT)}, capture_output=True)
    assert run.returncode == 0, run.stderr
    assert b"quasienergy_4" in run.stdout


@pytest.mark.parametrize("plot", PLOTS)
def test_every_plot_prints(client, plot):
    figure = fetch(client, f"{plot}.svg?{QUERY}").decode()
    assert 'width="243pt"' in figure  # one column
    assert "mu1=0.123456789012345" in figure


def test_pdf_and_png(client):
    pdf = fetch(client, "map.pdf?theta=0.5")
    assert pdf.startswith(b"%PDF")
    assert b"/FontFile2" in pdf
    assert b"theta=0.5" in pdf
    png = Image.open(io.BytesIO(fetch(client, "map.png?theta=0.5")))
    assert png.width == 2025  # one column at 600 dpi
    assert "theta=0.5" in png.info["Description"]


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("points=1001", "limit of 1000"),
        ("points=1e3", "points"),
        ("omega=0", "omega"),
        ("x=%3Dcmd()", "x"),
        ("theta=1%0Aprint(1)", "theta"),
        ("points=1000&omega_range=0.001..0.002&omega=0.001", "Raise Ω"),
    ],
)
def test_a_bad_query_gets_400_and_a_sentence(client, query, named):
    response = client.get(f"/export/map.py?{query}")
    assert (response.status_code, response.mimetype) == (400, "text/plain")
    assert named in response.text
    assert response.text.count("\n") == 1


def test_an_odd_host_name_stays_out_of_the_file(client):
    response = client.get("/export/bands.py", headers={"Host": "a,=1+1"})
    assert "=1+1" not in response.text
