"""The errors and warnings of the command, as objects."""

import json
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Diagnostic:
    """An error or a warning. One that has no place in a file has `None` for it."""

    severity: str
    message: str
    hint: str
    file: str | None = None
    line: int | None = None
    column: int | None = None
    source: str | None = None
    """The text of that line."""

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}: " if self.file else ""
        details = [self.source.strip() if self.source else "", f"hint: {self.hint}" if self.hint else ""]
        return "\n    ".join([f"{place}{self.severity}: {self.message}", *filter(None, details)])


class ScenarioError(ValueError):
    """The scenario, a file that it names, or a value of `set` is wrong."""

    def __init__(self, diagnostics: Sequence[Diagnostic]) -> None:
        super().__init__(list(diagnostics))
        self.diagnostics = list(diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


def read_diagnostics(text: str) -> list[Diagnostic]:
    """Reads the output of `--diagnostics json`. Whatever else the command has printed counts as one more error."""
    diagnostics = []
    other_lines = []
    for line in text.split("\n"):
        if not line.startswith("{"):
            other_lines.append(line)
            continue
        fields = json.loads(line)
        place = {name: fields.get(name) for name in ["file", "line", "column", "source"]}
        if place["file"] == "-":
            place["file"] = "<dict>"
        diagnostics.append(Diagnostic(fields["severity"], fields["message"], fields.get("hint") or "", **place))
    if other := "\n".join(other_lines).strip():
        diagnostics.append(Diagnostic("error", other, ""))
    return diagnostics
