"""Pair the files of two deliveries by name, and compare each pair."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from sapflow.datasets.read import READERS
from sapflow.datasets.source import Source, Unreadable
from sapflow.datasets.text_files import file_text
from sapflow.datasets.workbooks import all_sheets
from sapflow.findings import Finding, InputError, suggestion
from sapflow.qc.compare.accepted import Accepted, judge
from sapflow.qc.compare.datasets import compare_datasets
from sapflow.qc.compare.model import ABSENT, Comparison, Difference, Item, Report, Rules, Topic
from sapflow.qc.compare.printed import Printed, from_document
from sapflow.qc.compare.rtf import read_rtf
from sapflow.qc.compare.sheets import (
    Sheet,
    from_dataset,
    from_sheet,
    has_sorting_variables,
    lists_subjects,
    looks_printed,
)
from sapflow.qc.compare.tables import compare_tables
from sapflow.qc.compare.variables import read_side, without_row_numbers

SUFFIXES = (*READERS, ".rtf")
_AFFIXES = re.compile(r"^(qc|v|val|ir)[-_. ]|[-_. ](qc|val)$")
_OUTPUT_TYPE = re.compile(r"^(t|l|f|tab|table|listing|figure)\.?(?=\d)")
_MOST_NAMED = 10


@dataclass(frozen=True, eq=False)
class Entry:
    """A file, or a sheet of a workbook."""

    path: Path
    shown: str
    name: str
    member: str | None = None
    sheet: Sheet | None = None
    error: InputError | None = None

    @property
    def is_table(self) -> bool:
        return self.path.suffix.lower() == ".rtf" or bool(self.sheet and looks_printed(self.sheet))


def compare(base: Path, other: Path, rules: Rules, accepted: Accepted, own_files: Collection[Path] = ()) -> Report:
    """`own_files` are the reports and the accepted differences, which may lie in one of the folders."""
    for path in (base, other):
        if not path.exists():
            raise _refusal("there is no such file or folder", path)
        if not path.is_dir() and path.suffix.lower() not in SUFFIXES:
            raise _refusal(f"only folders and files that end in {', '.join(SUFFIXES)} can be compared", path)
    if base.is_dir() != other.is_dir():
        raise _refusal(
            "this is a folder, but the other side is a file. Give two of a kind.", max(base, other, key=Path.is_dir)
        )
    report = Report(str(base), str(other), rules, [], ["BASE and OTHER are one and the same."] * base.samefile(other))
    if base.is_dir():
        skipped = {path.resolve() for path in own_files}
        pairs = _pairs(_delivery(base, other, skipped, report.notes), _delivery(other, base, skipped, report.notes))
    else:
        pairs = _file_pairs(_entries(base, base.name), _entries(other, other.name), report.notes)
    known: set[str] = set()
    for ours, theirs in pairs:
        first = ours or theirs
        assert first is not None
        shown = [entry.shown if entry else None for entry in (ours, theirs)]
        item = Item(first.name, "table" if first.is_table else "dataset", shown[0], shown[1])
        try:
            comparison = _compare(ours, theirs, rules, known) if ours and theirs else _unpaired(item)
            item.kind = comparison.kind
            report.items.append(judge(item, comparison, accepted, rules))
        except InputError as error:
            if len(pairs) == 1:
                raise
            item.error = str(error)
            report.items.append(item)
    if base.is_dir() and (strays := sorted(set(accepted) - {item.name.casefold() for item in report.items})):
        report.notes.append(f"Differences are accepted for {', '.join(strays)}, which neither folder holds.")
    if known and (unknown := [key for key in rules.keys if key not in known]):
        message = f"neither side has the key {unknown[0]}. {suggestion(unknown[0], sorted(known))}"
        raise InputError(Finding("keys", message, "--keys"))
    return report


def _compare(base: Entry, other: Entry, rules: Rules, known: set[str]) -> Comparison:
    """`known` collects the names of the datasets' variables."""
    if error := base.error or other.error:
        raise error
    if base.is_table or other.is_table:
        (ours, our_notes), (theirs, their_notes) = _printed(base, rules), _printed(other, rules)
        comparison = compare_tables(ours, theirs, rules)
        comparison.notes += our_notes + their_notes
        return comparison
    with ThreadPoolExecutor(2) as pool:  # unpacking Parquet leaves the interpreter free
        sides = list(pool.map(lambda entry: read_side(entry.path, entry.member, rules.encoding), (base, other)))
    sides = [without_row_numbers(side, entry.path.name) for side, entry in zip(sides, (base, other), strict=True)]
    known.update(*(side.dataset.columns for side in sides))
    return compare_datasets(sides[0], sides[1], rules)


def _printed(entry: Entry, rules: Rules) -> tuple[Printed, list[str]]:
    if entry.sheet and (looks_printed(entry.sheet) or not has_sorting_variables(entry.sheet)):
        return from_sheet(entry.sheet), []
    if entry.path.suffix.lower() == ".rtf":
        with _reading(entry.path):
            return from_document(read_rtf(entry.path.read_bytes())), []
    side = read_side(entry.path, entry.member, rules.encoding)
    printed, left_out = from_dataset(side.dataset)
    return printed, [
        *side.doubts,
        *([f"Taken to sort the rows, and not compared: {', '.join(left_out)}."] * bool(left_out)),
    ]


def _unpaired(item: Item) -> Comparison:
    sides = ("present" if side else ABSENT for side in (item.base, item.other))
    difference = Difference("unpaired", "", "", next(sides), next(sides))
    return Comparison("table" if item.kind == "table" else "dataset", topics=[Topic.of("Files", [difference])])


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        raise _refusal(str(error), f"{path} line {error.row}" if error.row else path) from None
    except OSError as error:
        raise _refusal(error.strerror or str(error), path) from None


def _refusal(message: str, where: object) -> InputError:
    return InputError(Finding("compare", message, str(where)))


def _entries(path: Path, shown: str) -> list[Entry]:
    if path.suffix.lower() != ".xlsx":
        return [Entry(path, shown, path.stem)]
    try:
        with _reading(path):
            sheets = all_sheets(Source(path))
    except InputError as error:
        return [Entry(path, shown, path.stem, error=error)]
    if len(sheets) <= 1:
        return [Entry(path, shown, path.stem, None, next(iter(sheets.values()), None))]
    if "Contents" in sheets and sheets["Contents"][0][0][0].startswith("Protocol: "):  # as a run writes it
        del sheets["Contents"]
    with_subjects = [name for name, sheet in sheets.items() if lists_subjects(sheet)]
    stands_for_file = {with_subjects[0]: path.stem} if len(with_subjects) == 1 else {}
    return [Entry(path, f"{shown} [{n}]", stands_for_file.get(n, n), n, sheet) for n, sheet in sheets.items()]


def _delivery(folder: Path, facing: Path, skipped: set[Path], notes: list[str]) -> list[Entry]:
    """What a folder holds, without the other side's folder if that lies within it."""
    inner = facing.resolve() if folder.resolve() in facing.resolve().parents else None
    is_run = (folder / "manifest.json").is_file() and (folder / "findings.csv").is_file()
    entries, unsupported = [], []
    for path in sorted(folder.rglob("*")):
        relative = path.relative_to(folder)
        hidden = any(part.startswith((".", "~$")) for part in relative.parts)
        if hidden or path.is_dir() or path.resolve() in skipped or inner in path.resolve().parents:
            continue
        if is_run and not _is_result(relative, (folder / "tlf").is_dir()):
            continue
        if path.suffix.lower() in SUFFIXES and not _is_other_json(path):
            entries += _entries(path, relative.as_posix())
        elif path.name != "SYNTHETIC.txt":
            unsupported.append(relative.as_posix())
    if not entries:
        raise _refusal(f"the folder has no file that ends in {', '.join(SUFFIXES)}", folder)
    if unsupported:
        more = f" and {len(unsupported) - _MOST_NAMED:,} more" * (len(unsupported) > _MOST_NAMED)
        named = ", ".join(unsupported[:_MOST_NAMED]) + more
        notes.append(f"Not compared, being neither datasets nor tables, in {folder}: {named}.")
    return entries


def _is_other_json(path: Path) -> bool:
    if path.suffix.lower() != ".json":
        return False
    try:
        text = file_text(Source(path))
    except (Unreadable, OSError):  # comparing it says why
        return False
    return '"columns"' not in text and '"datasetJSONVersion"' not in text


def _is_result(relative: Path, has_rtf: bool) -> bool:
    """Of a run folder's files, one of each dataset and table."""
    patterns = ("adam/*.xpt", "tlf/*.rtf", "results/ard.csv", *([] if has_rtf else ["tables.xlsx"]))
    return any(relative.match(pattern) and len(relative.parts) == pattern.count("/") + 1 for pattern in patterns)


Pair = tuple[Entry | None, Entry | None]


def _file_pairs(base: list[Entry], other: list[Entry], notes: list[str]) -> list[Pair]:
    """Two workbooks are paired sheet by sheet, and any other file with the sheet of its name."""
    if len(base) == len(other) == 1:
        return [(base[0], other[0])]
    pairs = _pairs(base, other)
    if base[0].path.suffix.lower() == other[0].path.suffix.lower():
        return pairs
    one, sheets = (base[0], other) if len(base) == 1 else (other[0], base)
    named_as_file = [sheet for sheet in sheets if sheet.name == sheet.path.stem]
    pairs = [pair for pair in pairs if all(pair)] or [(one, s) if one is base[0] else (s, one) for s in named_as_file]
    if not pairs:
        hint = suggestion(one.name, [sheet.name for sheet in sheets])
        raise _refusal(f"no sheet is named as {one.shown} is. Rename the sheet or the file. {hint}", sheets[0].path)
    notes.append(f"The other sheets of {sheets[0].path.name} are not compared.")
    return pairs


def _pairs(base: list[Entry], other: list[Entry]) -> list[Pair]:
    """By path, then by name, then by name without the usual marks of a QC file. A file may face several."""
    keys: list[Callable[[Entry], object]] = [
        lambda entry: entry.shown.casefold(),
        lambda entry: (Path(entry.shown).parent.as_posix().casefold(), entry.name.casefold()),
        lambda entry: _core(entry.name),
        lambda entry: _OUTPUT_TYPE.sub("", _core(entry.name)),
    ]
    pairs: list[Pair] = []
    for key in keys:
        groups: dict[object, tuple[list[Entry], list[Entry]]] = defaultdict(lambda: ([], []))
        for side, entries in enumerate((base, other)):
            for entry in entries:
                groups[key(entry)][side].append(entry)
        for ours, theirs in groups.values():
            if min(len(ours), len(theirs)) == 1:
                pairs += [(a, b) for a in ours for b in theirs]
        taken = {entry for pair in pairs for entry in pair}
        base, other = ([entry for entry in side if entry not in taken] for side in (base, other))
    pairs += [*((entry, None) for entry in base), *((None, entry) for entry in other)]
    return sorted(pairs, key=_natural_order)


def _core(name: str) -> str:
    """qc_t_14_1_01 is t.14.1.1."""
    parts = re.findall(r"\d+|[^\W\d_]+", _AFFIXES.sub("", name.casefold()))
    return ".".join(part.lstrip("0") or "0" for part in parts) or name


def _natural_order(pair: Pair) -> tuple[bool, list[str]]:
    name = next(_OUTPUT_TYPE.sub("", _core(entry.name)) for entry in pair if entry)
    return name[:1].isdigit(), [part.zfill(9) if part.isdigit() else part for part in name.split(".")]
