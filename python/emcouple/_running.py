"""Finds the command, and runs a scenario with it."""

import json
import os
import shutil
import subprocess
import tempfile
import weakref
from collections.abc import Mapping
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from ._diagnostics import Diagnostic, ScenarioError, read_diagnostics
from ._result import Result

DONE, LIMIT_EXCEEDED, BAD_INPUT = 0, 1, 2


def run(
    scenario: str | os.PathLike[str] | Mapping[str, Any],
    *,
    set: Mapping[str, Any] | None = None,
    out: str | os.PathLike[str] | None = None,
) -> Result:
    """Evaluates a scenario: a YAML file, or a dict of the same keys whose paths start from the working directory.

    `set` replaces parameters or the frequency, each by a value, a list or a range. The results go into a folder below
    `out`, or else into a temporary one that lasts as long as the result or any of its tables.

    Bad input raises `ScenarioError`. An exceeded limit raises nothing, and shows in the result's `verdicts`.
    """
    if isinstance(scenario, Mapping):
        path, name, text = "-", "scenario", as_yaml(scenario, indent=1)
    elif Path(scenario).is_dir():
        raise refusal(f"{os.fspath(scenario)} is a folder", "run each of its scenarios on its own")
    else:
        path, name, text = os.fspath(scenario), Path(scenario).stem, ""
    values = {key: value if isinstance(value, str) else as_yaml(value) for key, value in (set or {}).items()}

    owner = TemporaryFolder() if out is None else None
    folder = owner.path if owner else Path(out or ".").absolute()
    if any("\0" in it for it in [path, str(folder), *map(str, values), *values.values()]):
        raise refusal("a path or a value of `set` holds a zero character", "remove it")
    with tempfile.TemporaryDirectory(prefix="emcouple-") as scratch:
        settings = settings_by_file(values, Path(scratch))
        arguments = [command(), "run", "--quiet", "--diagnostics=json", f"--out={folder}", *settings, "--", path]
        ran = subprocess.run(arguments, input=text.encode(errors="replace"), capture_output=True, check=False)

    diagnostics = read_diagnostics(ran.stderr.decode(errors="replace"))
    if ran.returncode == BAD_INPUT:
        raise ScenarioError(diagnostics)
    if ran.returncode not in (DONE, LIMIT_EXCEEDED):
        raise RuntimeError("\n".join([f"emcouple has failed with status {ran.returncode}", *map(str, diagnostics)]))
    return Result(folder / name, [it for it in diagnostics if it.severity == "warning"], owner)


def settings_by_file(values: Mapping[str, str], folder: Path) -> list[str]:
    """The `--set` arguments. Each value goes through a file in `folder`, since a command line has little room."""
    settings = []
    for number, (key, value) in enumerate(values.items()):
        file = folder / f"{number}.yaml"
        file.write_bytes(value.strip().encode(errors="replace"))
        settings.append(f"--set={key}=@{file}")
    return settings


@cache
def command() -> str:
    """The command that was installed with this module. Another on the PATH might be of another release."""
    for file in metadata.files("emcouple") or []:
        if file.name in ("emcouple", "emcouple.exe") and Path(str(file.locate())).is_file():
            return os.path.abspath(str(file.locate()))
    # `pip install --target` moves the command without saying so in its record.
    if beside := shutil.which("emcouple", path=Path(__file__).parents[1] / "bin"):
        return beside
    raise RuntimeError("the emcouple command is missing: install the package again")


class TemporaryFolder:
    """Unlike the standard library's, it is meant to go with its last reference, and does not warn then."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="emcouple-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


def refusal(message: str, hint: str) -> ScenarioError:
    return ScenarioError([Diagnostic("error", message, hint)])


def as_yaml(value: object, indent: int | None = None) -> str:
    """JSON is YAML too."""
    try:
        return json.dumps(value, indent=indent, ensure_ascii=False, default=plain)
    except (TypeError, ValueError, RecursionError) as error:
        hint = "use texts like '50 ohm', numbers, lists and dicts"
        raise refusal(f"this cannot stand in a scenario: {error}", hint) from None


def plain(value: Any) -> object:
    """What JSON can hold of a path, a range, a complex impedance or a NumPy array."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range):
        return list(value)
    if isinstance(value, complex):
        return f"{value.real}{value.imag:+}j ohm"
    # An array that carries a unit would lose it as a list.
    if hasattr(value, "tolist") and not hasattr(value, "units") and not hasattr(value, "unit"):
        return value.tolist()
    raise TypeError(f"a value of the type {type(value).__name__}")
