"""The installed wheel, as a user has it. Run it with that environment's Python; it works in a folder of its own."""

import contextlib
import gc
import html
import math
import pickle
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

import emcouple
import numpy


def wire(**output: Any) -> dict[str, Any]:
    line = {"type": "wire_over_ground", "length": "$length", "height": "32 mm", "area": "4 mm²"}
    observed = {"type": "coupling", "line": "wire", "environment": "drive", "quantity": "voltage", "at": "far"}
    return {
        "version": 1,
        "title": "<b>A wire</b>",
        "parameters": {"length": "1 m", "load": "150 ohm"},
        "frequency": ["1 kHz", "2 kHz"],
        "lines": {"wire": {**line, "near": "50 ohm", "far": "$load"}},
        "environments": {"drive": {"type": "source", "voltage": "2 V", "at": "near"}},
        "outputs": {"out": {**observed, "values": ["value"], **output}},
    }


class Wheel(unittest.TestCase):
    def setUp(self) -> None:
        self.enterContext(contextlib.chdir(self.enterContext(tempfile.TemporaryDirectory())))

    def test_a_dict_gives_tables_with_units(self) -> None:
        table = emcouple.run(wire(unit="mV"), set={"length": numpy.array([1.0, 2.0])}).tables["out"]
        gc.collect()
        self.assertEqual((len(table), table.units["frequency"], table.units["value"]), (4, "Hz", "mV"))
        # So far below any resonance, the two loads divide the source's voltage.
        numpy.testing.assert_allclose(table.to_numpy()["value"], 1500, rtol=1e-6)
        frame = table.to_pandas()
        self.assertEqual((list(frame["length"]), frame.attrs["units"]), ([1, 1, 2, 2], table.units))
        folder = table.path.parent
        del table
        self.assertFalse(folder.exists())

    def test_words_and_complex_loads_stay_what_they_are(self) -> None:
        table = emcouple.run(wire(), set={"load": ["open", 50 + 100j], "frequency": "1 kHz"}).tables["out"]
        self.assertEqual(list(table.to_numpy()["load"]), ["open", "50.0+100.0j ohm"])
        numpy.testing.assert_allclose(table.to_numpy()["value"], [2, 2 * math.sqrt(12500 / 20000)], rtol=1e-4)

    def test_names_that_look_like_numbers_stay_texts(self) -> None:
        for names in [["1", "01", "1e3", "nan"], ["1_000", "2"]]:
            scenario = wire(wire="all")
            ends = {"radius": "0.4 mm", "near": "50 ohm", "far": "1 kohm"}
            wires = {name: {**ends, "offset": [f"{5 * place} mm", "0 mm"]} for place, name in enumerate(names)}
            scenario["lines"]["wire"] = {"type": "bundle", "length": "1 m", "height": "5 cm", "wires": wires}
            scenario["environments"]["drive"]["wire"] = names[0]
            table = emcouple.run(scenario, set={"frequency": 1000}).tables["out"]
            self.assertEqual((table["wire"], table["frequency"][0]), (names, 1000.0))

    def test_set_takes_more_values_than_a_command_line_holds(self) -> None:
        frequencies = numpy.linspace(1e6, 2e6, 100_001) / 3
        table = emcouple.run(wire(), set={"frequency": frequencies}).tables["out"]
        numpy.testing.assert_allclose(table.to_numpy()["frequency"], frequencies, rtol=1e-11)

    def test_an_exceeded_limit_is_a_verdict_and_no_exception(self) -> None:
        result = emcouple.run(wire(limit={"upper": "1 V"}, threshold="1 V"))
        [verdict] = result.verdicts
        self.assertEqual((verdict.exceeded, verdict.bands), (True, [(1e3, 2e3)]))
        self.assertAlmostEqual(verdict.margin_db, -20 * math.log10(1.5), places=4)
        self.assertIn("threshold", result.warnings[0].message)

    def test_bad_input_raises_one_exception_with_all_diagnostics(self) -> None:
        with self.assertRaises(emcouple.ScenarioError) as caught:
            emcouple.run(wire(quantity="charge", colour="red"))
        diagnostics = pickle.loads(pickle.dumps(caught.exception)).diagnostics
        self.assertEqual([it.file for it in diagnostics], ["<dict>"] * 2)
        self.assertIn('"quantity": "charge"', str(caught.exception))
        settings: list[dict[str, Any]] = [{"lenght": 1}, {"length": math.nan}, {"length": object()}, {"length": "\0"}]
        for setting in settings:
            self.assertRaises(emcouple.ScenarioError, emcouple.run, wire(), set=setting)
        for path in ["missing.yaml", ".", "--help"]:
            self.assertRaises(emcouple.ScenarioError, emcouple.run, path)

    def test_a_dict_finds_its_files_from_the_working_directory(self) -> None:
        Path("load.csv").write_text("f [kHz],R [ohm],X [ohm]\n1,50,0\n2,50,0\n")
        scenario = wire()
        scenario["lines"]["wire"]["far"] = {"table": Path("load.csv")}
        numpy.testing.assert_allclose(emcouple.run(scenario).tables["out"].to_numpy()["value"], 1, rtol=1e-6)

    def test_a_table_is_never_read_from_a_later_run(self) -> None:
        earlier = emcouple.run(wire(), out="reports")
        emcouple.run(wire(), set={"load": "1 kohm"}, out="reports")
        self.assertRaises(RuntimeError, earlier.tables["out"].to_numpy)

    def test_the_command_writes_an_example_whose_report_a_notebook_shows(self) -> None:
        subprocess.run([sys.executable, "-m", "emcouple", "init", "--example", "measured-curve"], check=True)
        result = emcouple.run("measured-curve.yaml", out="reports")
        self.assertEqual(result.report, Path("reports/measured-curve/index.html").absolute())
        self.assertIn("deviates", result.tables["voltage"].findings[0])
        self.assertIn("<h1>Does the prediction match", html.unescape(result._repr_html_()))
        self.assertNotIn("<b>A wire", html.unescape(emcouple.run(wire())._repr_html_()))
        self.assertTrue(Path(emcouple.__file__).with_name("py.typed").exists())


if __name__ == "__main__":
    unittest.main()
