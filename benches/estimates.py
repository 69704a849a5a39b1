#!/usr/bin/env python3
"""estimates.py BINARY [WORD...]: the time of a run over the time that `check` estimates, for each kind of line and output.

Each scenario is enlarged until its estimate is about a second. Words choose the scenarios whose names hold them all.
"""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

AIMED_SECONDS = 1.0
MOST_SIZE = 100_000

# In the lines, LOAD stands for the load at the far end, which is observed.
CORE = "radius: 0.4 mm, insulation: {thickness: 0.35 mm, permittivity: 3.2}"
WIRE = "type: wire_over_ground, length: 1.5 m, height: 32 mm, radius: 1 mm, near: 50 ohm, far: LOAD"
BUNDLE = "type: bundle, height: 40 mm, conductivity: copper"
BRANCHES = "points: {a: [0, 0], b: [60 cm, 0], c: [1 m, 30 cm, 70 mm], d: [1.2 m, -20 cm]}, route: [a, b, c]"
OBSERVED = f"w: {{{CORE}, near: 50 ohm, far: LOAD}}"


def others(count: int, keys: str = "", prefix: str = "w") -> str:
    return ", ".join(f"{prefix}{n}: {{{CORE}, near: {60 + n} ohm, far: 1 kohm{keys}}}" for n in range(count))


SHIELD = (
    "shield: {radius: 2.5 mm, transfer_impedance: {resistance: 14 mohm/m, inductance: 1 nH/m}}, near: short, far: 20 nH"
)
PAIRS = ", ".join(f"pair{n}: {{twist: {25 + 4 * n} mm, wires: {{{others(2, prefix=f'p{n}_')}}}}}" for n in range(3))
PATH = "[[0, 0, 0], [0, 0, 5 cm], [60 cm, 0, 5 cm], [60 cm, 50 cm, 5 cm], [60 cm, 50 cm, 0]]"

LINES = {
    "plain": WIRE,
    "lossy": f"{WIRE}, model: finite_height, conductivity: copper",
    "full-wave": f"type: routed, wires: {{w: {{path: {PATH}, radius: 0.5 mm, near: 50 ohm, far: LOAD}}}}",
    "bundle": f"{BUNDLE}, length: 2 m, wires: {{{OBSERVED}, {others(11)}}}",
    "branched": f"{BUNDLE}, {BRANCHES}, wires: {{{OBSERVED}, {others(3, ', route: [a, b, d]')}}}",
    "twisted": f"{BUNDLE}, length: 2 m, wires: {{pair: {{twist: 30 mm, wires: {{{OBSERVED}, {others(1)}}}}}, {PAIRS}}}",
    "shielded": f"{BUNDLE}, length: 2 m, wires: {{screen: {{{SHIELD}, wires: {{{OBSERVED}, {others(1)}}}}}}}",
    "laid": f"{BUNDLE}, length: 2 m, lay: {{mixing_length: 25 cm, wander: 5 mm}}, wires: {{{OBSERVED}, {others(6)}}}",
}
LINES |= {
    f"{name}-in-full-wave": f"{LINES[name]}, model: full_wave" for name in ["bundle", "branched", "shielded", "laid"]
}

ENVIRONMENTS = """
  wave: {type: plane_wave, field: 100 V/m, elevation: 30 deg, azimuth: 20 deg, polarization: vertical}
  worst: {type: worst_case, field: 100 V/m}
  hall: {type: turntable, field: 100 V/m, orientations: 500}
  chamber: {type: reverberation, field: 100 V/m, stirrer_positions: 36}
  simulated: {type: reverberation, field: 100 V/m, stirrer_positions: 36, monte_carlo: {waves: 100}}
  clamp: {type: clamp, at: 15 cm, current: 100 mA}"""

# In the outputs, PLACE stands for the keys that say what is observed, and PORTS for the two ends of that wire.
VOLTAGE = "PLACE, quantity: voltage"
OUTPUTS = {
    "wave": f"type: coupling, {VOLTAGE}, environment: wave, values: [value]",
    "worst-case": f"type: coupling, {VOLTAGE}, environment: worst, values: [value]",
    "turntable": f"type: coupling, {VOLTAGE}, environment: hall, values: [p50]",
    "chamber": f"type: coupling, {VOLTAGE}, environment: chamber, values: [rms, max]",
    "limit": f"type: coupling, {VOLTAGE}, environment: chamber, values: [max], limit: {{upper: 1 kV}}",
    "simulated": f"type: coupling, {VOLTAGE}, environment: simulated, values: [rms, max]",
    "clamp": f"type: coupling, {VOLTAGE}, environment: clamp, values: [value]",
    "directivity": "type: directivity, PLACE, values: [value]",
    "comparison": "type: comparison, PLACE, deterministic: hall, chamber: chamber, reference: maximum, values: [p50]",
    "equivalence": f"type: equivalence, {VOLTAGE}, environment: clamp, reference: chamber, values: [level]",
    "network": "type: network, line: line, ports: PORTS, values: [magnitude]",
    "pattern": f"type: pattern, {VOLTAGE}, step: 10 deg, values: [value]",
    "distribution": f"type: distribution, {VOLTAGE}, environment: simulated, of: max, trials: 20, values: [cdf, simulated_cdf]",
    "rectification": f"type: rectification, {VOLTAGE}, environment: wave, part: dc, values: [value]",
    "rectification-chamber": f"type: rectification, {VOLTAGE}, environment: chamber, part: dc, values: [max]",
    "transient": f"type: transient, {VOLTAGE}, environment: wave, values: [peak], time: {{to: 200 ns}}, "
    "waveform: {damped_sine: {frequency: 30 MHz, q: 5}}",
}

# These need no line. SIZE is a parameter with many values.
OUTPUTS_WITHOUT_LINE = {
    "field": "type: field, environment: simulated, quantity: total, values: [mean, max]",
    "correlation": "type: correlation, environment: simulated, distance: 10 cm, values: [theory, simulated]",
    "uncertainty": "type: uncertainty, variable: W, stirrer_positions: $positions, values: [mean, p5]",
    "law": "type: distribution, variable: W, stirrer_positions: $positions, values: [pdf, cdf]",
}


def scenario(line: str, output: str, size: int) -> str:
    """A scenario whose work is in proportion to `size`: that of its lays, its pulses or its frequencies."""
    keys = {**OUTPUTS, **OUTPUTS_WITHOUT_LINE}[output]
    is_nonlinear = "rectification" in keys or "transient" in keys
    load = "{parallel: [$load, 10 pF, {diode: {resistance: 2 ohm, capacitance: 2 pF}}]}" if is_nonlinear else "$load"
    has_wires = "wires" in LINES[line]
    keys = keys.replace("PLACE", "line: line, at: far" + (", wire: w" if has_wires else ""))
    keys = keys.replace("PORTS", "[w.near, w.far]" if has_wires else "[near, far]")
    is_laid = line.startswith("laid")
    loads = f"{{from: 1 kohm, to: 2 kohm, points: {size}}}" if output == "transient" and not is_laid else "1 kohm"
    frequencies = (3 if is_nonlinear or output == "distribution" else 30) if is_laid else size
    return f"""version: 1
{f"trials: {{count: {size}}}" if is_laid else ""}
parameters: {{load: {loads}, positions: {{from: 2, to: {size + 1}, step: 1}}}}
frequency: {{from: 10 MHz, to: 400 MHz, points: {frequencies}}}
lines: {{line: {{{LINES[line].replace("LOAD", load)}}}}}
environments:{ENVIRONMENTS}
outputs: {{result: {{{keys}}}}}
"""


def estimate(binary: str, path: Path) -> float:
    """In seconds; 0 for less than `check` tells."""
    check = subprocess.run([binary, "check", path], capture_output=True, text=True, check=False)
    assert check.returncode == 0, check.stderr
    found = re.search(r"estimate: ([\d.]+) (s|min)", check.stdout)
    return float(found[1]) * (60 if found[2] == "min" else 1) if found else 0.0


def measure(binary: str, line: str, output: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path, size = Path(folder, "s.yaml"), 2
        while True:
            path.write_text(scenario(line, output, size))
            estimated = estimate(binary, path)
            if estimated > AIMED_SECONDS / 2 or size == MOST_SIZE:
                break
            size = min(MOST_SIZE, round(size * (AIMED_SECONDS / estimated if estimated else 8)))
        start = time.perf_counter()
        subprocess.run([binary, "run", path, "--out", folder], capture_output=True, check=True)
        seconds = time.perf_counter() - start
    # Below a tenth of a second, `check` says just that.
    ratio = max(seconds, 0.1) / max(estimated, 0.1)
    print(f"{line:10} {output:22} size {size:6}: {seconds:5.2f} s, estimated {estimated:4.2f} s, ratio {ratio:.2f}")
    return ratio


def main(binary: str, words: list[str]) -> None:
    pairs = [(line, output) for line in LINES for output in OUTPUTS]
    pairs += [("plain", output) for output in OUTPUTS_WITHOUT_LINE]
    ratios = [measure(binary, *pair) for pair in pairs if all(word in " ".join(pair) for word in words)]
    print(f"{len(ratios)} runs took {min(ratios):.2f} to {max(ratios):.2f} times their estimates")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
