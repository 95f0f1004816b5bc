import copy
import tempfile

import pytest

from components.server.application import build_server
from components.server.data.uploads import usual_folder

from .tab import HELD, Tab, example_file

# A tag, a formula for a spreadsheet and one for matplotlib, and the end of a Python string.
ODD_SIGNAL = "=1+1 <i>$\\x{$ '''"
ODD_FILE = 'a,=2+2;"""<b>µ.csv'


@pytest.fixture(scope="package")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("folder")


@pytest.fixture(scope="package")
def served(tmp_path_factory, folder):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tempfile, "tempdir", str(tmp_path_factory.mktemp("temporary")))
        return build_server(data=str(folder)), usual_folder()


@pytest.fixture
def store(served):
    return served[1]


@pytest.fixture
def tab(served):
    return Tab(served[0].test_client())


@pytest.fixture(scope="package")
def files():
    return {ODD_FILE: example_file("stability", ODD_SIGNAL), "spectrum.csv": example_file("spectrum")}


@pytest.fixture(scope="package")
def one_fit(served, files):
    tab = Tab(served[0].test_client())
    for (name, content), held in zip(files.items(), HELD.values(), strict=True):
        tab.drop(name, content, held=held)
    tab.analysis["scans"][0]["roles"]["G11"] = ODD_SIGNAL
    return tab.analysis | {"fit": tab.work("fit")["fit"], "showing": "fit"}


@pytest.fixture
def fitted(tab, one_fit):
    tab.analysis = copy.deepcopy(one_fit)
    return tab
