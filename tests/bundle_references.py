#!/usr/bin/env python3
"""Recompute the values that the tests of bundles store, with a model that shares no method with emcouple.

The cross-section samples every multipole on every surface and solves one dense system. The line is driven directly by its
emfs, summed at many points of each wire's true path. Points of a cross-section are left + j·up, and lengths are metres.
"""

import itertools
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
LIGHT = 299792458.0
MU_0 = 1.25663706212e-6
MM = 1e-3
ROOT = Path(__file__).parent.parent
# Each file that stores values, and to what share of themselves it does.
CONTACTS = ("src/physics/bundle/cross_section/tests.rs", 1e-8)
LINES = ("tests/suite/bundle_physics/stored.rs", 3e-8)
TWISTS = ("tests/suite/bundle_physics/twists.rs", 1e-6)


def count_missing(what: str, values: Array, store: tuple[str, float]) -> int:
    """How many of the values' real and imaginary parts stand nowhere in the file. It prints those."""
    path, share = store
    stored = np.array(re.findall(r"-?\d+\.\d+(?:e-?\d+)?", (ROOT / path).read_text()), dtype=float)
    parts = [(part, abs(value)) for value in values for part in (value.real, value.imag) if part != 0]
    missing = [part for part, size in parts if np.min(np.abs(stored - part)) > share * size]
    for part in missing:
        print(f"{what}: {path} lacks {part:.10e}")
    return len(missing)


@dataclass(frozen=True)
class Circle:
    centre: complex
    radius: float
    outer_radius: float
    permittivity: complex = 1


def multipoles(source: Circle, points: Array, orders: int) -> Array:
    """The potentials at the points: of the charge, then of each order's real part, then of its imaginary part."""
    distances = points[:, None] - source.centre
    powers = (source.outer_radius / distances) ** np.arange(1, orders + 1)
    return np.hstack([-np.log(abs(distances)), powers.real, -powers.imag])


def potential_coefficients(circles: list[Circle], height: float, orders: int) -> Array:
    """P times 2πε₀, over a ground at `height` below the origin."""
    count = len(circles)
    samples = 4 * orders + 64
    arriving = np.zeros((count, 2 * orders + 1, count, 2 * orders + 1))
    reflections = []
    for row, own in enumerate(circles):
        surface = own.centre + own.outer_radius * np.exp(2j * np.pi * np.arange(samples) / samples)
        for column, source in enumerate(circles):
            potentials = -multipoles(source, surface.conj() - 2j * height, orders)
            if column != row:
                potentials += multipoles(source, surface, orders)
            spectrum = np.fft.rfft(potentials, axis=0)[: orders + 1] / samples
            arriving[row, :, column] = np.vstack([spectrum[:1].real, 2 * spectrum[1:].real, -2 * spectrum[1:].imag])
        rho = (own.radius / own.outer_radius) ** (2 * np.arange(1, orders + 1))
        loaded = own.permittivity * (1 + rho)
        reflections += 2 * [(1 - rho - loaded) / (1 - rho + loaded)]
    size = 2 * orders * count
    reflected = np.concatenate(reflections)[:, None]
    matrix = np.eye(size) - reflected * arriving[:, 1:, :, 1:].reshape(size, size)
    amplitudes = np.linalg.solve(matrix, reflected * arriving[:, 1:, :, 0].reshape(size, count))
    of_own = [np.log(it.outer_radius / it.radius) / it.permittivity - np.log(it.outer_radius) for it in circles]
    return np.array(arriving[:, 0, :, 0] + arriving[:, 0, :, 1:].reshape(count, size) @ amplitudes + np.diag(of_own))


def check_contacts() -> int:
    """The mutual capacitance over 2πε₀ of two wires whose coats touch, side by side and 20 mm over the ground."""
    like = [(0.4, 2.3), (0.4, 4), (0.8, 4), (0.4, 10), (0.8, 30), (0.4, 100), (0.95, 4), (0.99, 4), (0.99, 10)]
    pairs = [((radius, 1.0, permittivity), (radius, 1.0, permittivity)) for radius, permittivity in like]
    pairs += [((4.0, 5.0, 4), (0.3, 0.5, 4)), ((0.6, 1.0, 4), (0.5, 0.5, 1)), ((0.99, 1.0, 100), (0.99, 1.0, 100))]
    mutuals = []
    for first, second in pairs:
        circles = [Circle(-first[1], *first), Circle(second[1], *second)]
        orders = 1100 if first[2] == 100 else 500
        mutuals.append(-np.linalg.inv(potential_coefficients(circles, 20, orders))[0, 1])
    return count_missing("coats that touch", np.array(mutuals), CONTACTS)


@dataclass(frozen=True)
class Wire:
    centre: complex
    # Its offset in each twisted group.
    arms: tuple[complex, ...]
    near: float
    far: float

    def place(self, angles: Array) -> Array:
        return np.array(self.centre + np.exp(1j * angles) @ np.array(self.arms))


def line_constants(wires: list[Wire], height: float, all_angles: list[Array]) -> Array:
    """[[0, L′], [C′, 0]] of bare wires with a radius of 0.25 mm, averaged over the angles of their groups.

    It is scaled for a state of the scattered voltages and 100 Ω times the currents.
    """
    samples = []
    for angles in all_angles:
        circles = [Circle(complex(wire.place(angles)), 0.25 * MM, 0.25 * MM) for wire in wires]
        samples.append(potential_coefficients(circles, height, 5))
    inductance = MU_0 / (2 * np.pi) * np.mean(samples, axis=0)
    capacitance = 2 * np.pi / (MU_0 * LIGHT**2) * np.mean(np.linalg.inv(np.array(samples)), axis=0)
    zeros = np.zeros_like(inductance)
    return np.block([[zeros, inductance * 1e-2], [capacitance * 1e2, zeros]])


def field(points: Array, wavenumber: float) -> Array:
    """Of a vertically polarised wave of 1 V/m from 35° up, heading 110°, and its reflection. Axes: along, left, up."""
    elevation, azimuth = np.radians([35, 110])
    heading = np.array([np.cos(azimuth), np.sin(azimuth)])
    direction = np.append(np.cos(elevation) * heading, -np.sin(elevation))
    polarisation = np.append(np.sin(elevation) * heading, np.cos(elevation))
    mirror = np.array([1, 1, -1])
    incident = np.exp(-1j * wavenumber * points @ direction)[:, None] * polarisation
    reflected = np.exp(-1j * wavenumber * points @ (direction * mirror))[:, None] * polarisation * -mirror
    return np.array(incident + reflected)


def gauss(length: float, panels: int) -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(8)
    half = length / panels / 2
    return (half * (2 * np.arange(panels)[:, None] + 1 + nodes)).ravel(), np.tile(half * weights, panels)


def near_voltages(wires: list[Wire], rates: Array, frequency: float, is_cascade: bool = False) -> Array:
    """On a straight run of 0.83 m, 40 mm over the ground, whose groups turn by `rates` radians per metre.

    A cascade has 3200 sections with the wires at their true places. Otherwise 12 angles of each group are averaged.
    """
    length = 0.83
    height = 40 * MM
    count = len(wires)
    wavenumber = 2 * np.pi * frequency / LIGHT

    def path(wire: Wire, along: Array) -> Array:
        place = wire.place(along[:, None] * rates)
        return np.stack([along, place.real, height + place.imag], axis=1)

    def riser_emf(top: Array) -> complex:
        ups, weights = gauss(top[2], 2)
        return complex(weights @ field(np.array([[top[0], top[1], up] for up in ups]), wavenumber)[:, 2])

    along, weights = gauss(length, 400)
    emfs = np.zeros((2 * count, len(along)), complex)
    for index, wire in enumerate(wires):
        slope = np.exp(1j * along[:, None] * rates) @ (1j * rates * np.array(wire.arms))
        tangents = np.stack([np.ones_like(along), slope.real, slope.imag], axis=1)
        emfs[index] = (field(path(wire, along), wavenumber) * tangents).sum(axis=1)
    risers = np.array([[riser_emf(top) for top in path(wire, np.array([0, length]))] for wire in wires])

    if is_cascade:
        chain, driven = np.eye(2 * count, dtype=complex), np.zeros(2 * count, complex)
        for distance, weight, emf in zip(along, weights, emfs.T, strict=True):
            exponent = -1j * np.pi * frequency * weight * line_constants(wires, height, [distance * rates])
            half = np.eye(2 * count) + exponent + exponent @ exponent / 2
            chain, driven = half @ half @ chain, half @ (half @ driven + weight * emf)
    else:
        all_angles = [np.array(it) for it in itertools.product(np.arange(12) * np.pi / 6, repeat=len(rates))]
        gammas, modes = np.linalg.eig(-2j * np.pi * frequency * line_constants(wires, height, all_angles))
        chain = modes * np.exp(gammas * length) @ np.linalg.inv(modes)
        driven = modes @ (np.exp(gammas[:, None] * (length - along)) * np.linalg.solve(modes, emfs) @ weights)
    near_loads = np.array([wire.near for wire in wires]) / 100
    at_near = np.hstack([np.eye(count), np.diag(near_loads)])
    at_far = np.hstack([np.eye(count), -np.diag([wire.far / 100 for wire in wires])])
    right_side = np.concatenate([risers[:, 0], risers[:, 1] - at_far @ driven])
    start = np.linalg.solve(np.vstack([at_near, at_far @ chain]), right_side)
    return np.array(-near_loads * start[count:])


def check_lines() -> int:
    places = [complex(index % 8 * 2 - 7, index // 8 * 2 - 4) * MM for index in range(40)]
    many = [Wire(place, (), 10 + 7 * index, 900 - 20 * index) for index, place in enumerate(places)]
    missing = count_missing("forty wires", near_voltages(many, np.array([]), 400e6)[[0, 19, 39]], LINES)
    nested = [
        Wire(0, (2 * MM, 0.8 * MM), 50, 200),
        Wire(0, (2 * MM, -0.8 * MM), 75, 30),
        Wire(0, (-2 * MM, 0), 10, 1000),
        Wire(7 * MM + 1j * MM, (0, 0), 300, 5),
    ]
    # The inner group turns against the outer one, and with it.
    rates = 2 * np.pi * np.cumsum([1 / 0.11, 1 / 0.023])
    missing += count_missing("nested twist", near_voltages(nested, rates, 400e6), LINES)
    pairs = [
        Wire(-1.5 * MM, (0.6 * MM, 0), 10, 50),
        Wire(-1.5 * MM, (-0.6 * MM, 0), 1000, 200),
        Wire(1.5 * MM, (0, 0.6 * MM), 60, 60),
        Wire(1.5 * MM, (0, -0.6 * MM), 60, 61),
    ]
    for pitch, frequency in itertools.product([40 * MM, 42 * MM], [100e6, 400e6]):
        voltages = near_voltages(pairs, 2 * np.pi / np.array([40 * MM, pitch]), frequency, is_cascade=True)
        missing += count_missing("pairs in step", voltages[::2] - voltages[1::2], TWISTS)
    return missing


if __name__ == "__main__":
    wrong = check_lines() + check_contacts()
    print(f"bundle references: {wrong} stored values differ")
    sys.exit(1 if wrong else 0)
