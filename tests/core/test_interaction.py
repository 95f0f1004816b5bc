import dataclasses
import inspect

import numpy as np
import pytest

import floquet_core as fc
from floquet_core.checks import KINDS
from floquet_core.dots.gaps import branch_gaps
from floquet_core.model import points

from . import plain
from .cases import RANGES, ZERO_MODE, assert_close, interacting_dots, random_dots, reference

SPANS = RANGES | {"interaction": (-3, 3)}


@reference("device spectrum")
def test_reference_spectrum(dots, case):
    assert_close(fc.quasienergies(dots), case["quasienergies"], 1e-8)
    assert_close(fc.gaps(dots), [case["zero"], case["pi"]], 1e-8)


@reference("device majoranas")
def test_reference_roots(dots, case):
    found = fc.find_majoranas(dots, case["parameter"], case["span"])
    for kind in KINDS:
        assert getattr(found, kind).tolist() == pytest.approx(case[kind], abs=1e-6)


@reference("device polarization")
def test_reference_polarization(dots, case):
    assert_close(fc.polarization(dots, case["kind"]), case["polarization"], 1e-4)


@reference("device probe")
def test_reference_probe(dots, case):
    found = fc.probe(dots, case["energies"], case["coupling1"], case["coupling2"])
    assert_close([found.quasienergies, found.charges], [case["quasienergies"], case["charges"]], 1e-6)


@pytest.mark.parametrize("seed", range(3))
def test_a_solver_on_fock_space_agrees(seed):
    dots = interacting_dots(seed)
    assert_close(fc.quasienergies(dots) * dots.period, plain.differences(dots), 1e-8)
    assert_close(fc.polarization(dots, KINDS[seed % 2]), plain.polarization(dots, KINDS[seed % 2]), 1e-4)
    found = fc.probe(dots, [0.7], 0.2, -0.1)
    assert_close([found.quasienergies[0], found.charges[0]], plain.probe(dots, 0.7, 0.2, -0.1), 1e-6)


def test_every_form_of_the_gaps_agrees_on_a_large_grid():
    dots = random_dots(1, 300).replace(interaction=np.linspace(-3, 3, 301)[:, None])
    phases = abs(fc.quasienergies(dots)) * dots.period[:, None]
    assert_close(fc.gaps(dots), [phases.min(axis=-1), np.pi - phases.max(axis=-1)], 1e-12)
    assert_close(np.abs(branch_gaps(dots)).min(axis=1), fc.gaps(dots), 1e-12)
    signed = np.array(fc.signed_gaps(dots))
    assert (signed * np.prod(branch_gaps(dots), axis=1) >= 0)[:, :150].all()
    assert_close(signed[:, 150], fc.signed_gaps(random_dots(1, 300)), 0)


@pytest.mark.parametrize("interaction", [0.4, -0.3, 7])
def test_the_undriven_sweet_spot_moves(interaction):
    level = -interaction / 2
    dots = fc.DoubleDot(amplitude=0, omega=50, mu1=level, mu2=level, interaction=interaction)
    assert abs(fc.find_majoranas(dots, "pairing", (0.5, 5)).zero - (0.8 - level)).min() < 1e-9
    spot = dots.replace(pairing=0.8 - level)
    assert_close(fc.separation(spot, "zero"), 1, 1e-8)
    assert_close(fc.gap_expansion(spot, "zero").gradient, 0, 1e-8)
    assert fc.ground_state(spot).parity == 0


@pytest.mark.parametrize(("seed", "parameter"), list(enumerate(2 * list(SPANS))))
def test_roots_are_the_sign_changes_of_a_dense_scan(seed, parameter):
    dots, grid = interacting_dots(seed), np.linspace(*SPANS[parameter], 100_000)
    found = fc.find_majoranas(dots, parameter, SPANS[parameter])
    for roots, signed in zip(found[:2], fc.signed_gaps(dots.replace(**{parameter: grid})), strict=True):
        assert roots.tolist() == pytest.approx(grid[np.flatnonzero(np.diff(signed > 0))], abs=2e-4)


@pytest.mark.parametrize(("interaction", "copies"), [(1e-3, 2), (1e-6, 2), (1e-11, 1)])
def test_a_small_interaction_splits_each_root_in_two(interaction, copies):
    free = fc.find_majoranas(fc.DoubleDot(), "omega", (1, 6))
    split = fc.find_majoranas(fc.DoubleDot(interaction=interaction), "omega", (1, 6))
    for kind in KINDS:
        assert_close(getattr(split, kind), np.repeat(getattr(free, kind), copies), 10 * interaction + 1e-9)


def test_branches_that_meet_give_one_root_and_a_flat_one_gives_none():
    assert fc.find_majoranas(ZERO_MODE, "interaction", (-0.3, 0.4)).zero.tolist() == pytest.approx([0], abs=1e-7)
    level = fc.DoubleDot(hopping=1, theta=np.pi / 2, interaction=2e-3, mu1=-1e-3, mu2=-1e-3, omega=9)
    assert not len(fc.find_majoranas(level, "amplitude", (0, 3)).zero)
    spot = fc.DoubleDot(amplitude=0, interaction=0.4, mu1=-0.2, mu2=-0.2)
    assert fc.find_majoranas(spot, "omega", (1, 6)).everywhere == ("zero",)


def test_both_modes_are_found_wherever_the_lines_cross():
    dots = fc.DoubleDot(interaction=0.9)
    rows = fc.find_both(dots, omega=(1.5, 6), amplitude=(0, 5))
    there = dots.replace(omega=rows[:, 0], amplitude=rows[:, 1])
    assert_close(fc.gaps(there), 0, 1e-8)
    assert np.isclose(there.omega, 1.8).any()  # UT/2 = π/2, where the two modes share no state
    omega, amplitude = np.meshgrid(np.linspace(1.5, 6, 700), np.linspace(0, 5, 700))
    near = np.max(fc.gaps(dots.replace(omega=omega, amplitude=amplitude)), axis=0) < 0.004
    assert near.any()
    assert np.hypot(omega[near, None] - rows[:, 0], amplitude[near, None] - rows[:, 1]).min(axis=1).max() < 0.1


def test_a_tolerance_ends_at_the_narrow_peak_between_two_lines():
    dots = ZERO_MODE.replace(interaction=0.004)
    low, high = fc.find_majoranas(dots, "omega", (3, 5)).zero
    _, above = fc.tolerance(dots.replace(omega=low), "zero", "omega", 0.001995, (1, 6))
    assert low + above < (low + high) / 2 + 1e-4
    moved = dots.replace(omega=low + above)
    assert abs(plain.differences(moved)).min() / moved.period == pytest.approx(0.001995, abs=1e-8)


@pytest.mark.parametrize("seed", range(8))
def test_the_expansion_follows_the_signed_gap(seed):
    dots, kind, drift = interacting_dots(seed), KINDS[seed % 2], np.array([4e-4, -2e-4])
    value, gradient, hessian = fc.gap_expansion(dots, kind)
    moved = fc.signed_gaps(dots.replace(mu1=dots.mu1 + drift[0], mu2=dots.mu2 + drift[1]))
    assert value + gradient @ drift + drift @ hessian @ drift / 2 == pytest.approx(getattr(moved, kind), abs=1e-8)


def test_a_fast_drive_reaches_the_effective_model():
    dots = fc.DoubleDot(amplitude=400, omega=800, theta=1, mu1=0.3, interaction=0.7)
    assert_close(fc.effective_quasienergies(dots), fc.quasienergies(dots), 1e-4)


def test_ground_state_agrees_with_diagonalisation():
    operators = plain.annihilators(2)
    for dots in points(interacting_dots(3, 30).replace(amplitude=0)):
        hamiltonian = plain.many_body(dots, *operators)(0)
        even, odd = (np.linalg.eigvalsh(hamiltonian[np.ix_(kept, kept)])[0] for kept in ([0, 3], [1, 2]))
        weights = np.linalg.eigh(hamiltonian)[1][:, 0] ** 2
        found = fc.ground_state(dots)
        assert_close([found.splitting, found.parity], [odd - even, weights @ [1, -1, -1, 1]], 1e-9)
        assert_close(found.charges, [weights @ np.diag(d.T @ d) for d in operators], 1e-9)


def test_each_parity_of_the_probe_switches_at_its_own_levels():
    dots = fc.DoubleDot(amplitude=0, omega=20, interaction=0.6, mu1=0.2)
    levels = fc.quasienergies(dots)
    for parity, expected in (("even", levels), ("odd", -levels), ("both", [*levels, *-levels])):
        assert_close(fc.probe_switches(dots, (-3, 3), 0.002, parity=parity).energies, np.sort(expected), 1e-4)
    assert abs(np.diff(fc.probe_curves(dots, (-3, 3), 0.002).charges, axis=0)).max() < 0.1


# A value for each argument without a default, by its name; and what some calls need besides.
ARGUMENTS = {
    "kind": "zero",
    "parameter": "omega",
    "span": (1.5, 4),
    "splitting": 0.9,
    "energies": [0.3],
    "bias": [0.3, 0.4],
    "noise": {"mu1": 0.04},
    "times": [0, 1],
}
MORE = {
    "find_both": {"omega": (1.5, 6), "amplitude": (0, 5)},
    "operating_points": {"omega": (3, 5), "min_separation": 0},
    "mode_line": {"points": 5, "omega": (3, 5), "amplitude": (1, 2)},
    "dephasing": {"mu1": 0.04},
    "sweep": {"omega": [2, 3]},
    "tolerance": {"parameter": "mu1", "span": (-3, 3), "splitting": 0.5},
}


def parameters(name):
    call = getattr(fc, name)
    return inspect.signature(call).parameters if inspect.isfunction(call) else {}


def numbers(result):
    if isinstance(result, fc.DoubleDot):  # that its interaction differs proves nothing
        return numbers([getattr(result, name) for name in RANGES])
    if dataclasses.is_dataclass(result):
        return numbers(list(vars(result).values()))
    if hasattr(result, "data_vars"):
        return numbers(list(result.data_vars.values()))
    if isinstance(result, tuple | list):
        return [number for part in result for number in numbers(part)]
    return [] if result is None or isinstance(result, str) else np.ravel(result).tolist()


@pytest.mark.parametrize("name", [name for name in fc.__all__ if next(iter(parameters(name)), "") in ("dots", "chain")])
def test_no_call_ignores_an_interaction(name):
    first, *others = parameters(name).values()
    needed = [each.name for each in others if each.default is each.empty and each.kind is not each.VAR_KEYWORD]
    arguments = {key: fc.Pulse(times=[0, 1], mu1=[0, 1]) if key == "pulse" else ARGUMENTS[key] for key in needed}

    def result(interaction):
        dots = fc.DoubleDot(mu1=0.1, interaction=interaction)
        system = fc.Chain(dots, 4) if first.name == "chain" else dots
        return numbers(getattr(fc, name)(system, **arguments | MORE.get(name, {})))

    try:
        interacting = result(0.3)
    except fc.ParameterError as refusal:
        refused = str(refusal)
    else:
        assert interacting != pytest.approx(result(0), abs=1e-6, nan_ok=True)
        return
    assert "interaction must be 0" in refused


def test_only_a_chain_of_two_takes_an_interaction():
    dots = fc.DoubleDot(interaction=[0, 0.3])
    for call in (fc.gaps, fc.quasienergies):
        assert_close(call(fc.Chain(dots, 2, [0.1, 0])), call(dots.replace(mu1=0.1)), 0)
        with pytest.raises(fc.ParameterError, match=r"interaction must be 0 for a chain, not 0\.3"):
            call(fc.Chain(dots, 3))
