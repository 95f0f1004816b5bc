"""What scientists pass in place of plain numbers gives the right answer or a ParameterError."""

import pickle

import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr

import floquet_core as fc

UNITS = pint.get_application_registry()
DOTS = fc.DoubleDot()
ALONG_X = xr.DataArray([0.1, 0.2, 0.3], coords={"x": [1, 2, 3]})
ALONG_Y = xr.DataArray([0.4, 0.5, 0.6], dims="y")
SERIES = ALONG_X.to_series()

# Each puts its argument, one number or a pair of them, into a public call.
NUMBERS = {
    "mu1": lambda value: fc.DoubleDot(mu1=value),
    "interaction": lambda value: DOTS.replace(interaction=value),
    "splitting": lambda value: fc.tolerance(DOTS, "pi", "mu1", value, (-1, 1)),
    "coupling1": lambda value: fc.probe(DOTS, [0], value).charges.tolist(),
    "omega": lambda value: fc.reduced_probe("pi", [0.1], value).charges.tolist(),
    "miss": lambda value: fc.reduced_probe_switches("pi", (0, 1)).ramp_rates(value).tolist(),
    "tolerance": lambda value: fc.bulk_gaps(DOTS, value),
    "gamma1": lambda value: fc.conductance(DOTS, [0], value).tolist(),
    "temperature": lambda value: fc.conductance(DOTS, [0], temperature=value).tolist(),
}
PAIRS = {
    "omega": lambda value: fc.sweep(DOTS, omega=value),
    "offsets": lambda value: fc.Chain(DOTS, 2, value),
    "span": lambda value: fc.find_majoranas(DOTS, "omega", value),
    "mu2": lambda value: fc.find_both(DOTS, mu1=(0, 1), mu2=value),
    "energies": lambda value: fc.probe(DOTS, value),
    "bias": lambda value: fc.conductance(DOTS, value),
}


@pytest.mark.parametrize("name", NUMBERS)
def test_a_number_keeps_its_meaning(name):
    for same in (50 * UNITS.percent, xr.DataArray(0.5), np.ma.array(0.5)):
        assert NUMBERS[name](same) == NUMBERS[name](0.5)
    for bad, cause in ((0.5 * UNITS.meV, "a quantity in millielectron_volt"), (np.ma.masked, "masked")):
        with pytest.raises(fc.ParameterError, match=f"{name} must .*{cause}"):
            NUMBERS[name](bad)


@pytest.mark.parametrize("name", PAIRS)
@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ([1, 2] * UNITS.GHz, "quantity"),
        ((1 * UNITS.GHz, 2 * UNITS.GHz), "quantity"),
        (xr.DataArray([1, 2] * UNITS.GHz), "quantity"),
        (np.ma.array([1, 2], mask=[0, 1]), "masked"),
        ([1, np.ma.masked], "masked"),
        (pd.Series([1, None], dtype="Float64"), "finite|real"),
    ],
    ids=["pint", "pair of pint", "pint in xarray", "masked", "masked in list", "missing"],
)
def test_units_and_masks_are_never_dropped(name, value, cause):
    with pytest.raises(fc.ParameterError, match=f"{name} must .*({cause})"):
        PAIRS[name](value)


def test_an_angle_is_converted_to_radians():
    assert fc.DoubleDot(theta=90 * UNITS.degree).theta == pytest.approx(np.pi / 2)
    assert fc.DoubleDot(theta=[[90 * UNITS.degree], [1]]).theta[:, 0] == pytest.approx([np.pi / 2, 1])
    with pytest.raises(fc.ParameterError, match="theta must be in radians"):
        fc.DoubleDot(theta=xr.DataArray([90], attrs={"units": "degrees"}))
    with pytest.raises(fc.ParameterError, match="noise of theta must be in radians"):
        fc.dephasing(fc.DoubleDot(), "zero", theta=xr.DataArray(2, attrs={"units": "deg"}))
    with pytest.raises(fc.ParameterError, match="span must be in radians"):
        fc.find_majoranas(fc.DoubleDot(), "theta", xr.DataArray([0, 90], attrs={"units": "°"}))


@pytest.mark.parametrize(
    ("one", "other", "cause"),
    [
        (ALONG_X, ALONG_Y, "dimensions"),
        (ALONG_X + ALONG_Y, ALONG_Y + ALONG_X, "dimensions"),
        (ALONG_X + ALONG_Y, ALONG_X, "dimensions"),
        (ALONG_X, ALONG_X[::-1], "labels"),
        (SERIES, SERIES[::-1], "labels"),
        (SERIES, ALONG_X[::-1], "labels"),
        ((ALONG_X + ALONG_Y).to_pandas(), SERIES, "labels"),
    ],
)
def test_arrays_are_not_paired_against_their_labels(one, other, cause):
    first = pickle.loads(pickle.dumps(fc.DoubleDot(mu1=one)))
    for call in (lambda: fc.DoubleDot(mu1=one, mu2=other), lambda: first.replace(omega=2).replace(mu2=other)):
        with pytest.raises(fc.ParameterError, match=f"mu1 and mu2 must have the same {cause}"):
            call()
    assert first.replace(mu1=other) == fc.DoubleDot(mu1=other.to_numpy())


def test_arrays_whose_labels_agree_are_taken():
    x, y = xr.broadcast(ALONG_X, ALONG_Y)
    expected = fc.DoubleDot(mu1=x.values, mu2=ALONG_Y.values)
    assert fc.DoubleDot(mu1=x, mu2=ALONG_Y) == fc.DoubleDot(mu1=x.to_pandas(), mu2=ALONG_Y.values) == expected
    assert fc.DoubleDot(mu1=x, mu2=y).shape == (3, 3)
    assert fc.DoubleDot(mu1=SERIES, mu2=ALONG_X).shape == (3,)


def test_the_offsets_of_a_chain_are_aligned_with_its_dots():
    dots, sites = fc.DoubleDot(mu1=ALONG_X), xr.DataArray(np.zeros(4), dims="site")
    assert fc.Chain(dots, 4, ALONG_X + sites).shape == (3,)
    with pytest.raises(fc.ParameterError, match="dots and offsets must have the same dimensions"):
        fc.Chain(dots, 4, ALONG_Y + sites)
