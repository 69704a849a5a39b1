#!/usr/bin/env python3
"""nec.py BINARY [--store]: hold the full-wave solver against nec2c on seeded random routes, bundles and a two-wire line.

nec2c runs the decks that emcouple exports, also for swept networks of R, L and C and for places along a wire.
--store rewrites tests/cases/nec and the values of tests/cases/full_wave, which `cargo test` reads.
"""

import cmath
import csv
import json
import math
import random
import re
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

MEGAHERTZ = [30, 120, 260, 410, 570, 740, 920]


@dataclass(frozen=True)
class Tolerance:
    """How far one of our phasors may be from nec2c's. All three limits must hold."""

    # The difference of the phasors may be this share of nec2c's own plus this share of its curve's peak.
    relative: float
    of_peak: float
    # These two keep the share of the peak from excusing a point in a dip.
    decibels: float
    degrees: float


USUAL = Tolerance(relative=0.02, of_peak=0.01, decibels=0.4, degrees=6)

# One point lies in a null, 40 dB below its curve's peak. The solvers differ there by 0.9 % of the peak, as they do
# elsewhere on that curve, which makes 1.5 dB and 45 degrees. No other point gets this tolerance.
NULL_SEED, NULL_MEGAHERTZ = 10, 920
IN_NULL = Tolerance(relative=0, of_peak=0.01, decibels=1.6, degrees=47)

GROUND = "type: wire_over_ground, height: 3 cm"
PAIR = "type: two_wire, spacing: 6 cm"
EVEN = "{from: 30 MHz, to: 430 MHz, points: 5}"
GEOMETRIC = "{from: 20 MHz, to: 400 MHz, points: 5, scale: log}"
# The line, its far load, the observed place and the frequencies.
DECKS = [
    (GROUND, "{series: [20 ohm, 100 nH, 10 pF]}", "50 %", EVEN),
    (GROUND, "{series: [30+40j ohm, {parallel: [300 ohm, 200 nH, 5 pF]}]}", "far", GEOMETRIC),
    (GROUND, "{parallel: [10 pF, {series: [50 ohm, 100 nH]}]}", "0.2 m", EVEN),
    (GROUND, "short", "2 cm", "[30 MHz, 50 MHz, 170 MHz, 400 MHz]"),
    (f"{GROUND}, conductivity: stainless_steel", "matched", "far", EVEN),
    (PAIR, "matched", "30 %", GEOMETRIC),
]


# The scenarios of tests/cases/full_wave, with the first wire's near and far resistance.
CHAMBER_CASES = {"straight": (50, 50), "bent": (50, 150), "pair": (50, 100)}
# A chamber's waves come from so many rings over the ground, with so many directions in each.
RINGS, DIRECTIONS = 12, 24

BUNDLES = 8
BUNDLE_LOADS = ["20 ohm", "150 ohm", "{parallel: [1 kohm, 5 pF]}", "{series: [1 ohm, 2 nH, 1 nF]}"]
# In dB. Their wires lie up to 0.11 rad off the axis, for which a verdict allows 1.7 dB.
MEDIAN_OF_BUNDLES, LARGEST_OF_BUNDLES = 0.25, 1.2


def random_wire(rng: random.Random, left: float) -> tuple[str, float]:
    """A wire that heads on along the line and stays within its own lane, and its near load."""
    along, height = 0.0, rng.uniform(0.03, 0.08)
    path = [(along, left, 0.0), (along, left, height)]
    for _ in range(rng.randint(2, 4)):
        along += rng.uniform(0.1, 0.3)
        path.append((along, left + rng.uniform(-0.1, 0.1), rng.uniform(0.03, 0.1)))
    path.append((along, path[-1][1], 0.0))
    points = ", ".join("[{:.3f}, {:.3f}, {:.3f}]".format(*point) for point in path)
    near, far = rng.choice([10, 50, 150]), rng.choice(["short", "50 ohm", "300 ohm", "20 pF", "30+80j ohm"])
    metal = rng.choice(["perfect", "copper", "stainless_steel"])
    size = f"radius: {rng.uniform(0.3, 1):.2f} mm, conductivity: {metal}"
    return f"{{path: [{points}], {size}, near: {near} ohm, far: {far}}}", near


def scenario(seed: int, megahertz: list[int]) -> tuple[str, float]:
    """A scenario and the resistance whose voltage it gives."""
    rng = random.Random(seed)
    wires = [random_wire(rng, 0.23 * lane) for lane in range(1 + seed % 2)]
    line = "type: routed\n    wires:" + "".join(f"\n      w{n}: {wire}" for n, (wire, _) in enumerate(wires))
    resistance, which = wires[0][1], "wire: w0, "
    if seed == 10:
        line = "{type: two_wire, model: full_wave, length: 0.6 m, spacing: 6 cm, radius: 0.5 mm, near: 150, far: 600}"
        resistance, which = 150, ""
    angles = f"theta: {rng.randint(20, 160)} deg, phi: {rng.randint(0, 359)} deg, alpha: {rng.randint(0, 179)} deg"
    probe = f"type: coupling, line: line, {which}environment: wave, quantity: voltage, at: near"
    text = f"""version: 1
frequency: [{", ".join(f"{f} MHz" for f in megahertz)}]
lines:
  line:
    {line}
environments:
  wave: {{type: plane_wave, field: 1 V/m, {angles}}}
outputs:
  out: {{{probe}, values: [real, imag]}}
  level: {{{probe}, values: [value], unit: dBuV}}
  angle: {{{probe}, values: [phase]}}
"""
    return text, resistance


def nec_currents(deck: Path) -> list[complex]:
    subprocess.run(["nec2c", "-i", deck.name, "-o", "nec.out"], cwd=deck.parent, check=True)
    row = r"^ +\d+ +\d+(?: +-?\d+\.\d+){4} +(\S+E\S+) +(\S+E\S+) +\S+E\S+ +\S+ *$"
    printed = re.findall(row, deck.with_name("nec.out").read_text(), re.MULTILINE)
    return [complex(float(real), float(imaginary)) for real, imaginary in printed]


def run_both(text: str) -> tuple[list[complex], list[complex]]:
    """The values of a scenario's output `out`, and the currents that nec2c prints for its deck."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "s.yaml").write_text(text)
        subprocess.run([sys.argv[1], "run", "--quiet", f"{folder}/s.yaml", "--out", folder], check=True)
        rows = list(csv.reader(Path(folder, "s/out.csv").read_text().splitlines()))[1:]
        currents = nec_currents(Path(folder, "s/out.nec"))
    return [complex(float(row[1]), float(row[2])) for row in rows], currents


def decibels_between(ours: complex, theirs: complex) -> float:
    return abs(20 * math.log10(abs(ours / theirs)))


def degrees_between(ours: complex, theirs: complex) -> float:
    return abs(math.degrees(cmath.phase(ours / theirs)))


def agree(name: str, ours: list[complex], theirs: list[complex], tolerances: list[Tolerance]) -> bool:
    peak = max(map(abs, theirs))
    for index, (our, their, tolerance) in enumerate(zip(ours, theirs, tolerances, strict=True)):
        if not (
            abs(our - their) <= tolerance.relative * abs(their) + tolerance.of_peak * peak
            and decibels_between(our, their) <= tolerance.decibels
            and degrees_between(our, their) <= tolerance.degrees
        ):
            print(f"{name}: at frequency {index + 1} ours is {our:.4g}, and nec2c's is {their:.4g}")
            return False
    return True


def store(name: str, seed: int, voltages: dict[int, complex], peak: float, tolerance: Tolerance) -> None:
    """Writes a case for `cargo test` from nec2c's voltages by their frequency in MHz."""
    phasors = list(voltages.values())
    parts = {"real": [phasor.real for phasor in phasors], "imag": [phasor.imag for phasor in phasors]}
    levels = [20 * math.log10(abs(phasor) / 1e-6) for phasor in phasors]
    angles = [math.degrees(cmath.phase(phasor)) for phasor in phasors]
    outputs = {
        "out": {"rtol": tolerance.relative, "atol": tolerance.of_peak * peak, "columns": parts},
        "level": {"rtol": 0, "atol": tolerance.decibels, "columns": {"value": levels}},
        "angle": {"rtol": 0, "atol": tolerance.degrees, "columns": {"phase": angles}},
    }
    case = Path(__file__).parent / "cases" / "nec" / f"{name}.yaml"
    case.write_text(scenario(seed, list(voltages))[0])
    case.with_suffix(".json").write_text(json.dumps({"exit": 0, "outputs": outputs}) + "\n")


def store_route(seed: int, phasors: list[complex]) -> None:
    """The null becomes a case of its own, so that its tolerance does not loosen the rest of its route."""
    voltages = dict(zip(MEGAHERTZ, phasors, strict=True))
    peak = max(map(abs, phasors))
    if seed == NULL_SEED:
        store(f"route_{seed}_null", seed, {NULL_MEGAHERTZ: voltages.pop(NULL_MEGAHERTZ)}, peak, IN_NULL)
    store(f"route_{seed}", seed, voltages, peak, USUAL)


def bundle_scenario(seed: int) -> str:
    """Two to four bare wires around an axis. With an odd seed they part at a fork."""
    rng = random.Random(seed)
    count, first_angle, radius = rng.randint(2, 4), rng.uniform(0, math.tau), rng.uniform(2, 3.5)
    along, height = rng.uniform(0.2, 0.5), rng.uniform(0.03, 0.06)
    points = f"a: [0, 0], b: [{along:.3f}, 0]"
    if seed % 2:
        points += "".join(
            f", {name}: [{along + rng.uniform(0.1, 0.3):.3f}, {side * rng.uniform(0.15, 0.3):.3f}]"
            for name, side in [("c", 1), ("d", -1)]
        )
    places = [cmath.rect(radius, first_angle + math.tau * n / count) for n in range(count)]
    wires = []
    # The wires on the left take the left branch, so that none crosses another.
    for n, place in enumerate(sorted(places, key=lambda it: -it.real)):
        route = f", route: [a, b, {'c' if n < count / 2 else 'd'}]" if seed % 2 else ""
        loads = f"near: {rng.choice([20, 50, 150])} ohm, far: {rng.choice(BUNDLE_LOADS)}"
        wires.append(f"w{n}: {{radius: 0.2 mm, offset: [{place.real:.2f} mm, {place.imag:.2f} mm], {loads}{route}}}")
    return f"""version: 1
frequency: {{from: 80 MHz, to: 1480 MHz, points: 6}}
lines:
  line: {{type: bundle, model: full_wave, height: {height:.3f}, points: {{{points}}}, wires: {{{", ".join(wires)}}}}}
environments:
  chamber: {{type: reverberation, field: 1 V/m, stirrer_positions: 12}}
outputs:
  out: {{type: coupling, line: line, wire: w0, environment: chamber, quantity: current, at: near, values: [rms]}}
"""


def bundles_agree() -> bool:
    """Compares the rms current of a pin in a chamber with what nec2c gives with every wire."""
    errors: list[float] = []
    for seed in range(BUNDLES):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "s.yaml").write_text(bundle_scenario(seed))
            subprocess.run([sys.argv[1], "run", "--quiet", f"{folder}/s.yaml", "--out", folder], check=True)
            rows = list(csv.reader(Path(folder, "s/out.csv").read_text().splitlines()))[1:]
            theirs = rms_currents_in_chamber(Path(folder, "s/out.nec"))
        errors += [decibels_between(float(row[1]), their) for row, their in zip(rows, theirs, strict=True)]
    median, high = statistics.median(errors), statistics.quantiles(errors, n=10)[-1]
    print(f"bundles, dB: median {median:.2f}, 90 % below {high:.2f}, largest {max(errors):.2f} of {len(errors)} points")
    return median <= MEDIAN_OF_BUNDLES and max(errors) <= LARGEST_OF_BUNDLES


def deck_scenario(line: str, load: str, place: str, frequencies: str) -> str:
    return f"""version: 1
frequency: {frequencies}
lines:
  line: {{{line}, model: full_wave, length: 0.6 m, radius: 0.5 mm, near: 150, far: {load}}}
environments:
  wave: {{type: plane_wave, field: 1 V/m, elevation: 30 deg, azimuth: 20 deg, polarization: vertical}}
outputs:
  out: {{type: coupling, line: line, environment: wave, quantity: current, at: {place}, values: [real, imag]}}
"""


def rms_currents_in_chamber(deck: Path) -> list[float]:
    """At each frequency of a deck, for a chamber of 1 V/m. Half of its mean square is in the waves from above."""
    waves, weights = [], []
    for ring in range(RINGS):
        # Each ring has its exact share of the sky.
        top, middle, bottom = (math.radians(90 * (ring + part) / RINGS) for part in (0, 0.5, 1))
        for polarisation in (0, 90):
            waves.append(f"EX 1 1 {DIRECTIONS} 0 {math.degrees(middle)} 0 {polarisation} 0 {360 / DIRECTIONS} 0")
            weights.append((math.cos(top) - math.cos(bottom)) / (4 * DIRECTIONS))
    head, sweep, loads = re.split(r"^FR (.*)\n", deck.read_text().split("\nEX ")[0], flags=re.MULTILINE)
    _, count, _, _, first, step = map(float, sweep.split())
    results = []
    for index in range(int(count)):
        runs = "".join(f"{wave}\nXQ\n" for wave in waves)
        lit = deck.with_name("chamber.nec")
        lit.write_text(f"{head}FR 0 1 0 0 {first + index * step} 0\n{loads}\n{runs}EN\n")
        currents = nec_currents(lit)
        assert len(currents) == len(waves) * DIRECTIONS
        results.append(math.sqrt(sum(weights[n // DIRECTIONS] * abs(it) ** 2 for n, it in enumerate(currents))))
    return results


def chamber_case_agrees(name: str, resistances: tuple[int, int]) -> bool:
    """Compares the voltages at both ends, in one wave and in a chamber."""
    case = Path(__file__).parent / "cases" / "full_wave" / f"{name}.yaml"
    theirs: dict[tuple[str, str], list[float]] = {}
    outputs, agrees = {}, True
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.argv[1], "run", "--quiet", str(case), "--out", folder], check=True)
        for end, resistance in zip(["near", "far"], resistances, strict=True):
            deck = Path(folder, name, f"wave_{end}.nec")
            theirs[f"wave_{end}", "value"] = [resistance * abs(it) for it in nec_currents(deck)]
            theirs[f"chamber_{end}", "rms"] = [resistance * it for it in rms_currents_in_chamber(deck)]
        for (output, column), values in theirs.items():
            rows = list(csv.reader(Path(folder, name, f"{output}.csv").read_text().splitlines()))[1:]
            ours = [complex(row[1]) for row in rows]
            agrees &= agree(f"{name}, {output}", ours, [complex(it) for it in values], [USUAL] * len(values))
            outputs[output] = {"rtol": USUAL.relative, "atol": USUAL.of_peak * max(values), "columns": {column: values}}
    if "--store" in sys.argv:
        case.with_suffix(".json").write_text(json.dumps({"exit": 0, "outputs": outputs}) + "\n")
    return agrees


def main() -> int:
    decibels: list[float] = []
    degrees: list[float] = []
    failed = 0
    for seed in range(11):
        text, resistance = scenario(seed, MEGAHERTZ)
        ours, currents = run_both(text)
        # NEC's current flows up the near riser, out of the load.
        theirs = [-resistance * current for current in currents]
        decibels += map(decibels_between, ours, theirs)
        degrees += map(degrees_between, ours, theirs)
        tolerances = [IN_NULL if (seed, f) == (NULL_SEED, NULL_MEGAHERTZ) else USUAL for f in MEGAHERTZ]
        failed += not agree(f"route {seed}", ours, theirs, tolerances)
        if "--store" in sys.argv:
            store_route(seed, theirs)
    for deck in DECKS:
        ours, theirs = run_both(deck_scenario(*deck))
        failed += not agree(str(deck), ours, theirs, [USUAL] * len(theirs))
    failed += sum(not chamber_case_agrees(*case) for case in CHAMBER_CASES.items())
    failed += not bundles_agree()
    for name, errors in [("magnitude, dB", decibels), ("phase, degrees", degrees)]:
        median, high = statistics.median(errors), statistics.quantiles(errors, n=20)[-1]
        print(f"{name}: median {median:.2f}, 95 % below {high:.2f}, largest {max(errors):.2f} of {len(errors)} points")
    print(f"nec2c: {12 + len(DECKS) + len(CHAMBER_CASES) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
