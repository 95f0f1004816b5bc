"""What a fit does not know or believe, in plain words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from ...checks import Array
from .misfits.conductance import ConductanceMisfit
from .misfits.lines import LineMisfit
from .misfits.misfit import Misfit, Quality
from .noise import ANY_GAIN
from .parameters import COUPLINGS, DRIVE, PARAMETERS, PICKUPS, WIDTHS, named
from .scan import Scan
from .search.stages import Search
from .single_dot import dots_off_resonance, single_dot

DESCRIBED, DESCRIBED_LINES = 0.8, 0.5  # the least share of a scan's signal that the model must explain
COMPLETE, COMPLETE_LINES = 0.99, 0.7
MENDED = 0.3  # of the misfit; a relabelling that leaves less has found the fault
WORST_RATES, WORST_PULL = 0.1, 0.01  # of a peak, and of a coupling
CLEAR_GAIN = 40  # in χ²


def title(scans: Sequence[Scan], scan: Scan) -> str:
    if scan.name:
        return f"scan {scan.name!r}"
    return "the scan" if len(scans) == 1 else f"scan {[id(other) for other in scans].index(id(scan)) + 1}"


def objections(
    scans: Sequence[Scan], misfits: Sequence[Misfit], qualities: Sequence[Quality], search: Search, row: Array
) -> list[str]:
    """Why the values are not those of a device. Empty if nothing speaks against them."""
    if not any(quality.signal for quality in qualities):
        return ["Nothing stands out of the noise. Check the signal's column, and that the scan covers a resonance."]
    if mistake := _relabelling(scans, misfits, qualities, search, row):
        return [mistake]
    found = [
        f"The model does not describe {title(scans, misfit.scan)}: it explains {quality.explained:.0%} of its signal."
        for misfit, quality in zip(misfits, qualities, strict=True)
        if quality.signal and quality.explained < (DESCRIBED if quality.points else DESCRIBED_LINES)
    ]
    if sign := single_dot(misfits, qualities, row, described=not found):
        return [f"This looks like a single dot: {sign}. Scan both gates across a crossing of two coupled dots' lines."]
    if found:
        causes = "a wrong fixed value, " * bool(search.starts.fixed) + "swapped columns, wrong units, a single dot"
        found.append(f"Check for {causes} or a gate that jumped{_try_u(misfits, search)}.")
    return found


def pull(misfits: Sequence[Misfit]) -> float:
    """The error that broad lines add to λ and Δ, in µeV, where no conductance against the bias fixes them."""
    spectra = [misfit for misfit in misfits if "bias" in misfit.scan.swept]
    pulls = [misfit.pull for misfit in spectra if isinstance(misfit, LineMisfit)]
    return min(filter(None, pulls), default=0.0) if len(pulls) == len(spectra) else 0.0


def cautions(
    scans: Sequence[Scan], misfits: Sequence[Misfit], qualities: Sequence[Quality], search: Search, row: Array
) -> Iterator[str]:
    """What to keep in mind about values that do describe the scans."""
    for misfit, quality in zip(misfits, qualities, strict=True):
        name = title(scans, misfit.scan)
        if not quality.signal:
            yield f"Nothing stands out of the noise in {name}."
        elif quality.explained < (COMPLETE if quality.points else COMPLETE_LINES):
            advice = "Look at the residual" if quality.points else "Compare the lines by eye"
            yield (
                f"The model misses {1 - quality.explained:.0%} of the signal in {name}, so the values may be further"
                f" off than their errors say. {advice}{_try_u(misfits, search)}."
            )
    if all(list(scan.signals) == ["lines"] and not {"bias", "frequency"} & set(scan.swept) for scan in scans):
        yield (
            "Lines without a sweep of the bias or the frequency give only rough values: they merge, and a sensor also"
            " shows charge that moves between the dots, which is no line of the model. Compare the lines by eye."
        )
    yield from _wrong_scale(misfits, qualities, search, row)
    v = named(row)
    if pull(misfits) > WORST_PULL * min(v["hopping"], v["pairing"]):
        yield (
            f"The lines are broad and pull on each other, which adds about {pull(misfits):.1g} µeV to the errors of λ"
            ' and Δ, and may move the other values too. If this is a conductance, give it as G11, in "a.u." if need be.'
        )
    for dot in dots_off_resonance([misfit.scan for misfit in misfits if "bias_offset" in misfit.names], v):
        yield (
            f"No scan reaches the resonance of dot {dot}, so the scans show little more than a single dot, and the"
            f" values may be further off than their errors say. Sweep gate {dot} across {v[f'offset{dot}']:.6g} mV."
        )
    error = max(v["gamma1"], v["gamma2"]) / (3 * v["temperature"] + 1e-300)
    if error > WORST_RATES and any(isinstance(misfit, ConductanceMisfit) and misfit.rates for misfit in misfits):
        yield (
            "With an interaction the model uses rate equations, which need γ ≪ kT. Here they may be off by"
            f" {min(error, 1):.0%} of a peak, which the errors leave out: trust γ and kT least."
        )


def _wrong_scale(misfits: Sequence[Misfit], qualities: Sequence[Quality], search: Search, row: Array) -> Iterator[str]:
    """γ and kT can nearly make up for a conductance in the wrong unit. Only the lines' shapes give it away."""
    parts = [
        misfit.medium()
        for misfit, quality in zip(misfits, qualities, strict=True)
        if isinstance(misfit, ConductanceMisfit) and quality.signal and not misfit.rates and (misfit.gains == 1).all()
    ]
    parts = [part for part in parts if not part.driven] or parts
    if not parts:
        return
    freed = [replace(part, gains=part.gains * ANY_GAIN) for part in parts]
    held = [name for name in PARAMETERS if name not in WIDTHS]
    before = search.landscape(parts, held).descend(row[None], 3, 1.0)[1][0]
    (best,), (after,) = search.landscape(freed, held).descend(row[None], 8, 1.0)
    gain = float(np.median(np.concatenate([part.gains_at(best) for part in freed])))
    if before - after > CLEAR_GAIN * max(1, after / sum(part.size for part in parts)) and abs(gain - 1) > 0.1:
        yield (
            f"The conductance is {'larger' if gain > 1 else 'smaller'} than its lines' shapes imply, so γ and kT may be"
            ' off. Check its unit (e²/h or 2e²/h), or give it as "a.u.".'
        )


def _try_u(misfits: Sequence[Misfit], search: Search) -> str:
    known = "interaction" in search.starts.free or search.starts.fixed.get("interaction")
    matters = any("interaction" in misfit.names for misfit in misfits)
    return ", and try fitting an interaction" if matters and not known else ""


def _relabelling(
    scans: Sequence[Scan], misfits: Sequence[Misfit], qualities: Sequence[Quality], search: Search, row: Array
) -> str:
    """Tries the usual mistakes, in every scan and in all at once, and names one that would mend the fit."""
    if all(quality.settled or not quality.points for quality in qualities):
        return ""
    parts = [misfit.medium() for misfit in misfits if isinstance(misfit, ConductanceMisfit)]
    trials = []
    for chosen in [parts, *([part] for part in parts if len(parts) > 1)]:
        mistakes = [dict(_mistakes(part)) for part in chosen]
        for text in dict.fromkeys(text for own in mistakes for text in own):
            changed = {id(part): own.get(text, part) for part, own in zip(chosen, mistakes, strict=True)}
            landscape = search.landscape([changed.get(id(part), part) for part in parts])
            table = np.vstack([row, search.starts.look_alikes(row)[:1]])
            where = title(scans, chosen[0].scan) if len(chosen) == 1 else "the scans"
            trials.append((*landscape.descend(table, 2, 1.0), landscape, f"{text} in {where}"))
    trials.sort(key=lambda trial: trial[1][0])
    ends = [(landscape.descend(table[:1], 12, 1.0)[1][0], text) for table, _, landscape, text in trials[:3]]
    noise = sum(np.count_nonzero(part.weights) for part in parts)
    before, (after, text) = search.landscape(parts).costs(row[None])[0], min(ends)
    if before - after > 100 and max(after - noise, 0.05 * noise) < MENDED * (before - noise):
        return f"The columns look mislabelled: the model fits far better with {text}. Check their roles."
    return ""


def _mistakes(misfit: ConductanceMisfit) -> Iterator[tuple[str, ConductanceMisfit]]:
    traces, roles = misfit.traces, misfit.roles

    def renamed(first: str, second: str) -> ConductanceMisfit:
        return replace(misfit, roles=tuple({first: second, second: first}.get(role, role) for role in roles))

    other_dot = tuple(role.translate(str.maketrans("12", "21")) for role in roles)
    yield "dots 1 and 2 swapped (the two gates, or the two leads)", replace(misfit, roles=other_dot)
    for first, second in dict.fromkeys([*combinations(roles, 2), ("G12", "G21")]):
        if first in roles or second in roles:
            yield f"{first} and {second} swapped", renamed(first, second)
    if "bias" in misfit.scan.swept:
        reverse = replace(traces, settings=traces.settings | {"bias": -traces.settings["bias"]})
        yield "the sign of the bias reversed", replace(misfit, traces=reverse)
    signs = np.array([-1.0 if role in ("G12", "G21") else 1.0 for role in roles])[:, None, None]
    if (signs < 0).any():
        reverse = replace(traces, signals=signs * traces.signals)
        yield "the sign of the non-local conductance reversed", replace(misfit, traces=reverse)


def remedy(name: str, scans: Sequence[Scan], ambiguous: bool) -> str:
    """The scan that would fix an undetermined parameter."""
    swept = {role for scan in scans for role in scan.swept}
    by_bias = any("bias_offset" in scan.parameters for scan in scans)
    dot = name[-1]
    if name.startswith(("lever", "offset")) and f"gate{dot}" not in swept:
        return f"Sweep gate {dot} across its dot's resonance, against the bias, to fix its lever arm and offset."
    if name in PICKUPS and ambiguous and not any(scan.driven and "temperature" in scan.parameters for scan in scans):
        return "Measure G11 and G22 under the drive: lines alone do not tell which dot has the larger pickup."
    if name in DRIVE:
        if "phase" not in swept:
            return "Sweep the drive's phase against the bias, to fix the pickups and the phase offset."
        return "Sweep the drive's amplitude against the bias, up to where sidebands show, to fix the pickups and phase."
    if not swept & {"bias", "frequency"} and (not name.startswith("offset") or {"gate1", "gate2"} <= swept):
        axis = "bias" if by_bias else "frequency"
        return f"Sweep the {axis} against a gate: without it, energies cannot be told from lever arms."
    if name in COUPLINGS and not by_bias:
        return "Sweep the frequency against a gate, through each line's lowest point, and give each scan its parity."
    if name in WIDTHS:
        return "Measure both G11 and G22 against the bias, in e²/h and in steps finer than a line, to fix γ and kT."
    if name in COUPLINGS and ambiguous:
        return "Map both gates at zero bias, or measure G21: that tells λ from Δ."
    if name.startswith("offset") or not {"gate1", "gate2"} <= swept:
        return "Map both gates at zero bias, across the crossing of the two dots' lines."
    symbol = PARAMETERS[name].symbol
    return f"Sweep the bias against each gate, through the crossing and beyond the outer lines, to fix {symbol}."
