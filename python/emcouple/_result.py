"""What a run has given."""

import html
import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ._diagnostics import Diagnostic
from ._table import Table


@dataclass(frozen=True)
class Verdict:
    """An output against its limit, in the row with the least margin."""

    output: str
    column: str
    exceeded: bool
    margin_db: float
    """Negative beyond the limit."""
    value: float
    limit: float
    unit: str
    at: str
    """Where that row lies, in words."""
    bands: list[tuple[float, float]]
    """From and to which frequencies an exceeded limit is exceeded, in Hz."""
    yield_share: float | None
    """The share of the trials that keep the limit, if there are trials."""
    doubted: bool = False
    """Whether the rows keep the limit, but the output has a warning."""
    margin_between_rows_db: float | None = None
    """The margin of the worst place between the rows, if only that exceeds the limit."""


def verdict_of(entry: dict[str, Any]) -> Verdict:
    trials = entry.get("yield")
    return Verdict(
        output=entry["output"],
        column=entry["of"],
        exceeded=entry["exceeded"],
        # An infinite number is stored as a text.
        margin_db=float(entry["margin_db"]),
        value=float(entry["value"]),
        limit=float(entry["limit"]),
        unit=entry["unit"],
        at=entry["at"],
        bands=[(float(low), float(high)) for low, high in entry.get("bands", [])],
        yield_share=trials["kept"] / trials["trials"] if trials else None,
        doubted=not entry["exceeded"] and entry.get("warnings", 0) > 0,
        margin_between_rows_db=float(entry["between_rows"]["margin_db"]) if "between_rows" in entry else None,
    )


class Result:
    """The verdicts, warnings, tables and report of one scenario."""

    def __init__(self, folder: Path, warnings: list[Diagnostic], owner: object) -> None:
        manifest = json.loads((folder / "results.json").read_text(encoding="utf-8"))
        self.title: str = manifest["title"]
        self.verdicts: list[Verdict] = [verdict_of(entry) for entry in manifest["verdicts"]]
        self.warnings: list[Diagnostic] = warnings
        """Each may be a reason not to trust a kept limit."""
        self.tables: dict[str, Table] = {entry["name"]: Table(entry, folder, owner) for entry in manifest["tables"]}
        self.report: Path = folder / "index.html"
        self._page = self.report.read_text(encoding="utf-8")
        self._owner = owner

    def __repr__(self) -> str:
        exceeded = sum(verdict.exceeded for verdict in self.verdicts)
        counts = f"{exceeded} of {len(self.verdicts)} limits exceeded, {len(self.warnings)} warnings"
        return f"<Result {self.title!r}: {counts}, tables {', '.join(self.tables)}>"

    def _repr_html_(self) -> str:
        """Jupyter shows this. The frame keeps the page's style and script apart from the notebook's."""
        # A frame without an address of its own would follow a link to a section by loading the notebook.
        page = self._page.replace("<head>", '<head><base href="about:srcdoc">', 1)
        style = "width: 100%; height: 720px; border: 0; resize: vertical"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe>'
