import csv
import io
import runpy
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import floquet_core as fc
from floquet_core.lab.fitting.examples import EXAMPLE_DEVICE

from .conftest import ODD_FILE, ODD_SIGNAL
from .tab import Tab

VERSION_1 = Path(__file__).with_name("analysis_v1.nc")  # users keep such files: never write it again


def opened(content):
    return xr.load_dataset(io.BytesIO(content), engine="h5netcdf")


def without_sources(scans):
    return [{key: value for key, value in scan.items() if key != "source"} for scan in scans]


def run_script(tab, folder, monkeypatch):
    (folder / "repeat.py").write_bytes(tab.export("py"))
    monkeypatch.chdir(folder)
    return runpy.run_path("repeat.py")


def test_the_fit_finds_the_device(fitted):
    fit = fitted.analysis["fit"]
    assert (fit["described"], len(fit["values"])) == (True, 10)
    assert fit["values"] == pytest.approx({name: EXAMPLE_DEVICE[name] for name in fit["values"]}, rel=0.02)


def test_xarray_opens_a_saved_analysis(fitted, files):
    fitted.query = "view=data&omega=3.5"
    saved, fit = opened(fitted.export("nc")), fitted.analysis["fit"]
    assert (saved.format_version, saved.version) == (1, fc.__version__)
    assert saved.link == "http://localhost/?view=data&omega=3.5"
    assert saved["value"].to_series().to_dict() == fit["values"]
    assert saved["error"].to_series().to_dict() == fit["errors"]
    assert "'bias': 'V_bias'" in saved.scan2_roles
    np.testing.assert_array_equal(saved["scan2_G_RL"], fc.read_measurement(files["spectrum.csv"])["G_RL"])
    assert abs(saved["scan2_G_LL"] - saved["scan2_model_G_LL"]).median() < 0.008  # the noise
    assert all(scan["source"]["token"] not in str(saved.attrs) for scan in fit["scans"])


def test_the_page_opens_it_again_whole(fitted):
    fitted.analysis |= {"shown": 1, "looks": [{}, {"filter": "y", "signal": "G_RR"}], "fixed": ["gamma1"]}
    again = Tab(fitted.client)
    assert again.drop("saved.nc", fitted.export("nc"))["saved"]["link"].endswith("?view=data")
    assert again.work("draw") == fitted.work("draw")
    before, after = fitted.analysis["fit"], again.analysis["fit"]
    assert after | {"scans": without_sources(after["scans"])} == before | {"scans": without_sources(before["scans"])}
    assert again.analysis["fixed"] == ["gamma1"]
    assert opened(again.export("nc")).equals(opened(fitted.export("nc")))


def test_an_analysis_without_a_fit_or_roles_is_saved_too(tab):
    tab.drop("trace.csv", b"t (s),I (nA)\n0,5\n1,7\n2,6\n")
    again = Tab(tab.client)
    again.drop("saved.nc", tab.export("nc"))
    assert again.work("draw") == tab.work("draw")
    assert "no fit" in tab.work("export", suffix="csv")["error"]


def test_a_file_of_version_1_still_opens(tab):
    link = tab.drop("old.nc", VERSION_1.read_bytes())["saved"]["link"]
    assert link == "http://localhost/?view=data&omega=3.5"
    (scan,) = tab.analysis["scans"]
    assert (scan["roles"], scan["held"]) == ({"gate1": "V_LD", "bias": "V_bias", "G11": "G_LL"}, {"gate2": "-142.81"})
    drawn = tab.work("draw")
    assert (drawn["problems"], len(drawn["plots"])) == ([""], 4)
    assert drawn["values"]["pairing"] == xr.load_dataset(VERSION_1)["value"].sel(parameter="pairing")


@pytest.mark.parametrize(
    ("attrs", "message"), [({"format_version": 2}, "newer version"), ({"analysis": "{}"}, "damaged")]
)
def test_a_saved_analysis_that_cannot_be_used_says_why(tab, attrs, message):
    content = bytes(xr.load_dataset(VERSION_1).assign_attrs(attrs).to_netcdf(engine="h5netcdf"))
    assert message in tab.send("open", tab.upload("odd.nc", content))["error"]


def test_the_table_has_the_fit_and_no_formula(fitted):
    text, fit = fitted.export("csv").decode(), fitted.analysis["fit"]
    table = pd.read_csv(io.StringIO(text), comment="#", index_col="parameter")
    assert table["value"].to_dict() == pytest.approx(fit["values"] | {"imbalance": fit["imbalance"]}, rel=1e-12)
    assert tuple(table.loc["hopping"])[1:] == (pytest.approx(fit["errors"]["hopping"]), "ueV", "fitted")
    assert "=2+2" in text
    for separator in ",;\t":
        cells = [cell.strip() for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
        assert not [cell for cell in cells if cell.startswith(("=", "+", "@"))]


def test_the_script_repeats_the_fit(fitted, files, tmp_path, monkeypatch):
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    script = run_script(fitted, tmp_path, monkeypatch)
    assert script["result"].values == pytest.approx(fitted.analysis["fit"]["values"], rel=1e-9)
    assert (script["scans"][0].name, script["scans"][0].roles["G11"]) == (ODD_FILE, ODD_SIGNAL)


def test_the_script_of_a_saved_analysis_reads_that_file(tab, tmp_path, monkeypatch):
    tab.drop("old.nc", VERSION_1.read_bytes())
    (tmp_path / "old.nc").write_bytes(VERSION_1.read_bytes())
    monkeypatch.setattr(fc, "fit", lambda scans, **options: options)
    script = run_script(tab, tmp_path, monkeypatch)
    np.testing.assert_array_equal(script["scans"][0].data["G_LL"], xr.load_dataset(VERSION_1)["scan1_G_LL"])
    assert script["result"]["fixed"] == tab.analysis["fit"]["fixed"]


def test_the_script_takes_a_complex_signal_apart(fitted, tmp_path, monkeypatch):
    signal = xr.Dataset({"S21": ("f", [3 + 4j, 1j, -2])}, {"f": ("f", [1.0, 2, 3], {"units": "GHz"})})
    signal.to_netcdf(tmp_path / "rf.nc", engine="h5netcdf")
    fitted.drop("rf.nc", (tmp_path / "rf.nc").read_bytes())
    fitted.analysis["fit"]["scans"] = fitted.analysis["scans"][-1:]
    monkeypatch.setattr(fc, "fit", lambda scans, **options: None)
    np.testing.assert_allclose(run_script(fitted, tmp_path, monkeypatch)["scans"][0].signals["lines"], [5, 1, 2])


def test_the_overlay_is_a_figure_whose_labels_stay_text(fitted):
    svg = fitted.export("svg").decode()
    assert ElementTree.fromstring(svg).find("{*}title").text == f"{ODD_FILE}, model as fitted"
    assert "#14795a" in svg  # the model's green
    assert f"hopping: {fitted.analysis['fit']['values']['hopping']}" in svg
    assert fitted.export("pdf").startswith(b"%PDF")
    assert fitted.export("png").startswith(b"\x89PNG")
