import numpy as np
import pytest

import floquet_core as fc
from components.plots.panels import UnavailableError
from components.plots.readouts import notices
from components.plots.tuning.search import most_separated, search_job, sweet_spot
from components.plots.tuning.source import beyond_source, reach
from components.state.parameters import FIELDS
from floquet_core._support import watched_by

from ...states import after, state_of
from .reading import CALIBRATED, card, columns

NARROW = "search_levels=held&source_phase=fixed"  # two fields, to be quick


def rows(query):
    found = columns("best", query)
    return [dict(zip(found, row, strict=True)) for row in zip(*found.values(), strict=True)]


def at(query, row):
    return after(query, "go", values={key: row[key] for key in FIELDS})


@pytest.mark.parametrize("more", ["", "&interaction=0.3", "&source_power=-15&source_high=18"])
def test_every_listed_point_is_a_separated_mode_that_the_source_can_make(more):
    query = f"{CALIBRATED}&{NARROW}{more}"
    *driven, undriven, ideal = rows(query)
    assert driven
    assert (undriven["point"], undriven["amplitude"], ideal["point"]) == ("undriven", 0, "ideal")
    times = [row["dephasing_time"] for row in driven]
    assert times == sorted(times, reverse=True)
    for row in driven:
        state, kind = at(query, row), row["mode"]
        assert getattr(fc.gaps(state.dots), kind) < 1e-6
        assert fc.separation(state.dots, kind).min() >= 0.8
        drifts = {"mu1": 0.04, "mu2": 0.04, "hopping": 0.01, "pairing": 0.01, "amplitude": 0.005}
        assert row["dephasing_time"] == pytest.approx(fc.dephasing(state.dots, kind, **drifts).time, rel=1e-3)
        assert row["theta"] == pytest.approx(np.radians(335))  # what the cables give
        assert (beyond_source(state), [note for note in notices(state) if "parent gap" in note]) == ("", [])
        assert repr(search_job(state)) == repr(search_job(state_of(query)))  # so the list stays


@pytest.mark.parametrize(
    ("query", "most", "bound"),
    [
        ("pickup1=1.2&pickup2=0.9&source_power=-10", 90 / 20, "source"),  # 100 mV peak, on the weaker line
        ("attenuation1=60&attenuation2=40&source_power=4", 50.119 / 20, "source"),  # 501 mV, a thousandth, α = 0.1
        ("parent_gap_uev=100&amplitude_ratio=2", 29.95 / 20, "parent gap"),
    ],
)
def test_the_source_and_the_parent_gap_bound_the_drive(query, most, bound):
    spans, _, bounds = reach(state_of(query))
    assert (spans["amplitude"][1], bounds["amplitude"]) == (pytest.approx(most, rel=1e-4), bound)
    assert spans["omega"][1] * 20 == pytest.approx(59.9 if "parent" in query else 82.713, rel=1e-4)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("source_low=30", "above its highest"),
        ("parent_gap_uev=10", "parent gap"),
        ("source_low=0.1&source_high=0.2", "band ends below"),
    ],
)
def test_limits_that_leave_nothing_say_why(query, cause):
    with pytest.raises(UnavailableError, match=cause):
        card("best", query)


@pytest.mark.parametrize(
    ("query", "said"),
    [
        ("hopping=0.68", "Only the drive separates the Majoranas. Undriven, S reaches only 0.68."),
        ("hopping=0.9", "The drive gains. The best T₂* is"),
        ("hopping=1&noise_couplings=0", "The drive gains nothing."),
        ("hopping=0.5&source_power=-75", "No separated mode within these limits. Undriven, S reaches only 0.50."),
        ("hopping=0.9&noise_levels=0&noise_couplings=0&noise_drive=0", "These drifts do not dephase"),
        ("hopping=0.68&noise_levels=0.6", "≈ marks a rough T₂*"),
    ],
)
def test_what_the_drive_gains_is_said(query, said):
    assert said in card("best", f"{query}&{NARROW}")


def test_poisoning_and_the_leads_are_named_only_when_they_come_first():
    closed = f"hopping=0.68&{NARROW}&gamma1=0&gamma2=0"
    assert "ended sooner" not in card("best", f"{closed}&poisoning=1e-4")
    assert "by poisoning after 5 ħ/Δ" in card("best", f"{closed}&poisoning=0.1")  # 1/2p
    assert "by the open leads after" in card("best", f"{CALIBRATED}&{NARROW}")


def test_the_limiting_drift_is_the_one_that_is_large():
    assert rows(f"hopping=0.68&{NARROW}&noise_levels=0.6")[0]["limited_by"] == "levels"
    assert rows(f"hopping=0.68&{NARROW}&noise_drive=0.2")[0]["limited_by"] == "amplitude"


@pytest.mark.parametrize("query", ["", "interaction=0.6", "interaction=3", "interaction=-0.5&hopping=-1.4"])
def test_the_ideal_sweet_spot(query):
    dots, _, time = sweet_spot(state_of(query))
    assert fc.ground_state(dots).splitting == pytest.approx(0, abs=1e-12)
    assert fc.separation(dots.replace(omega=50), "zero") == pytest.approx([1, 1], abs=1e-5)
    assert time == pytest.approx(100, rel=0.01)  # √2 over √2 × 0.01


@pytest.mark.parametrize(("hopping", "interaction"), [(0.68, 0), (1.5, 0), (0.4, 0.3), (1, 1), (0.5, -0.4)])
def test_no_undriven_crossing_is_more_separated_than_the_one_shown(hopping, interaction):
    dots = most_separated(state_of(f"hopping={hopping}&interaction={interaction}&omega=50")).dots
    assert fc.ground_state(dots).splitting == pytest.approx(0, abs=1e-12)
    line = fc.mode_line(dots, "zero", mu1=(-4, 4), mu2=(-4, 4))
    assert fc.separation(line, "zero").min(axis=1).max() <= fc.separation(dots, "zero").min() + 1e-5


def test_both_searches_fill_one_bar_and_can_be_stopped():
    class Watcher:
        stages, seen = 0, ()

        def expect(self, seconds):
            self.stages += 1

        def advance(self, fraction):
            self.seen += (fraction,)
            if fraction > 0.7:
                raise InterruptedError

    watcher = Watcher()
    with watched_by(watcher), pytest.raises(InterruptedError):
        search_job(state_of(NARROW))()
    assert watcher.stages == 1
    assert list(watcher.seen) == sorted(watcher.seen)
