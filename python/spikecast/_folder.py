"""A result is the files of its folder, held in memory. So a new, a loaded and an unpickled one are the same."""

import io
import json
import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import pandas as pd

from . import _native
from ._display import Figure, Finding, OldPage, Report, as_html, as_text, finding_of, report_of
from ._recording import PathLike

# Before version 3.1, pandas gets the last digit of a number right only on request.
IS_PANDAS_EXACT = tuple(map(int, pd.__version__.split(".")[:2])) >= (3, 1)
EXACT: dict[str, Any] = {} if IS_PANDAS_EXACT else {"float_precision": "round_trip"}


@contextmanager
def scratch(name: str = "result") -> Iterator[Path]:
    """A place for a folder, which is gone afterwards."""
    with tempfile.TemporaryDirectory(prefix="spikecast-") as parent:
        yield Path(parent, name)


class HasTables:
    """Offers each of ``tables`` as an attribute."""

    @property
    def tables(self) -> Mapping[str, pd.DataFrame]:
        raise NotImplementedError

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name.startswith("_") or name == "tables":
            raise AttributeError(name)
        if name not in self.tables:
            known = ", ".join(self.tables) or "none"
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}; its tables are: {known}")
        return self.tables[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.tables]


class Folder(HasTables):
    """What a command writes: a summary, tables, figures and a report."""

    _SUMMARY: ClassVar[str] = "summary.json"
    #: Columns that name things. They stay text even where they look like numbers.
    _NAMES: ClassVar[tuple[str, ...]] = ("unit", "condition", "stimulus", "why_empty")

    def __init__(self, command: str, files: dict[str, bytes]) -> None:
        self._command = command
        self._files = files

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._command, self._files)

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The keys of the folder's JSON file."""
        return dict(json.loads(self._files[self._SUMMARY]))

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every table, by the name of its file without ``.csv``. Each is an attribute too."""
        names = [name for name in self._files if name.endswith(".csv") and "/" not in name]
        return {name.removesuffix(".csv"): read_table(self._files[name], self._NAMES) for name in names}

    @property
    def figures(self) -> dict[str, Figure]:
        """Every figure by its name, in the order of the report."""
        return self._report.figures

    @property
    def findings(self) -> dict[str, Finding]:
        """The report's answers, by their topic."""
        entries = self.summary.get("findings")
        findings = self._old_findings() if entries is None else map(finding_of, entries)
        return {finding.topic: finding for finding in findings}

    @property
    def warnings(self) -> list[str]:
        """What calls for caution."""
        return list(self.summary.get("warnings", []))

    @property
    def html(self) -> str:
        """The whole report, as one page that works offline."""
        return self._files["report.html"].decode()

    def save(self, folder: PathLike) -> None:
        """Writes the folder that the command writes. It replaces an earlier result of its kind, and nothing else."""
        _native.save_folder(os.path.expanduser(folder), self._command, self._files)

    @property
    def _report(self) -> Report:
        return report_of(self._files)

    def _old_findings(self) -> list[Finding]:
        """Those of a folder whose JSON file lists none."""
        return OldPage(self.html).findings

    @contextmanager
    def _on_disk(self) -> Iterator[Path]:
        with scratch() as folder:
            self.save(folder)
            yield folder

    def _first_table(self) -> pd.DataFrame | None:
        """What a first look needs beside the findings."""
        return None

    def _repr_html_(self) -> str:
        table = self._first_table()
        markup = "" if table is None else table.to_html(index=False, na_rep="", border=0)
        report = self._report
        figure = next(iter(report.figures.values()), None)
        return as_html(report, figure, self.findings.values(), markup, self.warnings)

    def __repr__(self) -> str:
        text = as_text(self._report.title, self.findings.values())
        table = self._first_table()
        return text if table is None else f"{text}\n{table.to_string(index=False)}"


def read_table(content: bytes, names: tuple[str, ...]) -> pd.DataFrame:
    """A table with every digit of its numbers. Only an empty cell is missing, so that a stimulus may be called NA."""
    table: pd.DataFrame = pd.read_csv(
        io.BytesIO(content),
        dtype=dict.fromkeys(names, str),
        keep_default_na=False,
        na_values=[""],
        low_memory=False,
        **EXACT,
    )
    for name in table.columns:
        if name in names:
            # Text that a spreadsheet would run is written behind an apostrophe.
            table[name] = table[name].str.replace(r"^'(?='* *[=+\-@\t\r])", "", regex=True)
        elif table.empty:
            table[name] = table[name].astype(float)
    return table
