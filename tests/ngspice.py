#!/usr/bin/env python3
"""ngspice.py BINARY [--store]: hold transients, rectification and SPICE libraries against ngspice on seeded random circuits.

ngspice gets lossless wires in air as Branin's equivalent circuit: each end is the impedance matrix of the wires in
series with the waves that left the other end one delay earlier. A plane wave adds the sources of Agrawal's equations.
--store rewrites tests/cases/ngspice, which `cargo test` reads.
"""

import csv
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

LIGHT = 299_792_458.0
ETA = 376.730313668
RADIUS = 0.25e-3
SPACING = 0.02
ROWS = 60

TRANSIENTS = range(1, 41)
STEADY_STATES = range(101, 121)
LIBRARIES = range(201, 241)
STORED = [*range(1, 13), *range(101, 107), *range(201, 209)]

# The allowed difference: of a curve as a share of its swing, and of a steady state as a share of its value.
OF_CURVE, OF_STEADY_STATE = 0.01, 0.01
# A curve with a library's diode must be close enough to show a few degrees in its temperature.
OF_LIBRARY = 0.002


@dataclass
class Circuit:
    """One scenario and the same circuit as a deck, written side by side."""

    name: str
    rng: random.Random
    cards: list[str] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)

    def add(self, card: str) -> None:
        """Adds a card whose first letter is its kind."""
        self.cards.append(f"{card[0]}{len(self.cards)}{card[1:]}")

    def node(self) -> str:
        self.cards.append("*")
        return f"n{len(self.cards)}"

    def between(self, low: float, high: float) -> float:
        """Evenly spread on a logarithmic axis, with three digits."""
        return float(f"{low * (high / low) ** self.rng.random():.3g}")

    def passive(self, kind: str, plus: str, minus: str, low: float, high: float) -> str:
        value = self.between(low, high)
        self.add(f"{kind} {plus} {minus} {value}")
        return f"{value} { {'R': 'ohm', 'L': 'H', 'C': 'F'}[kind] }"

    def diode(self, plus: str, minus: str, is_reversed: bool) -> str:
        spice_names = {"saturation_current": "IS", "emission": "N", "resistance": "RS", "capacitance": "CJO"}
        spice_names |= {"transit_time": "TT", "breakdown": "BV", "breakdown_emission": "NBV"}
        keys = {
            "saturation_current": self.between(1e-14, 1e-8),
            "emission": self.between(1, 2),
            "resistance": self.between(0.3, 5),
            "capacitance": self.between(2e-12, 1e-10),
        }
        if self.rng.random() < 0.3:
            keys["transit_time"] = self.between(1e-10, 3e-9)
        if self.rng.random() < 0.5:
            keys |= {"breakdown": self.between(4, 15), "breakdown_emission": self.between(1, 4)}
        model = self.node()
        self.cards.append(f".model {model} D({' '.join(f'{spice_names[key]}={it}' for key, it in keys.items())})")
        self.add(f"D {minus} {plus} {model}" if is_reversed else f"D {plus} {minus} {model}")
        return f"{{diode: {{{', '.join(f'{key}: {it}' for key, it in keys.items())}, reversed: {is_reversed}}}}}"

    def linear_load(self, plus: str, minus: str) -> str:
        kind, middle = self.rng.randrange(4), self.node()
        if kind == 0:
            return self.passive("R", plus, minus, 5, 5000)
        if kind == 1:
            parts = [self.passive("R", plus, minus, 100, 2000), self.passive("C", plus, minus, 2e-12, 5e-11)]
            return f"{{parallel: [{', '.join(parts)}]}}"
        second = ("L", 1e-8, 1e-6) if kind == 2 else ("C", 1e-11, 1e-10)
        parts = [self.passive("R", plus, middle, 10, 300), self.passive(second[0], middle, minus, *second[1:])]
        return f"{{series: [{', '.join(parts)}]}}"

    def nonlinear_load(self, plus: str, minus: str) -> str:
        kind, middle = self.rng.randrange(6), self.node()
        parts = [self.passive("R", plus, minus, 200, 2000)]
        if kind <= 1:
            parts.append(self.diode(plus, minus, kind == 1))
        elif kind == 2:
            supply = self.between(1.8, 5)
            self.add(f"V {middle} {minus} {supply}")
            to_rail = f"{{series: [{self.diode(plus, middle, False)}, {{bias: {supply} V}}]}}"
            parts += [to_rail, self.diode(plus, minus, True)]
        elif kind == 3:
            lead = self.passive("L", plus, middle, 2e-9, 2e-8)
            parts.append(f"{{series: [{lead}, {self.diode(middle, minus, True)}]}}")
        elif kind == 4:
            voltage, exponent = self.between(3, 10), self.between(8, 30)
            across = f"v({plus},{minus})"
            self.add(f"B {plus} {minus} I=1m*sgn({across})*pow(abs({across})/{voltage},{exponent})")
            parts.append(f"{{varistor: {{voltage: {voltage} V, current: 1 mA, exponent: {exponent}}}}}")
            parts.append(self.passive("C", plus, minus, 1e-11, 1e-10))
        else:
            knee = self.between(2, 8)
            rows = [(knee, 1e-4), (1.1 * knee, 0.02), (1.5 * knee, 0.5), (20 * knee, 50.0)]
            mirrored = [(-voltage, -current) for voltage, current in reversed(rows)] + rows
            self.add(f"B {plus} {minus} I=pwl(v({plus},{minus}),{','.join(f'{u:.6g},{i}' for u, i in mirrored)})")
            file = f"{self.name}_{len(self.files)}.csv"
            self.files[file] = "U [V],I [A]\n" + "".join(f"{voltage:.6g},{current}\n" for voltage, current in rows)
            parts += [f"{{curve: {file}}}", self.passive("C", plus, minus, 1e-11, 1e-10)]
        return f"{{parallel: [{', '.join(parts)}]}}"


def random_waveform(circuit: Circuit) -> tuple[str, str]:
    """The key, and the same as an expression of the time T, which is not negative."""
    kind = circuit.rng.randrange(4)
    frequency = circuit.between(1e7, 8e7)
    if kind == 0:
        alpha, beta = circuit.between(1e7, 6e7), circuit.between(2e8, 8e8)
        top = math.log(beta / alpha) / (beta - alpha)
        peak = math.exp(-alpha * top) - math.exp(-beta * top)
        return f"{{double_exponential: {{alpha: {alpha}, beta: {beta}}}}}", f"(exp(-{alpha}*T)-exp(-{beta}*T))/{peak}"
    if kind == 1:
        q = circuit.between(3, 20)
        turn = math.atan(2 * q)
        shape = f"exp(-pi*{frequency / q}*T)*sin(2*pi*{frequency}*T)/{math.exp(-turn / 2 / q) * math.sin(turn)}"
        return f"{{damped_sine: {{frequency: {frequency}, q: {q}}}}}", shape
    if kind == 2:
        rise, hold, fall = circuit.between(2e-9, 2e-8), circuit.between(5e-9, 4e-8), circuit.between(2e-9, 2e-8)
        shape = f"max(0,min(min(1,T/{rise}),({rise + hold + fall}-T)/{fall}))"
        return f"{{trapezoid: {{rise: {rise}, hold: {hold}, fall: {fall}}}}}", shape
    duration = 3 / frequency
    return f"{{burst: {{frequency: {frequency}, duration: {duration}}}}}", carrier(frequency, f"min(T,{duration})")


def carrier(frequency: float, time: str = "T") -> str:
    return f"sqrt(2)*sin(2*pi*{frequency}*{time})"


def add_wires(circuit: Circuit, wires: int, length: float, height: float, emfs: dict[str, list[str]]) -> None:
    """Wire w has the nodes near_w and far_w. `emfs` has what a wave adds to the waves that arrive and that leave."""

    def impedance(a: int, b: int) -> float:
        if a == b:
            return ETA / 2 / math.pi * math.acosh(height / RADIUS)
        return ETA / 4 / math.pi * math.log(1 + (2 * height / (SPACING * (a - b))) ** 2)

    for own, other in [("near", "far"), ("far", "near")]:
        arriving, riser = emfs.get(own, ["0", "0"])
        for w in range(wires):
            drop = "+".join(f"{impedance(w, k)}*i(V{own}_{k})" for k in range(wires))
            circuit.cards.append(f"V{own}_{w} {own}_{w} in_{own}_{w} 0")
            circuit.add(f"B in_{own}_{w} 0 V={drop}+v(to_{own}_{w})+({arriving})+({riser})")
            circuit.add(f"B from_{own}_{w} 0 V=v({own}_{w})-({riser})+{drop}")
            circuit.add(f"T from_{own}_{w} 0 to_{other}_{w} 0 Z0=1 TD={length / LIGHT} REL=1e9 ABS=1e9")
            circuit.add(f"R to_{other}_{w} 0 1")


def plane_wave(
    circuit: Circuit, length: float, height: float, shape: str, start: float
) -> tuple[str, dict[str, list[str]]]:
    """The environment, and for each end the integral of the field along the wire and the voltage of the riser."""
    level = circuit.between(100, 600)
    degrees = [round(circuit.rng.uniform(*span)) for span in [(20, 160), (100, 260), (-60, 60)]]
    theta, phi, alpha = map(math.radians, degrees)
    k_x, k_z = math.sin(theta) * math.cos(phi), math.cos(theta)
    e_x = math.cos(alpha) * math.cos(theta) * math.cos(phi) - math.sin(alpha) * math.sin(phi)
    e_z = -math.cos(alpha) * math.sin(theta)

    def late(metres: float) -> str:
        return "(" + shape.replace("T", f"max(0,time-({start + metres / LIGHT}))") + ")"

    # With its reflection, the field along the wire is −2·e_z·k_x·h/c times the waveform's slope.
    along, up = -2 * level * e_z * k_x * height, -2 * level * e_x * height
    emfs = {
        "near": [f"({-along / (1 + k_z)})*({late(0)}-{late((1 + k_z) * length)})", f"({up})*{late(0)}"],
        "far": [f"({along / (1 - k_z)})*({late(k_z * length)}-{late(length)})", f"({up})*{late(k_z * length)}"],
    }
    angles = ", ".join(f"{key}: {angle} deg" for key, angle in zip(["theta", "phi", "alpha"], degrees, strict=True))
    return f"{{type: plane_wave, field: {level} V/m, {angles}}}", emfs


def random_setup(circuit: Circuit, shape: str, start: float) -> tuple[str, str, str]:
    """The scenario up to its outputs, the keys of an observed place, and that place's node."""
    rng = circuit.rng
    length, height = circuit.between(0.3, 3), circuit.between(0.02, 0.08)
    wires = rng.choice([1, 1, 2, 3])
    is_lit = wires == 1 and rng.random() < 0.6
    if is_lit:
        environment, emfs = plane_wave(circuit, length, height, shape, start)
    else:
        level, emfs = circuit.between(5, 40), {}
        environment = f"{{type: source, voltage: {level} V, at: near{', wire: w0' * (wires > 1)}}}"
        circuit.add(f"B near_0 behind V={level}*({shape.replace('T', f'max(0,time-{start})')})")
    add_wires(circuit, wires, length, height, emfs)
    ends = []
    for w in range(wires):
        near = circuit.nonlinear_load if is_lit and rng.random() < 0.4 else circuit.linear_load
        far = circuit.nonlinear_load if w == 0 or rng.random() < 0.3 else circuit.linear_load
        ends.append(
            f"near: {near('behind' if w == 0 and not is_lit else f'near_{w}', '0')}, far: {far(f'far_{w}', '0')}"
        )
    sizes = f"length: {length} m, height: {height} m"
    side, w = rng.choice(["near", "far", "far"]), rng.randrange(wires)
    if wires == 1:
        line = f"{{type: wire_over_ground, {sizes}, radius: {RADIUS} m, {ends[0]}}}"
    else:
        members = [f"w{k}: {{radius: {RADIUS} m, offset: [{k * SPACING} m, 0 m], {ends[k]}}}" for k in range(wires)]
        across = f"{{between: [w0.far, w1.far], load: {circuit.nonlinear_load('far_0', 'far_1')}}}"
        line = f"{{type: bundle, {sizes}, wires: {{{', '.join(members)}}}, circuit: [{across}]}}"
    head = f"version: 1\nlines:\n  line: {line}\nenvironments:\n  drive: {environment}\n"
    place = f"line: line, environment: drive, quantity: voltage, at: {side}{f', wire: w{w}' * (wires > 1)}"
    return head, place, f"{side}_{w}"


def run_ngspice(circuit: Circuit, node: str, step: float, end: float, folder: Path) -> tuple[Floats, Floats]:
    control = [".options reltol=1e-5 method=gear", ".control", f"tran {step} {end} 0 {step}", f"wrdata out v({node})"]
    (folder / "deck").write_text("\n".join([circuit.name, *circuit.cards, *control, "quit", ".endc", ".end", ""]))
    subprocess.run(["ngspice", "-b", "deck"], cwd=folder, check=True, capture_output=True)
    times, values = np.loadtxt(folder / "out", unpack=True)
    assert times[-1] > 0.999 * end, f"{circuit.name}: ngspice stopped at {times[-1]} s"
    return times, values


@dataclass
class Case:
    circuit: Circuit
    scenario: str
    # For each output, the allowed difference and ngspice's values.
    expected: dict[str, tuple[float, list[float]]]


def transient_case(seed: int, folder: Path) -> Case:
    circuit = Circuit(f"transient_{seed:02}", random.Random(seed))
    waveform, shape = random_waveform(circuit)
    start, end = 12e-9, 108e-9
    head, place, node = random_setup(circuit, shape, start)
    times, values = run_ngspice(circuit, node, 5e-12, start + end, folder)
    span = f"{{from: {-start}, to: {end}, step: {(start + end) / ROWS:.3g}}}"
    output = f"  out: {{type: transient, {place}, waveform: {waveform}, time: {span}, values: [value]}}\n"
    rows = np.interp(np.linspace(0, start + end, ROWS + 1), times, values)
    swing = float(np.abs(values - values[0]).max())
    return Case(circuit, f"{head}outputs:\n{output}", {"out": (OF_CURVE * swing, [float(f"{it:.6g}") for it in rows])})


def steady_case(seed: int, folder: Path) -> Case:
    circuit = Circuit(f"steady_{seed}", random.Random(seed))
    frequency = circuit.between(2e7, 1.5e8)
    head, place, node = random_setup(circuit, carrier(frequency), 12e-9)
    end = 1.5e-6
    times, values = run_ngspice(circuit, node, 1 / frequency / 400, end, folder)
    period = np.interp(end - np.arange(1024) / 1024 / frequency, times, values)
    spectrum = np.abs(np.fft.rfft(period - values[0])) / 1024
    parts = {"dc": spectrum[0], "peak": np.abs(period).max(), "fundamental": spectrum[1] * 2**0.5}
    parts["harmonic_3"] = spectrum[3] * 2**0.5
    outputs = "".join(f"  {part}: {{type: rectification, {place}, part: {part}, values: [value]}}\n" for part in parts)
    # ngspice's own steps leave a part uncertain by a share of the whole signal.
    floor = 0.02 * float(np.abs(period - values[0]).max())
    expected = {part: (OF_STEADY_STATE * max(it, floor), [float(f"{it:.6g}")]) for part, it in parts.items()}
    return Case(circuit, f"frequency: {frequency}\n{head}outputs:\n{outputs}", expected)


def random_library(circuit: Circuit) -> str:
    """A diode in the subcircuit `part`, with a size, temperatures and a knee that may be soft or leaky."""
    rng = circuit.rng

    def sometimes(*words: str) -> str:
        return " ".join(word for word in words if rng.random() < 0.4)

    def celsius() -> int:
        return rng.randrange(0, 80)

    card = f"IS={circuit.between(1e-14, 1e-6)} N={circuit.between(1, 2)} RS={circuit.between(0.5, 20)}"
    card += f" CJO={circuit.between(5, 50)}p BV={circuit.between(2.5, 8)}\n+ IBV={circuit.between(1e-6, 5e-3)} "
    card += sometimes(f"NBV={circuit.between(2, 20)}", f"TNOM={celsius()}", "EG=0.69 XTI=2", "VJ=0.7 M=0.33")
    area = sometimes(f"area={circuit.between(0.5, 5)}")
    element = sometimes(f"m={rng.randrange(2, 6)}", "OFF", f"{rng.choice(['temp', 'dtemp'])}={celsius() // 2}")
    options = sometimes(f".options tnom={celsius()}\n", f".temp {celsius()}\n")
    pins = rng.choice(["a k", "k a"])
    return f"{options}.subckt part {pins}\nD1 a k junction {area} {element}\n.model junction D({card})\n.ends\n"


def library_case(seed: int, folder: Path) -> Case:
    """Both programs read the same library. A sine takes its diode from conduction to breakdown."""
    circuit = Circuit(f"library_{seed}", random.Random(seed))
    library = circuit.files[f"{circuit.name}.lib"] = random_library(circuit)
    frequency, source = 5e6, circuit.between(100, 3000)
    end = 1.2 / frequency
    circuit.cards += [library, "X1 far_0 0 part", f"R1 behind 0 {source}"]
    circuit.add(f"B near_0 behind V=10*{carrier(frequency, 'time')}")
    add_wires(circuit, 1, 0.3, 0.02, {})
    times, values = run_ngspice(circuit, "far_0", 2e-11, end, folder)
    ends = f"near: {source} ohm, far: {{diode: {{spice: {circuit.name}.lib}}}}"
    waveform = f"{{burst: {{frequency: {frequency}, duration: {2 / frequency}}}}}"
    scenario = f"""version: 1
lines:
  line: {{type: wire_over_ground, length: 0.3 m, height: 0.02 m, radius: {RADIUS} m, {ends}}}
environments:
  drive: {{type: source, voltage: 10 V, at: near}}
outputs:
  out:
    {{type: transient, line: line, environment: drive, quantity: voltage, at: far, values: [value],
     waveform: {waveform}, time: {{to: {end:.3g}, step: {end / ROWS:.3g}}}}}
"""
    rows = np.interp(np.linspace(0, end, ROWS + 1), times, values)
    swing = float(np.abs(values).max())
    return Case(circuit, scenario, {"out": (OF_LIBRARY * swing, [float(f"{it:.6g}") for it in rows])})


def write_case(case: Case, folder: Path) -> Path:
    for name, text in case.circuit.files.items():
        (folder / name).write_text(text)
    outputs = {name: {"atol": float(f"{it[0]:.3g}"), "columns": {"value": it[1]}} for name, it in case.expected.items()}
    (folder / f"{case.circuit.name}.json").write_text(json.dumps({"outputs": outputs}) + "\n")
    (folder / f"{case.circuit.name}.yaml").write_text(case.scenario)
    return folder / f"{case.circuit.name}.yaml"


def compare(binary: str, seed: int, store: Path | None) -> float:
    """The largest difference as a share of what is allowed."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        case = (transient_case if seed in TRANSIENTS else library_case if seed in LIBRARIES else steady_case)(
            seed, folder
        )
        if store and seed in STORED:
            write_case(case, store)
        ran = subprocess.run(
            [binary, "run", write_case(case, folder), "--out", folder], capture_output=True, text=True, check=False
        )
        assert ran.returncode == 0, f"{case.scenario}{ran.stderr}"
        worst = 0.0
        for output, (allowed, wanted) in case.expected.items():
            rows = list(csv.reader((folder / case.circuit.name / f"{output}.csv").read_text().splitlines()))[1:]
            worst = max(worst, *(abs(float(row[-1]) - it) / allowed for row, it in zip(rows, wanted, strict=True)))
        if worst > 1:
            print(f"{case.circuit.name} differs by {worst:.3g} times what is allowed:\n{case.scenario}{ran.stdout}")
        return worst


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    store = Path(__file__).parent / "cases" / "ngspice" if "--store" in sys.argv else None
    if store:
        store.mkdir(exist_ok=True)
    has_failed = False
    with ThreadPoolExecutor(2) as pool:
        for what, seeds, allowed in [
            ("transients", TRANSIENTS, OF_CURVE),
            ("steady states", STEADY_STATES, OF_STEADY_STATE),
            ("libraries", LIBRARIES, OF_LIBRARY),
        ]:
            shares = [allowed * it for it in pool.map(lambda seed: compare(sys.argv[1], seed, store), seeds)]
            print(
                f"{len(shares)} {what} differ from ngspice by {statistics.median(shares):.2%} in the median, and {max(shares):.2%} at most"
            )
            has_failed |= max(shares) > allowed
    sys.exit(bool(has_failed))


if __name__ == "__main__":
    main()
