import csv
import gc
import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import matplotlib
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from PIL import Image

import floquet_core as fc
from components.plots.panel_kinds import Task
from components.views import HOMES, PANELS, PLOTS

from ...servers import ROOT
from ..plots.drawn import WARM
from ..states import state_of

QUERY = "theta=0.5&mu1=0.123456789012345&units=lab&sites=6"

# The columns of release 9b4d809 for QUERY, with their units.
RELEASED = json.loads(Path(__file__).with_name("released_columns.json").read_text())
TABLES = [name for name, panel in PANELS.items() if panel.formats == ("csv",) and not isinstance(panel, Task)]


@pytest.fixture(scope="module", autouse=True)
def _small_heap(client):
    """Each figure and dataset starts with a full collection, which would go through all that other tests have left."""
    gc.freeze()
    yield
    gc.unfreeze()


def fetch(client, path):
    with client.get(f"/export/{path}") as response:
        assert response.status_code == 200, response.text
        return response.data


def table(file):
    return pd.read_csv(io.BytesIO(file), comment="#")


def dataset(file):
    return xr.load_dataset(io.BytesIO(file), engine="h5netcdf")


def header(file):
    return dict(line[2:].split(": ", 1) for line in file.decode().splitlines() if line.startswith("# "))


def points_in_view(axes):
    """Of a map or a curve. Guides and the operating point do not count."""
    pieces = [one.get_coordinates().reshape(-1, 2) for one in axes.collections if isinstance(one, QuadMesh)]
    pieces += [line.get_xydata() for line in axes.lines if line.get_transform() is axes.transData]
    low, high = np.transpose([axes.get_xlim(), axes.get_ylim()])
    return max(((low <= piece) & (piece <= high)).all(axis=1).sum() for piece in pieces)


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
    assert list(columns)[: len(RELEASED.get(plot, ()))] == list(RELEASED.get(plot, ()))
    assert {name: data[name].attrs["units"] for name in RELEASED.get(plot, ())} == RELEASED.get(plot, {})
    assert points_in_view(script["draw"](Figure()).axes[0]) >= 2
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
    env = os.environ | {"PYTHONPATH": str(ROOT), "MPLBACKEND": "agg"}
    run = subprocess.run([sys.executable, "bands.py"], cwd=tmp_path, env=env, capture_output=True)
    assert run.returncode == 0, run.stderr
    assert b"quasienergy_4" in run.stdout
    assert np.asarray(Image.open(tmp_path / "floquet_bands_redrawn.png").convert("L")).std() > 10


@pytest.mark.parametrize("plot", PLOTS)
def test_every_plot_prints(client, plot):
    figure = fetch(client, f"{plot}.svg?{QUERY}").decode()
    assert 'width="243pt"' in figure  # one column
    assert "mu1=0.123456789012345" in figure


def written(client, path):
    """The texts of a figure, which matplotlib puts in comments beside their outlines."""
    return [
        text.replace("\N{NO-BREAK SPACE}", " ") for text in re.findall("<!-- (.*?) -->", fetch(client, path).decode())
    ]


def test_a_close_zoom_has_whole_values_on_its_ticks(client):
    texts = written(client, "map.svg?map_xrange=3.728..3.73&map_yrange=1.499..1.501")
    assert {"1.499", "1.5", "1.501", "3.728", "3.73"} <= set(texts)


@pytest.mark.parametrize(
    ("path", "words"),
    [
        (
            f"map.svg?{WARM}&interaction=0.4",
            ["this point", "f = 18.3949 GHz", "λ = 17 µeV", "U = 10 µeV", "Δ = 25 µeV"],
        ),
        (f"local.svg?{WARM}&compare=undriven", ["γ₂ = 3 µeV", "Tₑ = 29.88", "drive off"]),
        (f"ramp_error.svg?{WARM}&protocol=move", ["from f = ", "σ(μ) = 1 µeV"]),
    ],
)
def test_a_figure_stands_alone(client, path, words):
    text = " ".join(written(client, path))
    assert [word for word in words if word not in text] == []
    assert "Ω" not in text


def test_the_users_matplotlib_settings_change_nothing(client):
    def figure():
        return re.sub(rb"<dc:date>.*", b"", fetch(client, "bands.svg"))

    usual = figure()
    with matplotlib.rc_context({"savefig.bbox": "tight", "figure.dpi": 50, "axes.labelsize": 30, "text.usetex": True}):
        assert figure() == usual


@pytest.mark.parametrize(
    ("path", "recorded"),
    [
        ("local.csv?gamma1=0.1&gamma2=0.3&temperature=0.2", {"gamma1": "0.1", "gamma2": "0.3", "temperature": "0.2"}),
        ("probe.csv?coupling2=0.05&interaction=0.3", {"coupling1": "0.1", "coupling2": "0.05", "interaction": "0.3"}),
        ("switches.csv?probe_model=reduced", {"probe_model": "reduced", "omega": "2.1"}),
        ("lifetimes.csv?points=3&poisoning=0.001", {"poisoning": "0.001", "relaxation": "0.0"}),
        (
            "chain_disorder.csv?points=2&sites=4&seed=7",
            {"seed": "7", "sites": "4", "samples": "60", "short_samples": "100"},
        ),
        ("bias_map.csv?points=2", {"x": "omega"}),
    ],
)
def test_the_header_has_what_the_numbers_depend_on(client, path, recorded):
    assert recorded.items() <= header(fetch(client, path)).items()


@pytest.mark.parametrize("name", TABLES)
def test_every_table_exports(client, name):
    file = fetch(client, f"{name}.csv?{WARM}")
    assert len(table(file)) > 0
    assert {f"unit of {column}" for column in table(file)} | {"link", "hopping"} <= set(header(file))


def test_a_table_has_the_papers_expansion(client):
    exact = table(fetch(client, "expansion_zero.csv?omega=3.72933")).set_index("term").exact
    assert exact[["mu1*mu2", "mu1^2"]].tolist() == pytest.approx([0.990, -0.031], abs=1e-3)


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
