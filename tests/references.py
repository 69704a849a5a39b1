#!/usr/bin/env python3
"""references.py: recompute the values in tests/cases/{core,cables,dissertation,input,review} without emcouple.

Every stored value must be met within its case's tolerance. The script needs only NumPy and does not read YAML, so the
functions at its end repeat the numbers of each scenario. Its line theory is in reference_lines.py.
"""

import json
import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from reference_lines import (
    EPSILON_0,
    LIGHT_SPEED,
    MU_0,
    Array,
    Line,
    Probe,
    ohms,
    random_frames,
    times_zc,
    turntable_squares,
    wave_towards,
)

Cdf = Callable[[Array], Array]
# A case's values by output and column. None marks a value that this script does not cover.
Outputs = dict[str, dict[str, Any]]


# Laws of probability, each given by its cdf

LOGS = np.linspace(-25, 4, 20_001)


def mean_of_exponentials(count: int) -> Cdf:
    """The Erlang law with mean 1, as a sum of Poisson terms."""

    def cdf(x: Array) -> Array:
        log = np.log(count * x)
        return np.array(1 - sum(np.exp(n * log - count * x - math.lgamma(n + 1)) for n in range(count)))

    return cdf


EXPONENTIAL = mean_of_exponentials(1)


def root_of(cdf: Cdf) -> Cdf:
    return lambda x: cdf(x**2)


def largest_of(cdf: Cdf, count: int) -> Cdf:
    return lambda x: cdf(x) ** count


def smallest_of(cdf: Cdf, count: int) -> Cdf:
    return lambda x: 1 - (1 - cdf(x)) ** count


def ratio_of(numerator: Cdf, denominator: Cdf) -> Cdf:
    """The average of numerator(x y) over the independent denominator y, in narrow bins of ln y."""
    probabilities = np.diff(denominator(np.exp(LOGS)))
    middles = np.exp((LOGS[1:] + LOGS[:-1]) / 2)
    return lambda x: numerator(np.outer(x, middles)) @ probabilities


def expectation(cdf: Cdf) -> float:
    """The integral of 1 - cdf, by the trapezoidal rule over ln x."""
    x = np.exp(LOGS)
    return float(((1 - cdf(x)) * x).sum() * (LOGS[1] - LOGS[0]))


def percentiles(cdf: Cdf, percents: list[int]) -> Array:
    """By bisection of ln x."""
    logs = np.zeros(len(percents))
    for step in 10 / 2 ** np.arange(40):
        logs += np.where(cdf(np.exp(logs)) < np.array(percents) / 100, step, -step)
    return np.exp(logs)


def decibels(square: Any) -> Any:
    return 10 * np.log10(square)


def by_column(rows: list[Outputs]) -> Outputs:
    """Joins the outputs of single rows into those of a table."""
    return {
        output: {column: [row[output][column] for row in rows] for column in columns}
        for output, columns in rows[0].items()
    }


def named(prefix: str, percents: list[int], values: Array) -> dict[str, float]:
    return {f"{prefix}{percent}": value for percent, value in zip(percents, values, strict=True)}


# The scenarios

FREQUENCIES = [1e6, 30e6, 90e6, 210e6, 470e6, 990e6]
POSITIONS = [1, 12, 36, 120, 360, 1000]
BENCH_WIRE = Line(1, length=1.5, height=0.032, radius=0.00113, near=ohms(50), far=ohms(50))


def coupling_row(line: Line, frequency: float) -> Outputs:
    """One wave and the worst case at 10 V/m, and a chamber at 60 V/m, at both ends and at 30 % of the length."""
    row: Outputs = {}
    places: dict[str, str | float] = {"near": "near", "far": "far", "inside": 0.3 * line.length}
    for name, place in places.items():
        for quantity in ["voltage", "current"]:
            probe = Probe(line, frequency, quantity, place)
            phasor = 10 * probe.response(*wave_towards(60, 150, 30))
            row[f"wave_{quantity}_{name}"] = {"value": abs(phasor), "real": phasor.real, "imag": phasor.imag}
            row[f"worst_{quantity}_{name}"] = {"value": 10 * math.sqrt(probe.supremum())}
            row[f"chamber_{quantity}_{name}"] = {"rms": 60 * probe.chamber_rms()}
    return row


def coupling_cases() -> Iterator[tuple[str, Outputs]]:
    def network(omega: float, zc: complex) -> complex:
        return 1j * omega * 20e-9 + 1 / (1 / 1000 + 1j * omega * 10e-12)

    from_dc = [50, 20e3, 3e6, 75e6, 300e6, 900e6]
    copper = 5.8e7
    pair = Line(2, 2, 0.002, 0.0003, times_zc(1), ohms(10_000), copper, velocity_factor=0.7, loss_tangent=0.02)
    for name, line, frequencies in [
        ("core/wire_over_ground", BENCH_WIRE, FREQUENCIES),
        ("core/two_wire", Line(2, 0.8, 0.01, 0.0005, ohms(1800), ohms(110)), FREQUENCIES),
        ("core/open_and_matched", Line(2, 2.1, 0.02, 0.001, ohms(None), times_zc(1)), FREQUENCIES),
        ("core/finite_height", Line(1, 1.1, 0.04, 0.001, ohms(0), ohms(600), finite_height=True), FREQUENCIES),
        ("cables/lossy_wire", Line(1, 3, 0.05, 0.0004, ohms(0), ohms(2), copper), from_dc),
        ("cables/insulated_pair", pair, from_dc),
        ("cables/reactive_loads", Line(1, 1.2, 0.03, 0.001, ohms(50 + 25j), network), from_dc[2:]),
    ]:
        yield name, by_column([coupling_row(line, frequency) for frequency in frequencies])


def grid_case() -> Outputs:
    # The frame is (x, y, z) = (up, -left, along).
    elevation, azimuth = np.radians([35, 70])
    up = np.array([1, 0, 0])
    heading = np.array([0, -np.sin(azimuth), np.cos(azimuth)])
    direction = heading * np.cos(elevation) - up * np.sin(elevation)
    fields = {"vertical": up * np.cos(elevation) + heading * np.sin(elevation), "horizontal": np.cross(up, heading)}
    rows = []
    for length in [0.5, 1.5]:
        for load in [10, 100, 1000]:
            for frequency in [80e6 * 1.01**step for step in range(10)] + [88e6]:
                probe = Probe(Line(1, length, 0.02, 0.001, ohms(50), ohms(load)), frequency, "voltage", "far")
                axes = {"length": length, "load": load, "frequency": frequency}
                row: Outputs = {}
                for name, field in fields.items():
                    phasor = probe.response(direction, field)
                    row[name] = axes | {"value": abs(phasor), "phase": np.angle(phasor, deg=True)}
                rows.append(row)
    return by_column(rows)


def limits_row(wavelengths: float) -> Outputs:
    """Between two shorts. On the resonance the line has no solution, and the stored values are conventions."""
    radius = 0.01 / math.cosh(300 * math.pi / (MU_0 * LIGHT_SPEED))
    line = Line(2, wavelengths * LIGHT_SPEED / 100e6, 0.01, radius, ohms(0), ohms(0))
    row: Outputs = {}
    for quantity, unit in [("current", 0.01 / 300), ("voltage", 0.01)]:
        probe = Probe(line, 100e6, quantity, "near")
        is_resonant = wavelengths == 0.5
        row[f"mean_{quantity}"] = {"mean": None if is_resonant else probe.mean_square() / unit**2}
        row[f"worst_{quantity}"] = {"value": None if is_resonant else probe.supremum() / unit**2}
    return row


def chamber_cases() -> Iterator[tuple[str, Outputs]]:
    """The bench wire in a chamber of 60 V/m with 36 positions."""
    per_field = np.array([Probe(BENCH_WIRE, frequency, "voltage", "near").chamber_rms() for frequency in FREQUENCIES])
    rms = 60 * per_field
    rayleigh = root_of(EXPONENTIAL)
    mean = expectation(rayleigh)
    largest = largest_of(rayleigh, 36)
    smallest = smallest_of(rayleigh, 36)
    magnitudes = {
        "mean": mean,
        "std": math.sqrt(1 - mean**2),
        "p95": percentiles(rayleigh, [95]),
        "max": expectation(largest),
        "min": expectation(smallest),
        "max_p5": percentiles(largest, [5]),
        "min_p50": percentiles(smallest, [50]),
    }
    squares = {
        "mean": 1,
        "std": 1,
        "max": expectation(largest_of(EXPONENTIAL, 36)),
        "min": expectation(smallest_of(EXPONENTIAL, 36)),
        "mean_p5": percentiles(mean_of_exponentials(36), [5]),
    }
    calibrated_field = 60 * math.sqrt(3) / expectation(largest)
    fed_field = np.sqrt(5000 * 10**0.5 / (2 * math.pi * np.array(FREQUENCIES) * EPSILON_0 * 180))
    statistics: Outputs = {
        "magnitude": {column: rms * factor for column, factor in magnitudes.items()},
        "square": {column: rms**2 * factor for column, factor in squares.items()},
        "power": {"mean": decibels(rms**2 / 50 / 1e-3)},
        "level": {"rms": decibels((calibrated_field * per_field / 1e-6) ** 2)},
        "fed": {"rms": fed_field * per_field},
        "failure": {"failure_probability": 1 - largest(1.2 / rms)},
    }
    yield "core/chamber_statistics", statistics
    laws = {"rms": rms, "mean": rms * mean, "p50": rms * percentiles(rayleigh, [50])}
    yield "core/monte_carlo", {"travelling": laws, "standing": laws, "redrawn": laws}
    yield "review/limit_kept", {"induced": {"rms": rms}}
    yield "review/limit_exceeded", {"induced": {"rms": rms}}


def input_cases() -> Iterator[tuple[str, Outputs]]:
    """One scenario in several spellings and encodings."""
    line = replace(BENCH_WIRE, radius=math.sqrt(4e-6 / math.pi), far=ohms(1000))
    rms = [10 * Probe(line, frequency, "voltage", "near").chamber_rms() for frequency in [200e6, 1e9]]
    for name in ["clean", "bom_crlf", "decimal_comma", "symbols", "windows_1252"]:
        yield f"input/{name}", {"induced": {"rms": rms}}


def field_row(positions: int) -> Outputs:
    row: Outputs = {}
    for name, components in [("component", 1), ("total", 3)]:
        square = mean_of_exponentials(components)
        mean_square = 60**2 * components / 3
        for output, cdf, unit in [
            (name, root_of(square), math.sqrt(mean_square)),
            (f"{name}_squared", square, mean_square),
        ]:
            mean = expectation(cdf)
            largest = expectation(largest_of(cdf, positions))
            smallest = expectation(smallest_of(cdf, positions))
            ratios = {
                "max_to_mean": largest / mean,
                "mean_to_min": mean / smallest,
                "stirring_ratio": largest / smallest,
            }
            row[output] = {"mean": unit * mean, "max": unit * largest} | ratios
    return row


def uncertainty_row(positions: int) -> Outputs:
    percents = [5, 25, 50, 75, 95]
    z = largest_of(EXPONENTIAL, positions)
    q = mean_of_exponentials(positions)
    laws = {"z": z, "q": q, "w": ratio_of(z, z), "t": ratio_of(z, q)}
    values = {name: percentiles(cdf, percents) for name, cdf in laws.items()}
    values["t_hat"] = values["t"] / expectation(z)
    return {name: named("p", percents, decibels(value)) for name, value in values.items()}


def comparison_row(line: Line, threshold: float) -> Outputs:
    """Simulated turntable tests against simulated chamber tests of 12 positions."""
    count = 100_000
    rng = np.random.default_rng(2012)
    frames = random_frames(rng, count)
    probe = Probe(line, 300e6, "current", "near")
    supremum = probe.supremum()
    hall = turntable_squares(probe, frames, directions=4, planes=1)
    thorough = turntable_squares(probe, frames, directions=8, planes=3)
    # The wave's squared field equals that of one of the chamber's three components.
    chamber = 3 * probe.chamber_rms() ** 2

    def spread(squares: Array, prefix: str = "p") -> dict[str, float]:
        return named(prefix, [5, 50, 95], decibels(np.percentile(squares, [5, 50, 95])))

    row: Outputs = {
        "directivity": {"value": supremum / probe.mean_square()},
        "one_plane": spread(hall / 1e-12),
        "three_planes": spread(thorough / 1e-12),
        "failure": {"failure_probability": np.mean(hall > threshold**2)},
        "loss": spread(hall / supremum, "loss_p"),
        "against_supremum": {"p50": decibels(chamber / supremum)},
    }
    response, field = rng.exponential(size=(2, 12, count))
    expected_maximum = expectation(largest_of(EXPONENTIAL, 12))
    for reference, scatter in [
        ("ideal", 1),
        ("maximum", response.max(axis=0) / field.max(axis=0)),
        ("mean", response.max(axis=0) / (expected_maximum * field.mean(axis=0))),
    ]:
        factors = chamber * scatter / hall
        row[f"factor_{reference}"] = spread(factors)
        row[f"harsher_{reference}"] = {"chamber_harsher": np.mean(factors > 1)}
    return row


def comparison_cases() -> Iterator[tuple[str, Outputs]]:
    lengths = [wavelengths * LIGHT_SPEED / 300e6 for wavelengths in [0.05, 0.3, 0.5, 0.75, 1, 2.125]]
    for name, wires, near, far, threshold in [
        ("two_wire", 2, 1, 2, 4.951e-5),
        ("wire_over_ground", 1, 4, 0.25, 6.252e-5),
    ]:
        lines = [Line(wires, length, 0.01, 0.001, times_zc(near), times_zc(far)) for length in lengths]
        yield f"dissertation/comparison_{name}", by_column([comparison_row(line, threshold) for line in lines])


def all_cases() -> Iterator[tuple[str, Outputs]]:
    yield from coupling_cases()
    yield "core/grid", grid_case()
    yield "core/limits", by_column([limits_row(wavelengths) for wavelengths in [1.3e-7, 0.25, 0.5]])
    yield from chamber_cases()
    yield from input_cases()
    yield "dissertation/field", by_column([field_row(positions) for positions in POSITIONS])
    yield "dissertation/uncertainty", by_column([uncertainty_row(positions) for positions in POSITIONS])
    yield from comparison_cases()


def stored_columns() -> Iterator[tuple[str, str, str, dict[str, Any]]]:
    """The case, output, name and table of every stored column, so that none can be added without its reference."""
    for folder in ["core", "cables", "dissertation", "input", "review"]:
        for path in sorted((Path(__file__).parent / "cases" / folder).glob("*.json")):
            for output, table in json.loads(path.read_text()).get("outputs", {}).items():
                for column in table["columns"]:
                    yield f"{folder}/{path.stem}", output, column, table


def main() -> int:
    cases = dict(all_cases())
    passed = failed = uncovered = 0
    for case, output, column, table in stored_columns():
        values = cases.get(case, {}).get(output, {}).get(column)
        if values is None:
            print(f"{case}: this script has no reference for {output}.{column}")
            failed += 1
            continue
        for row, (value, stored) in enumerate(zip(values, table["columns"][column], strict=True), start=1):
            if value is None:
                uncovered += 1
            elif abs(value - stored) <= table["atol"] + table["rtol"] * abs(stored):
                passed += 1
            else:
                print(f"{case}: {output}.{column} in row {row} is {value}, but {stored} is stored")
                failed += 1
    print(f"references: {passed} passed, {failed} failed, {uncovered} not covered")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
