"""The best driven points within the source's reach, and the undriven device to hold them against."""

import math
from dataclasses import dataclass
from functools import lru_cache
from threading import Lock
from typing import NamedTuple

import numpy as np

import floquet_core as fc
from floquet_core._support import KINDS, Kind, Watcher, current_watcher, energy_bound, watched_by

from ...state.parameters import FIELDS, Span
from ...state.state import State
from ..crossings import SEPARATED
from ..panel_kinds import cached
from ..panels import Data, Job, Point
from .quality import noise, unfolded
from .source import LEVEL_REACH, reach

MOST_OF_A_KIND = 3
SPARE = 0.002  # of separation, so that a point stays separated when its settings are rounded
ALIKE = 0.03  # two points this close in T2*, Ω and A₀ are mirror images
IDLE = 1e-3  # of Ω: a weaker drive does nothing
STATIC_SECONDS = 0.5
MOST_KEPT = 32

# The shared cache forgets a result after a few dozen moves of a slider, and this one takes seconds.
_kept: dict[str, Data] = {}
_keeping = Lock()


class Candidate(NamedTuple):
    dots: fc.DoubleDot
    kind: Kind
    time: float


class Findings(NamedTuple):
    """`driven` has the longest T2* first. `undriven` is None if no setting of the gates closes the gap."""

    driven: list[Candidate]
    undriven: Candidate | None
    ideal: Candidate


@dataclass
class _OneBar:
    """Shows the searches of both kinds, which cost alike, as one stage."""

    watcher: Watcher | None
    begun: int = 0

    def expect(self, seconds: float) -> None:
        if self.watcher and not self.begun:
            self.watcher.expect(len(KINDS) * seconds + STATIC_SECONDS)
        self.begun += 1

    def advance(self, fraction: float) -> None:
        if self.watcher:
            self.watcher.advance(min(1, (self.begun - 1 + fraction) / len(KINDS)))


def best_points(held: Point, spans: dict[str, Span], noise: Point, level_spans: dict[str, Span]) -> Data:
    """Rows of the fields and T2*: for each kind with the drive, and for a 0 mode without."""
    dots = fc.DoubleDot(**held)
    corner = dots.replace(amplitude=0, **{key: max(span, key=abs) for key, span in level_spans.items()})
    static = dots.replace(amplitude=0, omega=4 * energy_bound(corner))
    with watched_by(_OneBar(current_watcher())):
        found = {kind: fc.operating_points(dots, kind, noise, SEPARATED + SPARE, **spans) for kind in KINDS}
        still = fc.operating_points(static, "zero", noise | {"amplitude": 0, "theta": 0}, SEPARATED, **level_spans)
    return {
        name: np.reshape(
            [[*(getattr(one.dots, key) for key in FIELDS), one.time] for one in points], (-1, len(FIELDS) + 1)
        )
        for name, points in (*found.items(), ("undriven", still[:1]))
    }


def search_job(state: State) -> Job:
    """It does not depend on the fields that it searches, so that going to a point keeps the list."""
    spans, held, _ = reach(state)
    centre, far = -state["interaction"] / 2, LEVEL_REACH * max(abs(state["hopping"]), abs(state["pairing"]))
    levels = {"mu1": (centre, centre + far), "mu2": (centre - far, centre + far)}
    return Job(best_points, held=held, spans=spans, noise=noise(state), level_spans=levels)


def _result(job: Job) -> Data:
    data = _kept.get(repr(job)) or cached(job)
    with _keeping:
        _kept[repr(job)] = data
        if len(_kept) > MOST_KEPT:
            del _kept[next(iter(_kept))]
    return data


def _candidates(data: Data, name: str, kind: Kind) -> list[Candidate]:
    rows = data[name].tolist()
    return [Candidate(_tidy(fc.DoubleDot(**dict(zip(FIELDS, row, strict=False))), kind), kind, row[-1]) for row in rows]


def _tidy(dots: fc.DoubleDot, kind: Kind) -> fc.DoubleDot:
    """A level that the search leaves just beside its centre goes there, if the gap does not mind."""
    centre = -dots.interaction / 2 + 0.0
    near = {key: centre for key in ("mu1", "mu2") if abs(getattr(dots, key) - centre) < IDLE * dots.omega}
    return dots.replace(**near) if getattr(fc.gaps(dots.replace(**near)), kind) < 1e-6 else dots


def _distinct(points: list[Candidate]) -> list[Candidate]:
    def marks(point: Candidate) -> list[float]:
        return [point.time, point.dots.omega, point.dots.amplitude]

    kept: list[Candidate] = []
    for point in points:
        driven = point.dots.amplitude > IDLE * point.dots.omega
        if driven and not any(np.allclose(marks(point), marks(other), ALIKE) for other in kept):
            kept.append(point)
    return kept[:MOST_OF_A_KIND]


def _static(state: State, **fields: float) -> Candidate:
    dots = state.dots.replace(amplitude=0.0, **fields)
    idle = dots.replace(omega=1.0, theta=0.0, amplitude_ratio=1.0)
    return Candidate(dots, "zero", _static_time(idle, state["noise_levels"], state["noise_couplings"]))


@lru_cache(maxsize=64)  # every frame of a drag asks for the sweet spot's
def _static_time(dots: fc.DoubleDot, levels: float, couplings: float) -> float:
    drifts = {"mu1": levels, "mu2": levels, "hopping": couplings, "pairing": couplings}
    return float(fc.dephasing(unfolded(dots, "zero"), "zero", **drifts).time)


def sweet_spot(state: State) -> Candidate:
    """The device with its couplings matched, Δ = λ + U/2, by λ if that can do it."""
    half = state["interaction"] / 2
    hopping = abs(state["pairing"]) - half
    matched = {"hopping": hopping} if hopping > 0 else {"pairing": abs(state["hopping"]) + half}
    return _static(state, mu1=-half + 0.0, mu2=-half + 0.0, **matched)


def most_separated(state: State) -> Candidate | None:
    """The undriven crossing on the diagonal: the weaker sector is detuned until it matches the other."""
    hopping, pairing, half = abs(state["hopping"]), abs(state["pairing"]), state["interaction"] / 2
    if not hopping or not pairing:
        return None
    if pairing >= hopping + half:
        detuning = math.sqrt(max(0, (pairing - half) ** 2 - hopping**2))
        return _static(state, mu1=detuning - half, mu2=-detuning - half)
    level = math.sqrt(max(0, (hopping + half) ** 2 - pairing**2)) - half
    return _static(state, mu1=level, mu2=level)


def findings(state: State) -> Findings:
    data = _result(search_job(state))
    driven = [point for kind in KINDS for point in _distinct(_candidates(data, kind, kind))]
    still = [_static(state, mu1=one.dots.mu1, mu2=one.dots.mu2) for one in _candidates(data, "undriven", "zero")]
    undriven = still[0] if still else most_separated(state)
    return Findings(sorted(driven, key=lambda point: -point.time), undriven, sweet_spot(state))
