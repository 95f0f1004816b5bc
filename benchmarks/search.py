"""The search for operating points, on a device that misses the static sweet spot."""

import math
from collections.abc import Iterator
from functools import partial

import floquet_core as fc

from .measure import Row, best_times

NOISE = {"mu1": 0.04, "mu2": 0.04, "hopping": 0.01, "pairing": 0.01, "amplitude": 0.005}
SPANS = {"omega": (1, 4), "amplitude": (0, 4), "theta": (0, math.pi), "mu1": (-4, 4), "mu2": (-4, 4)}


def rows() -> Iterator[Row]:
    for count, limit in ((2, 2), (5, 10)):
        for kind in ("zero", "pi"):
            spans = dict(list(SPANS.items())[:count])
            search = partial(fc.operating_points, fc.DoubleDot(hopping=0.68), kind, NOISE, **spans)
            (time,) = best_times(search, rounds=2, each=0.01)
            yield Row(f"{kind.title()} modes over {count} fields", time, "s", most=limit)
