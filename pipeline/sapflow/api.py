"""sapflow in a notebook or a script. docs/python.md describes it; all else but `sapflow.plugin` is internal."""

import html
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from sapflow.analyses.build import analyse, not_triggered
from sapflow.datasets.frames import from_frame, to_frame
from sapflow.display import Display
from sapflow.findings import InputError, spec_error, unknown
from sapflow.render.output import render_output
from sapflow.render.page import Style
from sapflow.run import csv_files, execute
from sapflow.run.manifest import run_time
from sapflow.run.prepare import Prepared, prepare
from sapflow.run.views import View

__all__ = ["InputError", "Output", "Study", "open_study"]

_Path = str | os.PathLike[str]


@dataclass(frozen=True, repr=False)
class Output:
    """A table, listing or figure. As the last value of a notebook cell, it shows itself."""

    _display: Display
    _style: Style

    def __repr__(self) -> str:
        return f"<{self._display.number}: {self._display.title}>"

    @cached_property
    def results(self) -> pd.DataFrame:
        """Its rows of results/ard.csv: every number, unrounded and as displayed."""
        frame = pd.DataFrame(csv_files.result_rows([self._display]), columns=csv_files.RESULT_COLUMNS)
        return frame.assign(value=[float(value or "nan") for value in frame["value"]])

    def to_html(self) -> str:
        """A whole page."""
        return self._rendered("html").decode()

    def to_rtf(self) -> bytes:
        return self._rendered("rtf")

    def _rendered(self, format: str) -> bytes:
        files = render_output(self._display, self._style, frozenset([format])).files
        return next(content for name, content in files.items() if name.endswith(f".{format}"))

    def _repr_html_(self) -> str:
        """In a frame, so that the page's style stays out of the notebook."""
        style = "width: 100%; height: 36rem; border: 0; resize: vertical"
        return f'<iframe sandbox style="{style}" srcdoc="{html.escape(self.to_html())}"></iframe>'


@dataclass(frozen=True, repr=False)
class Study:
    """A spec with its data read, checked and derived."""

    _prepared: Prepared

    def __repr__(self) -> str:
        return f"<Study {self._prepared.study.spec.study.protocol}: {len(self.outputs)} outputs>"

    @cached_property
    def adam(self) -> dict[str, pd.DataFrame]:
        """The derived datasets by name, with each variable's label in `attrs["labels"]`."""
        return {name: to_frame(dataset) for name, dataset in self._prepared.adam.items()}

    @property
    def findings(self) -> pd.DataFrame:
        """As findings.csv, with those of the outputs that have been asked for."""
        return pd.DataFrame(map(asdict, self._prepared.findings), columns=csv_files.FINDING_COLUMNS)

    @property
    def outputs(self) -> dict[str, str]:
        """Each output's title by its id."""
        prepared = self._prepared
        return {str(name): o.title for name, o in prepared.study.spec.outputs.items() if name not in prepared.left_out}

    def output(self, id: str) -> Output:
        prepared, study = self._prepared, self._prepared.study
        if not isinstance(id, str):
            raise spec_error(f"an output's id is text, so write it in quotes: '{id}'")
        if id not in study.spec.outputs:
            raise unknown("output", id, self.outputs)
        if reason := prepared.left_out.get(id) or not_triggered(study, study.spec.outputs[id]):
            raise spec_error(f"output {id} is not made: {reason}")
        display = analyse(study, study.spec.outputs[id])[0]
        prepared.refuse_errors()
        return Output(display, execute.page_style(prepared, run_time()))


def open_study(
    spec: _Path,
    data: _Path | Mapping[str, pd.DataFrame] | None = None,
    *,
    cutoff: str | None = None,
    snapshot: str | None = None,
) -> Study:
    """Read, check and derive. Nothing is written, and an error in the spec or the data raises `InputError`.

    `data` is a folder, or DataFrames by the spec's dataset names. What they lack comes from the spec's own folder.
    """
    if not isinstance(data, str | os.PathLike | Mapping | None):
        raise spec_error("data is a folder, or DataFrames by the spec's dataset names, as in {'adsl': frame}")
    folder = None if data is None or isinstance(data, Mapping) else Path(data)
    frames = data if isinstance(data, Mapping) else {}
    given = {name: from_frame(name, frame) for name, frame in frames.items()}
    prepared = prepare(Path(spec), folder, view=View(snapshot, cutoff), given=given)
    prepared.refuse_errors()
    return Study(prepared)
