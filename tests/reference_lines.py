"""Line theory for references.py. It shares no code with the product, and it solves a line another way: by chain
matrices and quadrature of the sources, where the product sums travelling waves in closed form.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
# A load's impedance from the angular frequency and the line's own impedance; None is an open circuit.
Load = Callable[[float, complex], complex | None]

# CODATA 2018.
LIGHT_SPEED = 299_792_458.0
MU_0 = 1.25663706212e-6
EPSILON_0 = 1 / (MU_0 * LIGHT_SPEED**2)

NODES, WEIGHTS = np.polynomial.legendre.leggauss(96)


def ohms(impedance: complex | None) -> Load:
    return lambda omega, zc: impedance


def times_zc(multiple: float) -> Load:
    return lambda omega, zc: multiple * zc


@dataclass(frozen=True)
class Line:
    # 1 for a wire over ground, 2 for a pair, whose height is half its spacing.
    wires: int
    length: float
    height: float
    radius: float
    near: Load
    far: Load
    conductivity: float | None = None
    velocity_factor: float = 1
    loss_tangent: float = 0
    finite_height: bool = False

    def per_metre(self, omega: float) -> tuple[complex, complex]:
        """Z' = R' + jwL' and Y' = G' + jwC'."""
        geometry = self.wires * math.acosh(self.height / self.radius) / (2 * math.pi)
        series = 1j * omega * MU_0 * geometry + self.wires * self.internal_impedance(omega)
        capacitance = EPSILON_0 / geometry / self.velocity_factor**2
        return series, omega * capacitance * (self.loss_tangent + 1j)

    def internal_impedance(self, omega: float) -> complex:
        """Kelvin's skin effect, with the Bessel functions from their integrals over half a turn."""
        if self.conductivity is None:
            return 0
        q = np.sqrt(1j * omega * MU_0 * self.conductivity)
        angles = (np.arange(2000) + 0.5) * math.pi / 2000
        integrand = np.exp(q * self.radius * (np.cos(angles) - 1))
        i0_over_i1 = integrand.sum() / (integrand * np.cos(angles)).sum()
        return complex(q / (2 * math.pi * self.radius * self.conductivity) * i0_over_i1)


class Probe:
    """The voltage or the current at one place of a line, for waves of 1 V/m.

    The state x = (U, I) obeys Taylor's equations dU/dz = -Z'I + jk w (eta Hy) and dI/dz = -Y'(U + w Ex), where w is the
    width 2h. So x(z) = chain(z) x(0) + the integral of chain(z - t) source(t) dt, and the two loads decide x(0).
    """

    def __init__(self, line: Line, frequency: float, quantity: str, place: str | float) -> None:
        omega = 2 * math.pi * frequency
        self.line = line
        self.k = omega / LIGHT_SPEED
        self.series, self.shunt = line.per_metre(omega)
        self.zc = complex(np.sqrt(self.series / self.shunt))
        self.position = {"near": 0.0, "far": line.length}[place] if isinstance(place, str) else place
        # The current at the near end is that into its load.
        self.reading = np.array([1, 0] if quantity == "voltage" else [0, -1 if place == "near" else 1])
        near = line.near(omega, self.zc)
        far = line.far(omega, self.zc)
        self.allowed_start = np.array([1, 0] if near is None else [near, -1])
        self.far_mismatch = np.array([0, 1] if far is None else [1, -far])

    def chain(self, distance: Array | float) -> Array:
        """The chain matrix, in the first two axes."""
        angle = self.series / self.zc * distance
        return np.array([[np.cosh(angle), -self.zc * np.sinh(angle)], [-np.sinh(angle) / self.zc, np.cosh(angle)]])

    def driven(self, position: float, cos_theta: Array) -> Array:
        """The state at `position` that unit sources build up from x(0) = 0, by wave, part of the state and source."""
        places = position * (NODES + 1) / 2
        phases = np.exp(-1j * self.k * np.outer(cos_theta, places))
        return np.array(np.tensordot(phases, self.chain(position - places) * WEIGHTS * position / 2, axes=(1, 2)))

    def gains(self, cos_theta: Array) -> tuple[Array, Array]:
        """The responses to eta Hy = 1 V/m and to Ex = 1 V/m, if the field is uniform across the line."""
        undriven_mismatch = self.far_mismatch @ self.chain(self.line.length) @ self.allowed_start
        start = -(self.far_mismatch @ self.driven(self.line.length, cos_theta)) / undriven_mismatch
        from_start = self.reading @ self.chain(self.position) @ self.allowed_start
        by_source = from_start * start + self.reading @ self.driven(self.position, cos_theta)
        width = 2 * self.line.height
        return 1j * self.k * width * by_source[:, 0], -self.shunt * width * by_source[:, 1]

    def taper(self, upward: Array) -> Array:
        """The mean of the wave's phase factor across the line."""
        kh = self.k * self.line.height if self.line.finite_height else 0
        return np.sinc(kh * upward / math.pi)

    def response(self, direction: Array, field: Array) -> complex:
        magnetic, electric = self.gains(direction[2:])
        return complex(
            (magnetic[0] * np.cross(direction, field)[1] + electric[0] * field[0]) * self.taper(direction[0])
        )

    def polarisations(self, thetas: Array, phis: Array) -> tuple[Array, Array]:
        """The responses to a field along theta and along phi, in rows of one theta."""
        magnetic, electric = self.gains(np.cos(thetas))
        taper = self.taper(np.outer(np.sin(thetas), np.cos(phis)))
        along_theta = np.outer(magnetic + electric * np.cos(thetas), np.cos(phis))
        along_phi = -np.outer(magnetic * np.cos(thetas) + electric, np.sin(phis))
        return taper * along_theta, taper * along_phi

    def mean_square(self) -> float:
        """The average over all directions and polarisations."""
        along_theta, along_phi = self.polarisations(np.arccos(NODES), np.arange(32) * math.pi / 16)
        return float(WEIGHTS @ (abs(along_theta) ** 2 + abs(along_phi) ** 2).mean(axis=1) / 4)

    def chamber_rms(self) -> float:
        """Over ground, half of a chamber's waves are the reflections of the others."""
        return math.sqrt(self.mean_square() * self.line.wires / 2)

    def best_polarised(self, thetas: Array, phis: Array) -> Array:
        """The largest square of a linear polarisation: the larger eigenvalue of the real quadratic form."""
        p, q = self.polarisations(thetas, phis)
        return np.array(
            (abs(p) ** 2 + abs(q) ** 2) / 2 + np.hypot((abs(p) ** 2 - abs(q) ** 2) / 2, (p * q.conj()).real)
        )

    def supremum(self) -> float:
        """The largest square, from a dense grid and ever finer ones around its five highest lobes."""
        thetas = np.linspace(0, math.pi, 721)
        phis = np.linspace(0, math.pi / 2, 46)
        squares = self.best_polarised(thetas, phis)
        ridge = np.pad(squares.max(axis=1), 1)
        lobes = np.flatnonzero((ridge[1:-1] >= ridge[:-2]) & (ridge[1:-1] >= ridge[2:]))
        highest = lobes[np.argsort(ridge[lobes + 1])[-5:]]
        return max(self.zoom(thetas[row], phis[squares[row].argmax()]) for row in highest)

    def zoom(self, theta: float, phi: float) -> float:
        for level in range(6):
            offsets = np.linspace(-1, 1, 11) / 4**level
            thetas = theta + 0.005 * offsets
            phis = phi + 0.04 * offsets
            squares = self.best_polarised(thetas, phis)
            row, column = np.unravel_index(squares.argmax(), squares.shape)
            theta = thetas[row]
            phi = phis[column]
        return float(squares.max())


def wave_towards(theta: float, phi: float, alpha: float) -> tuple[Array, Array]:
    """A wave's direction and field from its angles in degrees."""
    theta, phi, alpha = np.radians([theta, phi, alpha])
    direction = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    phi_hat = np.array([-np.sin(phi), np.cos(phi), 0])
    return direction, np.cos(alpha) * np.cross(phi_hat, direction) + np.sin(alpha) * phi_hat


def turntable_squares(probe: Probe, frames: Array, directions: int, planes: int) -> Array:
    """A turntable test's largest square in each orientation. `frames` holds three perpendicular unit vectors for each."""
    cosines = np.linspace(-1, 1, 4001)
    magnetic_table, electric_table = probe.gains(cosines)
    largest = np.zeros(frames.shape[-1])
    for plane in range(planes):
        first, second, normal = np.roll(frames, -plane, axis=0)
        for angle in np.arange(directions) * 2 * math.pi / directions:
            direction = first * math.cos(angle) + second * math.sin(angle)
            across = np.cross(direction, normal, axis=0)
            nearest = np.rint((direction[2] + 1) * 2000).astype(int)
            for e_x, h_y in [(normal[0], across[1]), (across[0], -normal[1])]:
                largest = np.maximum(largest, abs(magnetic_table[nearest] * h_y + electric_table[nearest] * e_x) ** 2)
    return largest


def random_frames(rng: np.random.Generator, count: int) -> Array:
    """Uniformly random rotations, by vector, component and orientation."""
    first = rng.normal(size=(3, count))
    second = np.cross(first, rng.normal(size=(3, count)), axis=0)
    frames = np.array([first, second, np.cross(first, second, axis=0)])
    return np.array(frames / np.linalg.norm(frames, axis=1, keepdims=True))
