"""Field-to-cable coupling from a scenario. This module runs the `emcouple` command and reads what it writes.

>>> import emcouple
>>> result = emcouple.run("cable.yaml", set={"length": ["1 m", "2 m"]})
>>> result.tables["induced"].to_pandas()
"""

from ._diagnostics import Diagnostic, ScenarioError
from ._result import Result, Verdict
from ._running import run
from ._table import Table

__all__ = ["Diagnostic", "Result", "ScenarioError", "Table", "Verdict", "run"]
