#!/usr/bin/env python3
"""run.py [PART...]: build emcouple and measure all that docs/performance.md states. Linux only.

Parts: ratios, size, cores, wave, full-wave, harness, lays, gallery, table, watch.
The ratios need numpy, numba and nec2c.
"""

import math
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).resolve().parent
BINARY = HERE.parent / "target/release/emcouple"


class Run(NamedTuple):
    seconds: float
    megabytes: float
    page_megabytes: float
    last_column_mean: float


def job(name: str, *edits: tuple[str, str]) -> str:
    text = (HERE / f"{name}.yaml").read_text()
    for old, new in edits:
        assert old in text, old
        text = text.replace(old, new)
    return text


def timed(*arguments: str | Path) -> tuple[float, float]:
    """The seconds and the peak megabytes of the whole process."""
    start = time.perf_counter()
    process = subprocess.Popen([BINARY, "--quiet", *arguments], stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, arguments
    return time.perf_counter() - start, usage.ru_maxrss / 1e3


def measure(scenario: str, *flags: str, repeats: int = 5) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "s.yaml").write_text(scenario)
        runs = [timed("run", f"{folder}/s.yaml", "--out", f"{folder}/{n}", *flags) for n in range(repeats)]
        with open(f"{folder}/0/s/result.csv") as table:
            next(table)
            mean = statistics.fmean(float(row.rsplit(",", 1)[1]) for row in table)
        page = Path(folder, "0/s/index.html").stat().st_size / 1e6
    return Run(statistics.median(run[0] for run in runs), max(run[1] for run in runs), page, mean)


def ratios() -> None:
    scenarios = {
        "monte-carlo": job("monte-carlo"),
        "logarithmic": job("monte-carlo", ("step: 1 MHz", "points: 801, scale: log")),
        "finite-height": job("monte-carlo", ("far: 50 ohm", "far: 50 ohm, model: finite_height")),
        "lossy": job("monte-carlo", ("far: 50 ohm", "far: 50 ohm, loss_tangent: 0.01")),
        "redraw": job("monte-carlo", ("seed: 1", "seed: 1, redraw: true")),
        **{name: job(name) for name in ["turntable", "grid", "full-wave", "bundle"]},
    }
    for name, scenario in scenarios.items():
        ours = measure(scenario, repeats=1 if name == "redraw" else 5)
        seconds, mean = map(float, subprocess.check_output([sys.executable, HERE / "baseline.py", name]).split())
        assert abs(ours.last_column_mean / mean - 1) < 0.05, f"{name}: the answers differ"
        print(
            f"{name}: {seconds / ours.seconds:.1f}x, {ours.seconds:.3f} s against {seconds:.2f} s, {ours.megabytes:.0f} MB"
        )


def size() -> None:
    edits = {
        "grid": ("points: 50", "points: 500"),
        "monte-carlo": ("positions: 1000", "positions: 10000"),
        "turntable": ("orientations: 10000", "orientations: 100000"),
    }
    for name, edit in edits.items():
        small, large = measure(job(name)), measure(job(name, edit), repeats=3)
        print(
            f"{name} at ten times the size: {large.seconds:.2f} s, {large.seconds / small.seconds:.1f}x the time,",
            end=" ",
        )
        print(f"{large.megabytes:.0f} MB, a page of {large.page_megabytes:.2f} MB")


def cores() -> None:
    edits = {"monte-carlo": ("positions: 1000", "positions: 10000"), "turntable": ("s: 10000", "s: 100000")}
    for name, edit in edits.items():
        speedups = []
        for scenario in [job(name), job(name, edit)]:
            # Taken in turns, since a shared machine's speed drifts.
            pairs = [[measure(scenario, "--threads", n, repeats=1).seconds for n in "12"] for _ in range(9)]
            speedups.append(f"{statistics.median(one / two for one, two in pairs):.2f}x")
        print(f"{name} on two cores: {speedups[0]} one core, and {speedups[1]} at ten times the size")


def wave() -> None:
    """What 9 million more waves add to a run on one core."""
    few, many = (job("monte-carlo", ("waves: 1000", f"waves: {count}")) for count in [1000, 10000])
    seconds = measure(many, "--threads", "1").seconds - measure(few, "--threads", "1").seconds
    print(f"a wave, for all 801 frequencies: {seconds / 9e6 * 1e9:.0f} ns of one core")


def full_wave() -> None:
    wave = "type: plane_wave, field: 1 V/m, elevation: 30 deg, azimuth: 0, polarization: vertical"
    chamber = job("full-wave", (wave, "type: reverberation, field: 1 V/m, stirrer_positions: 36"), ("[value]", "[rms]"))
    print(
        f"full wave: a chamber sweep takes {measure(chamber).seconds / measure(job('full-wave')).seconds:.2f}x a plane wave's"
    )


def branched_harness(stretches: int) -> str:
    """50 wires on a winding route. They leave it one after the other in its second half, so the cross-sections differ."""
    points = [f"p{n}: [{0.2 * n:.1f} m, {0.15 * math.sin(0.9 * n):.3f} m]" for n in range(stretches + 1)]
    wires = []
    for n in range(50):
        last_point = stretches - n % 10 * stretches // 20
        route = ", ".join(f"p{point}" for point in range(last_point + 1))
        coat = "{thickness: 0.35 mm, permittivity: 3.2, loss_tangent: 0.02}"
        wires.append(f"w{n}: {{radius: 0.4 mm, insulation: {coat}, near: {50 + n} ohm, far: 1 kohm, route: [{route}]}}")
    return f"""version: 1
frequency: {{from: 5 MHz, to: 900 MHz, points: 200}}
lines:
  loom: {{type: bundle, height: 50 mm, conductivity: copper, points: {{{", ".join(points)}}}, wires: {{{", ".join(wires)}}}}}
environments:
  chamber: {{type: reverberation, field: 60 V/m, stirrer_positions: 36}}
outputs:
  result: {{type: coupling, line: loom, environment: chamber, quantity: voltage, at: [near, far], wire: all, values: [rms]}}
"""


def harness() -> None:
    for stretches in [20, 40]:
        run = measure(branched_harness(stretches), repeats=1)
        print(f"50 wires on {stretches} stretches: {run.seconds:.1f} s, {run.megabytes:.0f} MB")


def lays() -> None:
    for count in [100, 1000]:
        run = measure(job("lays", ("count: 1000", f"count: {count}")), repeats=1)
        print(f"{count} lays: {run.seconds:.1f} s, {run.megabytes:.0f} MB")


def gallery() -> None:
    for path in ["dissertation", "practical/bent-harness.yaml"]:
        with tempfile.TemporaryDirectory() as out:
            print(f"scenarios/{path}: {timed('run', HERE.parent / 'scenarios' / path, '--out', out)[0]:.2f} s")


def table() -> None:
    with tempfile.TemporaryDirectory() as folder:
        with open(f"{folder}/z.csv", "w", newline="\r\n") as file:
            file.write("f [Hz];R [ohm];X [ohm]\n")
            file.writelines(f"{100_000_000 + 250 * n};50,{n:07};-1,{n:06}\n" for n in range(3_130_000))
        Path(folder, "s.yaml").write_text(
            job("monte-carlo", ("far: 50 ohm", "far: {table: z.csv}"), ("1 GHz", "800 MHz"))
        )
        seconds, megabytes = timed("check", f"{folder}/s.yaml")
        print(f"a table of {os.path.getsize(f'{folder}/z.csv') / 1e6:.0f} MB: {seconds:.2f} s, {megabytes:.0f} MB")


def watch() -> None:
    """Every save changes the wire's height, so every output is computed again."""
    original = (HERE.parent / "scenarios/chamber-wire.yaml").read_text()
    with tempfile.TemporaryDirectory() as folder:
        scenario, seconds, megabytes = Path(folder, "s.yaml"), [], []
        scenario.write_text(original)
        command: list[str | Path] = [BINARY, "watch", scenario, "--out", f"{folder}/out", "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            assert process.stdout
            builds = (line for line in process.stdout if "outputs computed" in line)
            next(builds)
            for save in range(1, 1001):
                start = time.perf_counter()
                scenario.with_suffix(".tmp").write_text(original.replace("height: 32 mm", f"height: 32.{save:04} mm"))
                scenario.with_suffix(".tmp").replace(scenario)
                assert "3 of 3" in next(builds)
                seconds.append(time.perf_counter() - start)
                status = Path(f"/proc/{process.pid}/status").read_text()
                megabytes.append(int(re.findall(r"VmRSS:\s+(\d+)", status)[0]) / 1e3)
            process.terminate()
    median, slow = statistics.median(seconds), statistics.quantiles(seconds, n=20)[-1]
    print(f"watch: {1e3 * median:.0f} ms from save to report, 95 % within {1e3 * slow:.0f} ms;", end=" ")
    print(", ".join(f"{statistics.median(megabytes[n - 100 : n]):.0f} MB by save {n}" for n in [100, 500, 1000]))


PARTS: dict[str, Callable[[], None]] = {
    part.__name__.replace("_", "-"): part
    for part in [ratios, size, cores, wave, full_wave, harness, lays, gallery, table, watch]
}

if __name__ == "__main__":
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=HERE, check=True)
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
