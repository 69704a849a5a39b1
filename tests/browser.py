#!/usr/bin/env python3
"""browser.py BINARY: the report's script and watch mode in headless Chromium. Needs chromium and chromedriver."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import unittest
import urllib.request
from collections.abc import Callable
from pathlib import Path
from typing import Any

SCENARIO = """version: 1
title: <script>document.title = 'hacked'</script>
parameters: {length: [1 m, 2 m]}
frequency: {from: 200 MHz, to: 1 GHz, step: 10 MHz}
lines:
  wire: {type: wire_over_ground, length: $length, height: 32 mm, area: 4 mm^2, near: 50 ohm, far: 50 ohm}
environments:
  chamber: {type: reverberation, field: 60 V/m, stirrer_positions: 36}
outputs:
  out: {type: coupling, line: wire, environment: chamber, quantity: voltage, at: near, values: [rms]}
"""
HARNESS = """version: 1
frequency: [1 MHz, 10 MHz]
lines:
  loom:
    type: bundle
    height: 25 mm
    points: {control_unit: [0, 0], fork: [70 cm, 0], sensor: [1.1 m, 35 cm]}
    route: [control_unit, fork, sensor]
    wires:
      sensor_signal:
        area: 0.35 mm^2
        insulation: {thickness: 0.3 mm, permittivity: 3.2, loss_tangent: 0.02}
        near: {parallel: [10 kohm, 22 pF]}
        far: {series: [1 ohm, 20 nH]}
environments:
  hall: {type: worst_case, field: 10 V/m, modulation: {pulse: 577 us, period: 4.6 ms}}
outputs:
  out: {type: coupling, line: loom, environment: hall, quantity: voltage, at: near, values: [value], unit: dBuV}
"""
FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
FLAGS += ["--disable-component-update", "--disable-sync", "--window-size=1100,700"]
# Chromium does not start as root with its sandbox.
FLAGS += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
# WebDriver's codes for these keys.
TAB, ENTER = "\ue004", "\ue007"
VISIBLE_CURVES = "return document.querySelectorAll('.series:not(.off)').length"


class Browser(unittest.TestCase):
    binary = ""

    def start(self, command: list[str], announcement: str) -> str:
        """Starts a server, and gives the port that it announces."""
        process = subprocess.Popen(
            command, cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        )
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        assert process.stdout
        return next(found[1] for line in process.stdout if (found := re.search(announcement, line)))

    def call(self, path: str, body: object = None, method: str = "POST") -> Any:
        request = urllib.request.Request(self.driver + path, json.dumps(body or {}).encode(), method=method)
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=60) as response:
            return json.load(response)["value"]

    def script(self, source: str) -> Any:
        return self.call("/execute/sync", {"script": source, "args": []})

    def eventually(self, holds: Callable[[], object]) -> None:
        deadline = time.monotonic() + 20
        while not holds():
            self.assertLess(time.monotonic(), deadline, "it never came about")
            time.sleep(0.05)

    def point_at(self, selector: str, click: bool = False) -> None:
        element = self.script(f"const e = document.querySelector('{selector}'); e.scrollIntoView(); return e")
        actions = [{"type": "pointerMove", "origin": element, "x": 0, "y": 0}]
        actions += [{"type": kind, "button": 0} for kind in ["pointerDown", "pointerUp"] if click]
        self.call("/actions", {"actions": [{"type": "pointer", "id": "mouse", "actions": actions}]})

    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.scenario = self.folder / "s.yaml"
        self.scenario.write_text(SCENARIO)
        port = self.start(["chromedriver", "--port=0"], r"successfully on port (\d+)")
        self.driver = f"http://127.0.0.1:{port}/session"
        options = {"goog:chromeOptions": {"binary": shutil.which("chromium"), "args": FLAGS}}
        self.driver += "/" + self.call("", {"capabilities": {"alwaysMatch": options}})["sessionId"]
        self.addCleanup(self.call, "", method="DELETE")

    def test_a_report_can_be_explored_and_its_title_stays_text(self) -> None:
        self.show(SCENARIO)
        self.assertTrue(self.script("return document.title").startswith("<script>"))

        self.point_at(".curves")
        readout = self.script("return document.querySelector('.readout').innerText")
        shown = re.match(r"(\d+) MHz\s+length = 1 m: ([\d.]+) mV", readout)
        assert shown, readout
        table = (self.folder / "reports/s/out.csv").read_text()
        row = next(line for line in table.splitlines() if line.startswith(f"1,{shown[1]}000000,"))
        self.assertAlmostEqual(float(shown[2]), 1000 * float(row.split(",")[2]), delta=0.05)

        for remaining in [1, 2]:
            self.point_at(".entry", click=True)
            self.assertEqual(self.script(VISIBLE_CURVES), remaining)
        self.script("const s = document.querySelector('select'); s.selectedIndex = 2; s.onchange()")
        self.assertEqual(
            self.script("return [...document.querySelectorAll('.series')].map(e => e.matches('.off'))"), [True, False]
        )

    def show(self, scenario: str) -> None:
        self.scenario.write_text(scenario)
        subprocess.run([self.binary, "run", "--quiet", "s.yaml"], cwd=self.folder, check=True)
        self.call("/url", {"url": (self.folder / "reports/s/index.html").as_uri()})

    def boxes(self, selector: str) -> Any:
        return self.script(f"return [...document.querySelectorAll('{selector}')].map(it => it.getBoundingClientRect())")

    def emulate(self, command: str, **settings: object) -> None:
        self.call("/goog/cdp/execute", {"cmd": f"Emulation.{command}", "params": settings})

    def test_a_hidden_curve_takes_its_ring_and_a_chosen_panel_grows(self) -> None:
        self.show(SCENARIO)
        self.script("document.querySelectorAll('.entry').forEach(entry => entry.onclick())")
        self.assertEqual(self.script("return getComputedStyle(document.querySelector('g.peak')).display"), "none")

        self.show(SCENARIO.replace("[rms]", "[rms], chart: {panels: length}").replace("2 m]", "2 m, 3 m]"))
        sizes = "return ['.curves', '.x-labels text'].map(it => document.querySelector(it).getBoundingClientRect())"
        curves, label = self.script(sizes)
        self.script("const s = document.querySelector('select'); s.selectedIndex = 1; s.onchange()")
        grown_curves, grown_label = self.script(sizes)
        self.assertGreater(grown_curves["width"], 3 * curves["width"])
        self.assertAlmostEqual(grown_label["height"], label["height"], delta=1)

    def press(self, key: str) -> None:
        actions = [{"type": kind, "value": key} for kind in ["keyDown", "keyUp"]]
        self.call("/actions", {"actions": [{"type": "key", "id": "keyboard", "actions": actions}]})

    def test_tab_reaches_every_control_of_a_report_and_keys_work_a_legend(self) -> None:
        second = SCENARIO.splitlines()[-1].replace("out:", "other:").replace("near", "far")
        self.show(f"{SCENARIO}{second}\n")
        count = self.script(
            "window.unreached = new Set([...document.querySelectorAll('a[href], select, summary, [tabindex]')]"
            ".filter(it => it.checkVisibility() && it.tabIndex >= 0));"
            "addEventListener('focusin', event => unreached.delete(event.target));"
            "return unreached.size"
        )
        self.assertEqual(self.script("return [...unreached].filter(it => it.matches('.entry')).length"), 4)
        # A box that scrolls is a stop too.
        for _ in range(count + 10):
            self.press(TAB)
        self.assertEqual(self.script("return [...unreached].map(it => it.outerHTML)"), [])

        scrolled = self.script("document.querySelector('.entry').focus(); return scrollY")
        for key, remaining in [(ENTER, 3), (" ", 4)]:
            self.press(key)
            self.assertEqual((self.script(VISIBLE_CURVES), self.script("return scrollY")), (remaining, scrolled))

    def test_a_heat_map_shows_the_value_of_the_cell_under_the_pointer(self) -> None:
        self.show(SCENARIO.replace("[rms]", "[rms], chart: {y: length}").replace("2 m]", "2 m, 3 m]"))
        self.point_at(".panel")
        readout = self.script("return document.querySelector('.readout').innerText")
        shown = re.match(r"(\d+) MHz, 2 m\s+Voltage, rms: ([\d.]+) mV", readout)
        assert shown, readout
        table = (self.folder / "reports/s/out.csv").read_text()
        row = next(line for line in table.splitlines() if line.startswith(f"2,{shown[1]}000000,"))
        self.assertAlmostEqual(float(shown[2]), 1000 * float(row.split(",")[2]), delta=0.05)

    def test_a_dark_phone_shows_the_whole_report_in_legible_text(self) -> None:
        self.emulate("setDeviceMetricsOverride", width=360, height=700, deviceScaleFactor=1, mobile=False)
        self.emulate("setEmulatedMedia", features=[{"name": "prefers-color-scheme", "value": "dark"}])
        self.show(SCENARIO.replace("[rms]", "[rms], limit: {upper: 9 V}"))
        edges = "[...document.querySelectorAll('.verdict *, .panel text')].map(it => it.getBoundingClientRect().right)"
        self.assertLessEqual(self.script(f"return Math.max(...{edges})"), 360)
        label = "document.querySelector('.x-labels text')"
        self.assertGreater(self.script(f"return {label}.getBoundingClientRect().height"), 11)
        self.assertEqual(self.script(f"return getComputedStyle({label}).fill"), "rgb(163, 171, 180)")

    def test_a_phone_cuts_off_no_caption_and_keeps_a_route_legible(self) -> None:
        self.emulate("setDeviceMetricsOverride", width=360, height=700, deviceScaleFactor=1, mobile=False)
        self.show(HARNESS)
        self.script("document.querySelector('.setup').open = true")
        self.assertGreaterEqual(self.boxes(".panel text[transform]")[0]["top"], self.boxes(".panel")[0]["top"] - 0.5)
        self.assertGreater(min(box["height"] for box in self.boxes(".bundle > .picture text") if box["height"]), 10)
        self.assertRegex(
            self.script("return document.querySelector('p.peak').innerText"), "\\d\u00a0dBµV at \\d+\u00a0MHz"
        )

    def test_paper_has_room_for_every_column_of_a_harness(self) -> None:
        # This is the width of A4 between its margins.
        self.emulate("setDeviceMetricsOverride", width=688, height=1000, deviceScaleFactor=1, mobile=False)
        self.emulate("setEmulatedMedia", media="print")
        self.show(HARNESS)
        widths = self.script(
            "return [...document.querySelectorAll('.scroll')].map(it => [it.scrollWidth, it.clientWidth])"
        )
        self.assertTrue(widths)
        for needed, available in widths:
            self.assertTrue(0 < needed <= available, widths)

    def test_watch_shows_an_edit_then_an_error_then_its_end(self) -> None:
        port = self.start([self.binary, "watch", "s.yaml", "--port", "0"], r"127.0.0.1:(\d+)")
        self.call("/url", {"url": f"http://127.0.0.1:{port}/"})
        peak = "return document.querySelector('p.peak')?.innerText"
        self.eventually(lambda: self.script("return document.querySelector('.entry[role]')"))
        self.point_at(".entry", click=True)
        self.script("window.kept = true; scrollTo(0, 250)")
        before = self.script(peak)

        self.scenario.write_text(SCENARIO.replace("60 V/m", "90 V/m"))
        self.eventually(lambda: self.script(peak) != before)
        self.assertEqual(
            self.script("return [window.kept, scrollY, document.querySelectorAll('.ghost').length]"), [True, 250, 1]
        )
        self.script("document.querySelector('.of-ghosts').onclick()")
        self.assertEqual(self.script("return document.querySelectorAll('.ghost').length"), 0)
        self.assertEqual(self.script(VISIBLE_CURVES), 1)
        self.assertNotIn('class="ghost', (self.folder / "reports/s/index.html").read_text())

        error = "const e = document.querySelector('#live-error'); return e.hidden ? '' : e.innerText"
        self.scenario.write_text(SCENARIO.replace("height", "<b>height"))
        self.eventually(lambda: "`<b>height`" in self.script(error))
        self.assertEqual(self.script(VISIBLE_CURVES), 1)

        self.scenario.write_text(SCENARIO)
        self.eventually(lambda: not self.script(error) and self.script(peak) == before)


if __name__ == "__main__":
    Browser.binary = str(Path(sys.argv.pop(1)).resolve())
    unittest.main()
