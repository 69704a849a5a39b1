#!/usr/bin/env python3
"""run.py [PART...]: build emcouple and measure all that docs/performance.md states. Linux only.

Parts: ratios, size, cores, wave, full-wave, bench-harness, harness, review, pulses, gallery, table, watch,
estimates.
The ratios need numpy, numba, nec2c and ngspice.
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
    assert os.waitstatus_to_exitcode(status) in (0, 1), arguments  # 1 is an exceeded limit
    return time.perf_counter() - start, usage.ru_maxrss / 1e3


def measure(scenario: str, *flags: str, repeats: int = 5) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "s.yaml").write_text(scenario)
        runs = [timed("run", f"{folder}/s.yaml", "--out", f"{folder}/{n}", *flags) for n in range(repeats)]
        with open(f"{folder}/0/s/result.csv") as table:
            next(table)
            mean = statistics.fmean(float(row.rsplit(",", 1)[-1]) for row in table)
        page = Path(folder, "0/s/index.html").stat().st_size / 1e6
    return Run(statistics.median(run[0] for run in runs), max(run[1] for run in runs), page, mean)


def ratios() -> None:
    scenarios = {
        "monte-carlo": job("monte-carlo"),
        "logarithmic": job("monte-carlo", ("step: 1 MHz", "points: 801, scale: log")),
        "finite-height": job("monte-carlo", ("far: 50 ohm", "far: 50 ohm, model: finite_height")),
        "lossy": job("monte-carlo", ("far: 50 ohm", "far: 50 ohm, loss_tangent: 0.01")),
        "redraw": job("monte-carlo", ("seed: 1", "seed: 1, redraw: true")),
        **{name: job(name) for name in ["turntable", "grid", "full-wave", "harness", "bundle", "transient"]},
    }
    for name, scenario in scenarios.items():
        ours = measure(scenario, repeats=3 if name == "redraw" else 5)
        seconds, mean = map(float, subprocess.check_output([sys.executable, HERE / "baseline.py", name]).split())
        assert abs(ours.last_column_mean / mean - 1) < 0.05, f"{name}: the answers differ"
        print(
            f"{name}: {seconds / ours.seconds:.1f}x, {ours.seconds:.3f} s against {seconds:.2f} s, {ours.megabytes:.0f} MB"
        )


def size() -> None:
    """Each job as it is, and at ten times the size."""
    edits = {
        "monte-carlo": ("positions: 1000", "positions: 10000"),
        "turntable": ("orientations: 10000", "orientations: 100000"),
        "grid": ("points: 50", "points: 500"),
        "full-wave": ("step: 2 MHz", "step: 0.2 MHz"),
        "bundle": ("points: 2000", "points: 20000"),
        "transient": ("points: 20", "points: 200"),
        "rectification": ("points: 100", "points: 1000"),
        "lays": ("count: 100", "count: 1000"),
    }
    for name, edit in edits.items():
        small, large = measure(job(name), repeats=3), measure(job(name, edit), repeats=1 if name == "lays" else 3)
        print(f"{name}: {small.seconds:.2f} s, and {large.seconds:.2f} s at ten times the size:", end=" ")
        print(
            f"{large.seconds / small.seconds:.1f}x, {large.megabytes:.0f} MB, a page of {large.page_megabytes:.2f} MB"
        )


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
    longest = measure(
        job("full-wave", ("length: 1.5 m", "length: 44 m"), ("{from: 200 MHz, to: 1 GHz, step: 2 MHz}", "1 GHz")),
        repeats=1,
    )
    print(f"full wave: 44 m at 1 GHz take {longest.seconds:.1f} s and {longest.megabytes:.0f} MB")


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


def bench_harness() -> None:
    for count in [12, 24]:
        wires = "".join(
            f"\n      w{n}: {{<<: *wire, near: {{parallel: [{100 * n} ohm, {10 * n} pF]}}}}" for n in range(1, count)
        )
        run = measure(job("bench-harness", ("\nenvironments", f"{wires}\nenvironments")), repeats=3)
        print(f"{count} wires in full wave: {run.seconds:.2f} s, {run.megabytes:.0f} MB")


def harness() -> None:
    for stretches in [20, 40]:
        run = measure(branched_harness(stretches), repeats=1)
        print(f"50 wires on {stretches} stretches: {run.seconds:.1f} s, {run.megabytes:.0f} MB")


def review() -> None:
    whole = job("ecu/review", ("ecu.yaml", str(HERE / "ecu/ecu.yaml")))
    for name, text in [("its first output", whole[: whole.index("  sens:")]), ("all six", whole)]:
        run = measure(text.replace("  pins:", "  result:"))
        print(f"a review, {name}: {run.seconds:.2f} s, {run.megabytes:.0f} MB")


def pulses() -> None:
    """One long burst, and one with ten times its steps."""
    for microseconds in [40, 400]:
        edits = [
            ("{from: 1 m, to: 10.5 m, points: 20}", "3 m"),
            ("{from: 20 V, to: 200 V, points: 10}", "20 V"),
            (
                "trapezoid: {rise: 5 ns, hold: 100 ns, fall: 5 ns}",
                f"burst: {{frequency: 10 MHz, duration: {microseconds} us}}",
            ),
            ("{to: 400 ns, step: 0.1 ns}", f"{{to: {microseconds} us}}"),
        ]
        run = measure(job("transient", *edits), repeats=3)
        print(f"a burst of {microseconds} us: {run.seconds:.2f} s, {run.megabytes:.0f} MB")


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


def estimates() -> None:
    subprocess.run([sys.executable, HERE / "estimates.py", BINARY], check=True)


PARTS: dict[str, Callable[[], None]] = {
    part.__name__.replace("_", "-"): part
    for part in [
        ratios,
        size,
        cores,
        wave,
        full_wave,
        bench_harness,
        harness,
        review,
        pulses,
        gallery,
        table,
        watch,
        estimates,
    ]
}

if __name__ == "__main__":
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=HERE, check=True)
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
