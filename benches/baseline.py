#!/usr/bin/env python3
"""baseline.py JOB: what an engineer would write instead, in NumPy, parallel Numba, nec2c or ngspice.

Each job matches the scenario that run.py gives emcouple. Prints the seconds of work, without interpreter start, imports
or JIT compilation, and the mean of the last column.
"""

import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numba import njit, prange
from numpy.typing import NDArray

Array = NDArray[Any]
C0, HEIGHT, LENGTH, ZC = 299792458.0, 0.032, 1.5, 242.0
GAMMA = (50 - ZC) / (50 + ZC)
LINEAR, LOGARITHMIC = np.linspace(200e6, 1e9, 801), np.geomspace(200e6, 1e9, 801)
rng = np.random.default_rng(1)
parallel = njit(parallel=True, fastmath=True)


@parallel
def sum_waves(k: Array, back: Array, forth: Array, u: Array) -> Array:
    out = np.empty((len(k), len(u)))
    for p in prange(len(u)):
        back_sum, forth_sum = back[p].sum(), forth[p].sum()
        for i in range(len(k)):
            kl, a, b = k[i] * LENGTH, 0j, 0j
            for n in range(u.shape[1]):
                wave = complex(np.cos(kl * u[p, n]), -np.sin(kl * u[p, n]))
                a += back[p, n] * wave
                b += forth[p, n] * wave
            delay = np.exp(-1j * kl)
            a, b = delay * a - back_sum, b - delay * forth_sum
            out[i, p] = abs((1 + GAMMA) * (a + GAMMA * delay * b) / (1 - (GAMMA * delay) ** 2))
    return out


@parallel
def sum_tapered_waves(k: Array, back: Array, forth: Array, u: Array, upward: Array) -> Array:
    out = np.empty((len(k), len(u)))
    for p in prange(len(u)):
        for i in range(len(k)):
            kl, a, b = k[i] * LENGTH, 0j, 0j
            delay = np.exp(-1j * kl)
            for n in range(u.shape[1]):
                wave, x = complex(np.cos(kl * u[p, n]), -np.sin(kl * u[p, n])), k[i] * HEIGHT * upward[p, n]
                a += np.sin(x) / x * back[p, n] * (delay * wave - 1)
                b += np.sin(x) / x * forth[p, n] * (wave - delay)
            out[i, p] = abs((1 + GAMMA) * (a + GAMMA * delay * b) / (1 - (GAMMA * delay) ** 2))
    return out


@parallel
def sum_lossy_waves(k: Array, back: Array, forth: Array, u: Array) -> Array:
    """With a loss tangent of 0.01."""
    out, index = np.empty((len(k), len(u))), np.sqrt(1 - 0.01j)
    gamma = (50 - ZC / index) / (50 + ZC / index)
    for p in prange(len(u)):
        magnetic = ((1 + u[p]) * back[p] + (1 - u[p]) * forth[p]) / 2
        electric = index * ((1 + u[p]) * back[p] - (1 - u[p]) * forth[p]) / 2
        to_near, to_far = (magnetic + electric) / (index + u[p]), (magnetic - electric) / (index - u[p])
        for i in range(len(k)):
            kl, a, b = k[i] * LENGTH, 0j, 0j
            delay = np.exp(-1j * kl * index)
            for n in range(u.shape[1]):
                wave = complex(np.cos(kl * u[p, n]), -np.sin(kl * u[p, n]))
                a += to_near[n] * (delay * wave - 1)
                b += to_far[n] * (wave - delay)
            out[i, p] = abs((1 + gamma) * (a + gamma * delay * b) / (1 - (gamma * delay) ** 2))
    return out


@parallel
def sum_redrawn_waves(k: Array, positions: int, waves: int) -> Array:
    out = np.empty((len(k), positions))
    for p in prange(positions):
        for i in range(len(k)):
            kl, total = k[i] * LENGTH, 0j
            delay = np.exp(-1j * kl)
            for _ in range(waves):
                phi, alpha = 2 * np.pi * np.random.random(), np.pi * np.random.random()
                phase, turn = 2 * np.pi * np.random.random(), kl * (2 * np.random.random() - 1)
                wave = complex(np.cos(turn), -np.sin(turn))
                a, b = np.cos(alpha + phi) * (delay * wave - 1), np.cos(alpha - phi) * (wave - delay)
                total += complex(np.cos(phase), np.sin(phase)) * (a + GAMMA * delay * b)
            out[i, p] = abs((1 + GAMMA) * total / (1 - (GAMMA * delay) ** 2))
    return out


def monte_carlo(kind: str, frequencies: Array, size: int = 1000) -> Array:
    k, shape = 2 * np.pi * frequencies / C0, (size, size)
    if kind == "redraw":
        sums = sum_redrawn_waves(k, size, size)
    else:
        u, phi, alpha = rng.uniform(-1, 1, shape), rng.uniform(0, 2 * np.pi, shape), rng.uniform(0, np.pi, shape)
        phase = np.exp(2j * np.pi * rng.random(shape))
        waves = (k, np.cos(alpha + phi) * phase, np.cos(alpha - phi) * phase, u)
        if kind == "finite-height":
            sums = sum_tapered_waves(*waves, np.sqrt(1 - u**2) * np.cos(phi))
        else:
            sums = (sum_lossy_waves if kind == "lossy" else sum_waves)(*waves)
    volts = 60 * HEIGHT / np.sqrt(2 * size) * sums
    return np.column_stack([np.sqrt((volts**2).mean(1)), volts.max(1)])


@parallel
def largest_squares(kl: Array, gamma: float, back: Array, forth: Array, u: Array) -> Array:
    out = np.zeros((len(kl), len(u)))
    for i in prange(len(kl)):
        delay = np.exp(-1j * kl[i])
        for o in range(len(u)):
            for d in range(u.shape[1]):
                wave = complex(np.cos(kl[i] * u[o, d]), -np.sin(kl[i] * u[o, d]))
                a, b = delay * wave - 1, gamma * delay * (wave - delay)
                for p in range(2):
                    v = back[o, d, p] * a + forth[o, d, p] * b
                    out[i, o] = max(out[i, o], v.real**2 + v.imag**2)
    return out


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))


def turntable(size: int = 10_000) -> Array:
    first = unit(rng.normal(size=(size, 3)))
    axis = unit(np.cross(first, rng.normal(size=(size, 3))))
    second = np.cross(axis, first)
    k, normal = np.stack([first, second, -first, -second], 1), axis[:, None]
    phi = np.arctan2(k[..., 1], k[..., 0])
    along_phi = normal[..., 1] * np.cos(phi) - normal[..., 0] * np.sin(phi)
    alpha = np.arctan2(along_phi, -normal[..., 2] / np.hypot(k[..., 0], k[..., 1]))[..., None] + [0, np.pi / 2]
    waves = (np.cos(alpha + phi[..., None]), np.cos(alpha - phi[..., None]), k[..., 2].copy())
    kl = 2 * np.pi * np.geomspace(10e6, 1e9, 1000) / C0 * LENGTH
    squares = (largest_squares(kl, (r - 1) / (r + 1), *waves) for r in (1, 2, 4, 10))
    return np.vstack([10 * HEIGHT * np.sqrt(np.percentile(each, [5, 50, 95], axis=1).T) for each in squares])


def grid(size: int = 1000) -> Array:
    axes = np.linspace(0.1, 5, 50), np.geomspace(10, 1e4, 20), np.geomspace(10e6, 1e9, size)
    length, far, frequency = np.meshgrid(*axes, indexing="ij")
    kl, back = 2 * np.pi * frequency / C0 * length, (far - ZC) / (far + ZC)
    square = (60 * HEIGHT * (1 + GAMMA)) ** 2 * (1 + back**2) * (1 - np.sinc(2 * kl / np.pi)) / 2
    square /= 1 - 2 * GAMMA * back * np.cos(2 * kl) + (GAMMA * back) ** 2
    return np.column_stack([each.ravel() for each in (length, far, frequency, np.sqrt(square))])


def full_wave(size: int = 401) -> Array:
    """nec2c with 12 mm segments."""
    cards = ["CM", "CE", f"GW 1 3 0 0 0 0 0 {HEIGHT} 0.00113", f"GW 2 125 0 0 {HEIGHT} 0 1.5 {HEIGHT} 0.00113"]
    cards += [f"GW 3 3 0 1.5 {HEIGHT} 0 1.5 0 0.00113", "GE 1", "GN 1", "LD 4 1 1 1 50 0", "LD 4 3 3 3 50 0"]
    return near_voltages(cards, range(200, 200 + 2 * size, 2))


def harness(size: int = 41) -> Array:
    """nec2c with each of the five wires, in 12.5 mm segments."""
    cards, loads = ["CM", "CE"], []
    for wire in range(5):
        x, tag = 0.004 * wire - 0.008, 3 * wire
        corners = [f"{x} 0 0", f"{x} 0 0.05", f"{x} 1.5 0.05", f"{x} 1.5 0"]
        cards += [
            f"GW {tag + n + 1} {count} {corners[n]} {corners[n + 1]} 0.00025" for n, count in enumerate([4, 120, 4])
        ]
        loads += [f"LD 4 {tag + 1} 1 1 {50 + 50 * wire} 0", f"LD 4 {tag + 3} 4 4 150 0"]
    return near_voltages([*cards, "GE 1", "GN 1", *loads], range(200, 200 + 20 * size, 20))


def near_voltages(geometry: list[str], frequencies: range) -> Array:
    """Across 50 ohm in the first segment, for a wave from 30 degrees up and frequencies in MHz."""
    cards = [*geometry, "PT 0 1 1 1"]
    for megahertz in frequencies:
        cards += [f"FR 0 1 0 0 {megahertz} 0", "EX 1 1 1 0 60 270 0 0 0 0", "XQ"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_text("\n".join([*cards, "EN", ""]))
        subprocess.run(["nec2c", "-i", "in", "-o", "out"], cwd=folder, check=True)
        text = Path(folder, "out").read_text()
    amperes = re.findall(r"^ +1 +1(?: +-?\d+\.\d+){4}(?: +\S+E\S+){2} +(\S+E\S+) +\S+ *$", text, re.MULTILINE)
    return np.array([[50 * float(current)] for current in amperes])


def bundle(size: int = 2000) -> Array:
    """Modes of all frequencies at once, reciprocity for all pins at once, and the integral along the line in closed form."""
    inductance, capacitance = np.loadtxt(Path(__file__).with_name("bundle.txt")).reshape(2, 12, 12)
    n, length, radius, sigma = np.arange(12), 2.0, 0.4e-3, 58e6
    left, up, near, far = (n % 4 - 1.5) * 1.6e-3, 0.05 + (n // 4 - 1) * 1.6e-3, 50.0 * (n + 1), 1000.0
    omega = 2 * np.pi * np.geomspace(1e6, 900e6, size)[:, None, None]
    q = np.sqrt(4e-7j * np.pi * omega * sigma)
    series = 1j * omega * inductance + np.eye(12) * q / (2 * np.pi * radius * sigma) * (1 + 1 / (2 * q * radius))
    squares, currents = np.linalg.eig(1j * omega * capacitance @ series)
    gamma = 1j * np.sqrt(-squares)
    volts, delay = series @ currents / gamma[:, None, :], np.exp(-gamma * length)[:, None, :]
    system = np.block(
        [
            [volts + near[:, None] * currents, (near[:, None] * currents - volts) * delay],
            [(volts - far * currents) * delay, -volts - far * currents],
        ]
    )
    modes = np.linalg.solve(system, np.vstack([np.diag(near), np.zeros((12, 12))]))
    rules: dict[int, tuple[Array, Array, Array, Array]] = {}
    out = np.empty((len(omega), 12))
    for i, k in enumerate(omega.ravel() / C0):
        count = int(k * length) + 8
        if count not in rules:
            u, w = np.polynomial.legendre.leggauss(count)
            rules[count] = (
                u[:, None, None],
                w,
                np.sqrt(1 - u * u)[:, None, None],
                (np.arange(6)[:, None] + 0.5) * np.pi / 6 - np.pi / 2,
            )
        u, w, s, phi = rules[count]
        forth, back, g, ku = modes[i, :12], modes[i, 12:], gamma[i][:, None], 1j * k * u
        shift, decay = np.exp(-ku * length), delay[i].T
        along = currents[i] @ ((1 - decay * shift) / (g + ku) * forth + (shift - decay) / (g - ku) * back)
        ends = currents[i] @ (forth + decay * back) - shift * (currents[i] @ (decay * forth + back))
        kx = k * s * np.cos(phi)
        across = 2 * np.sin(kx * up) * np.exp(1j * k * s * np.sin(phi) * left)
        tangential, risers = across @ along, across / kx @ ends
        square = abs(1j * s * tangential + u * np.cos(phi) * risers) ** 2 + abs(np.sin(phi) * risers) ** 2
        out[i] = 60 * np.sqrt(w @ square.mean(1) / 8)
    return out.reshape(-1, 1)


def pulse_deck(lengths: Array) -> str:
    cards = ["pulses", ".param delay=1n level=1", "V1 in 0 PULSE(0 {level} 0 5n 5n 100n 1)", "R1 in near 50"]
    cards += [f"T1 near 0 far 0 Z0={ZC} TD={{delay}} REL=1e9 ABS=1e9", "R2 far 0 1k", "D1 far 0 d"]
    cards += [".model d D(IS=2n N=1.7 RS=1.5 CJO=20p)", ".control"]
    for length in lengths:
        for level in np.linspace(20, 200, 10):
            cards += [f"alterparam delay={length / C0}", f"alterparam level={level}", "reset", "tran 0.1n 400n"]
            cards += ["print vecmax(v(far))", "destroy all"]
    return "\n".join([*cards, ".endc", ".end", ""])


def transient(size: int = 20) -> Array:
    """Two ngspice processes with its own lossless line, each for half of the lengths."""
    with tempfile.TemporaryDirectory() as folder:
        runs = []
        for half, lengths in enumerate(np.linspace(1, 10.5, size).reshape(2, -1)):
            Path(folder, f"{half}.cir").write_text(pulse_deck(lengths))
            runs.append(subprocess.Popen(f"ngspice -b {half}.cir >{half}.log 2>&1", shell=True, cwd=folder))
        for run in runs:
            run.wait()
        text = "".join(Path(folder, f"{half}.log").read_text() for half in (0, 1))
    return np.array(re.findall(r"vecmax\(v\(far\)\) = (\S+)", text), float).reshape(10 * size, 1)


JOBS: dict[str, Callable[..., Array]] = {
    "monte-carlo": partial(monte_carlo, "plain", LINEAR),
    "logarithmic": partial(monte_carlo, "plain", LOGARITHMIC),
    **{kind: partial(monte_carlo, kind, LINEAR) for kind in ["redraw", "finite-height", "lossy"]},
    "turntable": turntable,
    "grid": grid,
    "full-wave": full_wave,
    "harness": harness,
    "bundle": bundle,
    "transient": transient,
}

if __name__ == "__main__":
    job = JOBS[sys.argv[1]]
    job(4)
    start = time.perf_counter()
    table = job()
    with tempfile.TemporaryFile() as file:
        np.savetxt(file, table, fmt="%.12g", delimiter=",")
    print(f"{time.perf_counter() - start:.3f} {table[:, -1].mean():.6g}")
