"""The sections of a spec. The options of each `kind` stand beside the code that uses them."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from sapflow.spec.estimands import Estimand
from sapflow.spec.options import AdamName, Decimals, Labels, Level, Many, Name, Options, Positive
from sapflow.spec.review import Review
from sapflow.spec.snapshots import Blinding, CutRule, Snapshot
from sapflow.spec.strata import Stratification
from sapflow.spec.where import Expression

FORMAT_VERSION = 1
SUBJECTS = "adsl"
"""The dataset with one record for each subject."""

Enforcement = Literal["error", "warning"]
ColumnType = Literal["text", "number", "date", "datetime", "dmy", "mdy", "sas_date", "excel_date"]


class StudyInfo(Options):
    """What every page says about the study."""

    protocol: str
    """The protocol number, in each page's header."""
    title: str = ""
    """The study's title, on the contents page."""
    synthetic: bool = False
    """Mark every page as synthetic. A file SYNTHETIC.txt in the data folder does the same."""


class Conventions(Options):
    """Rules that hold across the study."""

    duration_adds_one_day: bool = True
    """A time to event is end - start + 1 days; otherwise end - start."""
    days_per_month: Positive = 30.4375
    """Converts days to months."""
    days_per_year: Positive = 365.25
    """Converts days to years."""
    confidence: Level = 0.95
    """The two-sided confidence level."""
    km_limits: Literal["log-log", "log", "plain"] = "log-log"
    """The transform behind Kaplan-Meier confidence limits."""
    software: Literal["sas", "r"] = "sas"
    """Whose answer to give where SAS and R differ; see the page on statistics."""
    percent_decimals: Decimals = 1
    """Decimal places of percentages."""

    def days_per(self, unit: str) -> float:
        return {"days": 1, "weeks": 7, "months": self.days_per_month, "years": self.days_per_year}[unit]


class Checks(Options):
    """Whether a data check stops the run, or only adds a row to findings.csv."""

    date_order: Enforcement = "error"
    """Impossible orders, such as an end before its start or an assessment after death."""
    unknown_subject: Enforcement = "error"
    """Records of a subject who is not in ADSL. As a warning, they are left out."""
    unknown_response: Enforcement = "error"
    """A response code that is not known. As a warning, the assessment does not count."""
    letter_case: Enforcement = "error"
    """Values that differ from a filter's, or from another category, only in letter case, width or spacing."""
    consistency: Enforcement = "error"
    """Numbers that contradict each other, such as a term above its class. As an error, the output is not made."""


class Page(Options):
    """The landscape page of the RTF and PDF files."""

    paper: Literal["letter", "a4"] = "letter"
    """The paper size."""
    font_size: float = Field(8, ge=6, le=12, multiple_of=0.5)
    """In points."""


NOT_RULES = ("kind", "sap", "label", "adam")
"""The keys of an entry that name or place it, and decide no result."""


class Entry(Options):
    """What variables, endpoints and outputs have in common."""

    kind: Name
    """Which kind of entry this is."""
    sap: Many[Name] = []
    """The SAP sections that it carries out."""


class VariableOptions(Entry):
    """Keys of every derived variable."""

    label: str = ""
    """Its label in tables and, at up to 40 bytes, in the derived dataset."""

    def companions(self, name: str) -> list[str]:
        """The further variables that come with this one, such as an imputation flag."""
        return []


class EndpointOptions(Entry):
    """Keys of every endpoint. Its name in the spec is its PARAMCD."""

    label: str = ""
    """PARAM in the derived dataset."""
    population: Name | None = None
    """Derive it for these subjects only."""
    adam: AdamName | None = None
    """The derived dataset that receives it, if not the usual one for its kind."""


class DesignOptions(Entry):
    """Keys of every design."""

    label: str = ""
    """Its name in outputs."""

    @property
    def tells_arms(self) -> list[str]:
        """The variables that by this design depend on a subject's arm. Blinding the arms hides them too."""
        return []


class Grouping(Options):
    """Subjects split by one variable. A bare variable name will do."""

    shorthand = "variable"

    variable: Expression
    """A subject variable."""
    label: str = ""
    """Names the variable before its level, in page titles and lists of subgroups."""
    levels: Labels | None = None
    """Its values in order, or a mapping from value to label. By default, those in the data."""
    pooled: dict[str, Many[Name]] = {}
    """Further groups: each label, and the values that it pools."""
    total: str | None = None
    """The label of a group that pools everyone, or `true` for "Total"."""
    missing: str = "Missing"
    """The label of the group that is added if the variable is missing for anyone."""

    @field_validator("total", mode="before")
    @classmethod
    def _switch(cls, total: Any) -> Any:
        return {"true": "Total", "false": None}.get(str(total).lower(), total)


class Trigger(Options):
    """A rate that decides whether an output is made."""

    rate_of: Expression
    """A condition on subjects, such as `HRDIRT = HRDCRF`."""
    population: Name
    """The subjects of whom it is a percentage."""
    below: float = Field(gt=0, le=100)
    """The percentage under which the output is made."""


class SapSection(Options):
    """A section of the SAP, for the coverage table. Its title alone will do."""

    shorthand = "title"

    title: str
    """Its title."""
    note: str = ""
    """Why it has no output, or how else it is carried out."""


class OutputOptions(Entry):
    """Keys of every table, listing and figure."""

    id: Name
    """Its number in the report, and the name of its file."""
    title: str = ""
    """The title under its number. Required, unless the workbook of `titles` has it."""
    population: Name | None = None
    """The subjects that it is about. Required, unless its kind shows no subjects."""
    by: Many[Grouping] = []
    """Repeat it, on new pages, for each group of subjects. The name of a column set will do."""
    only_if: Trigger | None = None
    """Make it only if a rate falls below a limit, as for a sensitivity analysis."""
    footnotes: Many[str] = []
    """Printed on each page, after the notes on method."""

    needs_population: ClassVar[bool] = True

    @model_validator(mode="after")
    def _has_population(self) -> Self:
        if self.population is None and self.needs_population:
            raise ValueError("the key 'population' is required")
        return self

    @field_validator("id")
    @classmethod
    def _usable_as_file_name(cls, name: str) -> str:
        device = re.fullmatch(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?", name)
        if device or not re.fullmatch(r"[A-Za-z0-9]([A-Za-z0-9._-]{0,58}[A-Za-z0-9])?", name):
            raise ValueError("an id names a file: use up to 60 letters, digits, '.', '-' and '_'")
        return name


class Population(Options):
    """An analysis set. With neither `where` nor `within` it holds everyone in ADSL."""

    label: str = ""
    """Printed under each title."""
    where: Expression | None = None
    """A filter on subject variables."""
    within: Name | None = None
    """The population of which it is a part."""
    sap: Many[Name] = []
    """The SAP sections that define it."""


def is_encoding(name: str) -> bool:
    try:
        b"text".decode(name, "replace")
    except LookupError:
        return False
    return True


class DatasetOptions(Options):
    """An input dataset. Its name alone will do if the file has that name and ADaM's columns."""

    shorthand = "file"

    file: Name | None = None
    """The file's name in the data folder, without extension; it may start with a folder."""
    member: str | None = None
    """The sheet of a workbook, or the member of an XPT file, if there are several."""
    encoding: str | None = None
    """The text encoding, such as cp1252, if the file does not say or says wrongly."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark of a CSV file or of text in a workbook. Once it is given, thousands may be separated."""
    columns: dict[Name, Name] = {}
    """Each name that the spec uses, and the file's name for that column."""
    types: dict[Name, ColumnType] = {}
    """How to read columns whose type the file leaves open."""
    where: Expression | None = None
    """Keep only these records. It may use the file's own columns."""
    keys: Many[Name] = []
    """Columns that together must be unique. In ADSL, USUBJID always is."""
    sequence: Name | None = None
    """The column that SRCSEQ cites. By default ASEQ or the --SEQ column, or else the row in the file."""
    not_copied: Many[Name] = []
    """Columns of the file that rules may use, but that stay out of its copy in adam/, as XPT cannot hold them."""
    reference: bool = False
    """It is a list without subjects, such as of terms, for flags and lookups to match against."""
    variables: dict[Name, Any] = {}
    """Variables to derive for each record."""

    @model_validator(mode="after")
    def _known_encoding(self) -> Self:
        if not is_encoding(self.encoding or "utf-8"):
            raise ValueError(f"unknown encoding '{self.encoding}'; examples are cp1252 and cp932")
        return self

    @model_validator(mode="after")
    def _plain_if_reference(self) -> Self:
        if self.reference and self.variables:
            raise ValueError("a reference list cannot have 'variables'")
        return self


class Document(Options):
    """The top level of a spec."""

    format_version: int
    """The version of the spec format: 1."""
    study: Any
    """The protocol number and title."""
    data: str | None = None
    """The data folder, relative to the spec. `--data` overrides it."""
    templates: Name | None = None
    """A folder, relative to the spec, whose templates replace the built-in ones of the same name."""
    titles: Name | None = None
    """A workbook, relative to the spec, with a row for each output: ID, TITLE, FOOTNOTE1, FOOTNOTE2 and so on."""
    plugins: Many[Name] = []
    """Python files, relative to the spec, that add kinds."""
    conventions: Any = None
    """Rules that hold across the study."""
    checks: Any = None
    """Which data checks stop a run."""
    page: Any = None
    """Paper and font size."""
    datasets: dict[Name, Any]
    """The input datasets by name. One must be `adsl`."""
    variables: dict[Name, Any] = {}
    """Variables to derive for each subject."""
    populations: dict[Name, Any] = {}
    """The analysis sets by name."""
    columns: dict[Name, Any] = {}
    """Column sets by name: one grouping, or a list of up to three that nest."""
    endpoints: dict[Name, Any] = {}
    """The endpoints by PARAMCD."""
    estimands: dict[Name, Any] = {}
    """The estimands by name."""
    strata: dict[Name, Any] = {}
    """Sets of stratification factors by name, each with any rule that collapses small strata."""
    designs: dict[Name, Any] = {}
    """Trial designs and monitoring rules by name."""
    snapshots: dict[Name, Any] = {}
    """Named looks at the data, for `--snapshot`."""
    cut: dict[Name, Any] = {}
    """How each dataset is cut at a cutoff."""
    blinding: Any = None
    """What an open report hides."""
    review: Any = None
    """What the review site holds."""
    submission: bool = False
    """Also write Dataset-JSON and ARS JSON, and refuse a column that XPT cannot hold, as `--lock` does."""
    defaults: dict[Name, dict[Name, Any]] = {}
    """Keys to assume, under `endpoints`, `outputs` or the name of a kind."""
    outputs: list[Any] = []
    """The tables, listings and figures, in the report's order."""
    sap_sections: dict[Name, SapSection] = {}
    """The SAP's sections by number. The report shows what covers each, and warns of those that nothing does."""
    assumptions: list[str] = []
    """Choices made where the SAP is silent. The report prints them."""


class ColumnSet(Options):
    """Table columns: groupings that nest, the outermost first."""

    groupings: Many[Grouping] = Field(min_length=1, max_length=3)


@dataclass
class Spec:
    """A spec, read and checked. An entry that failed its checks is None, so that nothing blames its users."""

    path: Path
    document: Document
    study: StudyInfo
    conventions: Conventions
    checks: Checks
    page: Page
    blinding: Blinding | None
    review: Review
    datasets: dict[str, DatasetOptions | None] = field(default_factory=dict)
    variables: dict[str, dict[str, VariableOptions | None]] = field(default_factory=dict)
    """The derived variables of each dataset."""
    populations: dict[str, Population | None] = field(default_factory=dict)
    columns: dict[str, ColumnSet | None] = field(default_factory=dict)
    endpoints: dict[str, EndpointOptions | None] = field(default_factory=dict)
    outputs: dict[str, OutputOptions] = field(default_factory=dict)
    estimands: dict[str, Estimand | None] = field(default_factory=dict)
    strata: dict[str, Stratification | None] = field(default_factory=dict)
    designs: dict[str, DesignOptions | None] = field(default_factory=dict)
    snapshots: dict[str, Snapshot | None] = field(default_factory=dict)
    cut: dict[str, CutRule | None] = field(default_factory=dict)
