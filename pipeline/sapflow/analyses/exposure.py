"""The table of exposure and dose intensity, with a section for each drug."""

import numpy as np

from sapflow.analyses.continuous import ONE_PLACE, Precision, summary_rows
from sapflow.analyses.groups import mask_of
from sapflow.analyses.scope import Scope, TimeUnit
from sapflow.analyses.summary import TableOptions, finish, sizes
from sapflow.datasets.table import Floats, Indices, Mask
from sapflow.derive.exposure import Drug, Exposures
from sapflow.derive.variables import cut
from sapflow.display import Row, Section
from sapflow.findings import unknown
from sapflow.spec.options import Kind, Many, Name, Positive, Rising


class ExposureTable(TableOptions):
    """Doses, duration, cumulative dose and relative dose intensity. N counts the subjects given the drug."""

    endpoint: Name
    """An endpoint of kind exposure."""
    drugs: Many[Name] = []
    """The drugs to show. By default all."""
    unit: TimeUnit = "months"
    """The unit of the duration."""
    longer_than: Many[Positive] = []
    """Count the subjects whose duration exceeds each of these."""
    intensity_cuts: Rising = [50, 70, 90, 110]
    """The limits between categories of relative dose intensity."""


def exposure_table(scope: Scope, options: ExposureTable) -> list[Section]:
    drugs = scope.study.endpoint(options.endpoint, Exposures).drugs
    for name in options.drugs:
        if name.upper() not in drugs:
            raise unknown("drug", name, drugs)
    scope.notes += [
        "N counts the subjects who received the drug. Duration is last dose date - first dose date + 1 day.",
        "Relative dose intensity is the cumulative dose as a percentage of the dose planned from the first dose to "
        "the end of the last dose's cycle.",
    ]
    return [_drug(scope, options, name.upper(), drugs[name.upper()]) for name in options.drugs or drugs]


def _drug(scope: Scope, options: ExposureTable, name: str, drug: Drug) -> Section:
    records = scope.records(endpoint=options.endpoint)
    own = records.column("PARCAT1").values == name
    given = scope.having(records, own)
    groups = scope.given(options, given)

    def parameter(code: str) -> tuple[Indices, Floats]:
        selection = own & (records.column("PARAMCD").values == code)
        return records.subject[selection], records.column("AVAL").values[selection]

    def among(subjects: Indices) -> Mask:
        return mask_of(subjects, len(given))

    def block(label: str, subject: Indices, values: Floats, decimals: Precision) -> list[Row]:
        precision = decimals if options.decimals is None else options.decimals
        rows = [
            Row((label,)),
            *summary_rows((label,), groups, subject, values, options.statistics, precision),
        ]
        lacking = among(subject[np.isnan(values)]) & scope.subjects
        return rows + ([Row((label, "Missing"), sizes(groups, lacking))] if lacking.any() else [])

    subject, days = parameter("TRTDURD")
    duration = days / scope.conventions.days_per(options.unit)
    blocks = [
        block("Days dosed" if drug.cycle_days == 1 else "Number of doses", *parameter("NDOSES"), 0),
        block(
            f"Duration of therapy ({options.unit})",
            subject,
            duration,
            0 if options.unit == "days" else ONE_PLACE,
        ),
        block(f"Cumulative dose ({drug.dose_unit})", *parameter("CUMDOSE"), 0 if drug.planned_dose >= 50 else 1),
        block("Relative dose intensity (%)", *parameter("RDI"), ONE_PLACE),
    ]
    for limit in options.longer_than:
        label = f">{limit:g} {options.unit}, n (%)"
        blocks[1].append(Row((*blocks[1][0].keys, label), scope.counts(groups, among(subject[duration > limit]))))
    subject, intensity = parameter("RDI")
    known = among(subject[~np.isnan(intensity)])
    categories = cut(intensity, options.intensity_cuts)
    for level in categories.levels:
        counted = among(subject[categories.values == level])
        blocks[3].append(Row((*blocks[3][0].keys, f"{level}, n (%)"), scope.counts(groups, counted), divides=known))
    return Section(drug.label or name, finish(scope, options, groups, blocks))


OUTPUTS = {"exposure_table": Kind(ExposureTable, exposure_table)}
