"""Points to test at. The JSON files come from separate solvers: DOP853 at 1e-13, and dense Sambe solves."""

import json
from pathlib import Path

import numpy as np
import pytest

import floquet_core as fc

REFERENCE = json.loads((Path(__file__).parent / "reference.json").read_text())
REFERENCE |= {
    f"device {key}": cases
    for key, cases in json.loads(Path(__file__).with_name("interaction.json").read_text()).items()
}

ZERO_MODE = fc.DoubleDot(omega=3.72933015876933)
PI_MODE = fc.DoubleDot(omega=2.870443864454644)
BOTH_MODES = fc.DoubleDot(omega=2.15, mu1=3.842557570260656, mu2=1.0424459653419986)
SWEET_SPOT = fc.DoubleDot(hopping=1, amplitude=0, omega=10)

RANGES = {
    "mu1": (-4, 4),
    "mu2": (-4, 4),
    "hopping": (-2, 2),
    "pairing": (-1.5, 1.5),
    "amplitude": (-5, 5),
    "amplitude_ratio": (0, 2),
    "omega": (0.8, 8),
    "theta": (-7, 7),
}


def random_dots(seed, size=None):
    generator = np.random.default_rng(seed)
    return fc.DoubleDot(**{name: generator.uniform(*span, size) for name, span in RANGES.items()})


def interacting_dots(seed, size=None):
    return random_dots(seed, size).replace(interaction=np.random.default_rng([seed, 1]).uniform(-2, 4, size))


def reference(key):
    """Parametrize a test with `dots` and `case`."""
    cases = REFERENCE[key]
    ids = [case.get("note") or str(i) for i, case in enumerate(cases)]
    return pytest.mark.parametrize(("dots", "case"), [(fc.DoubleDot(**c.get("dots", {})), c) for c in cases], ids=ids)


def assert_close(actual, expected, tolerance):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)
