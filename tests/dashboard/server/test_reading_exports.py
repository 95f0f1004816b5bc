"""The page's own exports are measurements too."""

import numpy as np
import pytest

import floquet_core as fc

from .test_exports import fetch, table


@pytest.mark.parametrize("suffix", ["csv", "nc"])
@pytest.mark.parametrize(("plot", "axes"), [("map", 2), ("bands", 1)])
def test_an_export_is_read_back(client, plot, axes, suffix):
    columns = table(fetch(client, f"{plot}.csv?units=lab&points=17"))
    data = fc.read_measurement(fetch(client, f"{plot}.{suffix}?units=lab&points=17"))
    settings = list(columns)[:axes]
    assert data.sizes == columns[settings].nunique().to_dict()
    assert data[settings[0]].units
    assert data.attrs["plot"] == plot
    found = data.to_dataframe(dim_order=settings).reset_index()[list(columns)]
    np.testing.assert_allclose(found.astype(float), columns.sort_values(settings).astype(float), rtol=1e-12)
