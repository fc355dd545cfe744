"""Analyse, cross-check and render a spec's outputs. One that fails does not stop the others."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from sapflow.analyses.build import analyse, not_triggered
from sapflow.derive.assemble import reporting
from sapflow.derive.study import Study
from sapflow.display import Display
from sapflow.findings import Finding, InputError, collect, unknown, where_of
from sapflow.render.output import render_output
from sapflow.render.page import LayoutError, Style
from sapflow.render.report import Entry
from sapflow.run.blinding import WITHHELD
from sapflow.run.folder import RunFolder
from sapflow.run.progress import Log, progress
from sapflow.run.workers import Submit
from sapflow.spec.models import OutputOptions, Spec
from sapflow.spec.snapshots import is_withheld
from sapflow.stats.crosscheck import Fit, can_refit, disagreements


class Disagreement(Exception):
    """The second engine gave another answer."""


@dataclass
class Outputs:
    log: Log
    displays: dict[str, Display] = field(default_factory=dict)
    curves: dict[str, list[Fit]] = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    """Why each output with an `only_if` that does not hold is not made."""
    left_out: dict[str, str] = field(default_factory=dict)
    """Why each output that the snapshot or the blinding excludes is not made."""
    curves_checked: int = 0

    @contextmanager
    def attempt(self, name: str) -> Iterator[None]:
        """Note a failure of `name` and carry on. A user's mistake, or a disk's, stops the run instead."""
        try:
            yield
        except InputError as error:
            if is_withheld(error):
                self.left_out[str(name)] = WITHHELD
            raise
        except OSError:
            raise
        except Exception as error:
            plain = isinstance(error, LayoutError | Disagreement)
            self.failures[str(name)] = str(error) if plain else f"{type(error).__name__}: {error}"
            self.log.failure(name, error)

    def analyse(self, study: Study, selected: Sequence[OutputOptions]) -> None:
        for options in progress(selected, "Analyzing"):
            with reporting(study, where_of(options.id)), self.attempt(options.id):
                analysed = analyse(study, options)  # also if it is skipped, so that its mistakes show early
                if reason := not_triggered(study, options):
                    self.skipped[options.id] = reason
                else:
                    self.displays[options.id], self.curves[options.id] = analysed
                self.log.write(f"skipped {options.id}: {reason}" if reason else f"analyzed {options.id}")

    def render(
        self, folder: RunFolder, style: Style, formats: frozenset[str], submit: Submit, crosscheck: bool
    ) -> list[Entry]:
        """Write each output's own files, and give what the whole report needs of it."""
        entries = []
        pending = {name: submit(render_output, display, style, formats) for name, display in self.displays.items()}
        for name, display in progress(list(self.displays.items()), "Rendering"):
            with self.attempt(name):
                if crosscheck:
                    self._crosscheck(name)
                rendered = pending.pop(name)()
                for file, content in rendered.files.items():
                    folder.new_file(file, [name]).write_bytes(content)
                titles = display.id, display.number, display.title, display.population
                entries.append(Entry(*titles, rendered.pages, rendered.pdf_parts))
                self.log.write(f"rendered {name}: {rendered.pages} pages")
        self.displays = {entry.id: self.displays[entry.id] for entry in entries}
        return entries

    def _crosscheck(self, name: str) -> None:
        for curve in filter(can_refit, self.curves[name]):
            if differences := disagreements(curve):
                raise Disagreement(f"the cross-check failed: {differences[0]}")
            self.curves_checked += 1


def select(spec: Spec, only: Sequence[str] | None, left_out: Mapping[str, str]) -> list[OutputOptions]:
    """The outputs that --only names, in the spec's order."""

    def known(name: str) -> str:
        if name not in spec.outputs:
            raise unknown("output", name, spec.outputs).placed("--only")
        if name in left_out:
            raise InputError(Finding("call", f"output {name} cannot be made. {left_out[name]}.", "--only"))
        return name

    wanted = spec.outputs if only is None else collect(known, only)
    return [options for name, options in spec.outputs.items() if name in wanted and name not in left_out]
