"""Place the subjects in a two-stage design. Data that contradict the design are refused."""

from dataclasses import dataclass

import numpy as np

from sapflow.analyses.designs.planning import design_named
from sapflow.analyses.scope import Scope, TimeUnit
from sapflow.analyses.smart.design import Smart, Subgroup
from sapflow.analyses.survival import times_of
from sapflow.datasets.dates import date_text
from sapflow.datasets.table import Floats, Indices, Mask, Texts
from sapflow.findings import Finding, InputError, spec_error, suggestion
from sapflow.spec.models import OutputOptions
from sapflow.spec.options import Decimals, Name
from sapflow.spec.snapshots import withheld
from sapflow.spec.where import Expression
from sapflow.stats.smart.trial import NO_SUBGROUP, Trial


class SmartOutput(OutputOptions):
    """Keys of outputs on the subjects of a SMART."""

    design: Name
    """A design of kind smart."""


class SmartSurvival(SmartOutput):
    """Keys of outputs on survival in a SMART."""

    endpoint: Name
    """A time-to-event endpoint that starts at the first randomization."""


class SmartTimes(SmartSurvival):
    """Keys of outputs that show times in a SMART."""

    unit: TimeUnit = "months"
    """The unit in which times are shown."""
    time_decimals: Decimals = 1
    """The decimal places of times."""


@dataclass(eq=False)
class Placement:
    """One value for each subject of the study. Those outside the output have -1, or no response."""

    design: Smart
    arm: Indices
    response: Texts
    subgroup: Indices


def place(scope: Scope, options: SmartOutput) -> Placement:
    name, design = design_named(scope, options.design, Smart, "a design of kind smart")
    if scope.study.look.blinded:
        raise withheld("each subject's place in the design")
    if design.response is None:
        raise spec_error(f"design '{name}' needs 'response', the variable with the intermediate outcome", name)
    subjects, arms = scope.study.subjects, list(design.arms)
    variables = design.first_treatment, design.response, design.second_treatment
    first, response, second = (np.where(scope.subjects, subjects.evaluate(v).texts(), "") for v in variables)
    arm, subgroup = np.full(len(subjects), -1), np.full(len(subjects), NO_SUBGROUP)
    errors: list[Finding] = []
    for s in np.flatnonzero(scope.subjects).tolist():
        if problem := _contradiction(design, Subgroup(first[s], response[s], second[s])):
            errors.append(subjects.finding(s, "not_in_design", problem, "error"))
            continue
        arm[s], offered = arms.index(first[s]), list(design.arms[first[s]].get(response[s], {}))
        if second[s] or len(offered) == 1:
            subgroup[s] = design.subgroups.index(Subgroup(first[s], response[s], second[s] or offered[0]))
        elif offered:
            message = f"{design.response} is '{response[s]}', but {design.second_treatment} is missing. "
            subjects.report(s, "not_rerandomized", message + f"The subject counts in every pathway of {first[s]}.")
    if errors:
        raise InputError(*errors)
    return Placement(design, arm, response, subgroup)


def _contradiction(design: Smart, given: Subgroup) -> str:
    arm, response, treatment = given
    if not arm:
        return f"{design.first_treatment} is missing. Use a population of randomized subjects."
    if arm not in design.arms:
        return f"{design.first_treatment} is '{arm}', which is no arm of the design. {suggestion(arm, design.arms)}"
    outcomes = design.arms[arm]
    if response and response not in outcomes:
        return f"{design.response} is '{response}', which the design lacks in {arm}. {suggestion(response, outcomes)}"
    if treatment and not response:
        return f"{design.second_treatment} is '{treatment}', but {design.response} is missing. Give both or neither."
    if treatment and treatment not in outcomes[response]:
        hint = suggestion(treatment, outcomes[response])
        return f"{design.second_treatment} is '{treatment}', which does not follow {response} in {arm}. {hint}"
    return ""


@dataclass(eq=False)
class Followed:
    """The subjects who have a time to event, in days."""

    design: Smart
    trial: Trial
    subjects: Indices
    """Their positions in the study."""
    everyone: Mask
    """The output's subjects."""

    def mask(self, chosen: Mask | None = None) -> Mask:
        """Some of the trial's subjects, or all, among those of the study."""
        mask = np.zeros(len(self.everyone), dtype=bool)
        mask[self.subjects] = True if chosen is None else chosen
        return mask

    def of_pathway(self, pathway: int) -> Mask:
        """Who is consistent with a pathway to the end of follow-up."""
        return self.mask(self.trial.layout.follows[self.trial.final_state, pathway])

    def of_arms(self, *pathways: int) -> Mask:
        """Who enters the estimates of these pathways, if only until the second stage."""
        return self.mask(np.isin(self.trial.arm, self.trial.layout.pathway_arms[list(pathways)]))

    @property
    def events(self) -> Mask:
        return self.mask(self.trial.event)


def follow(scope: Scope, options: SmartSurvival) -> Followed:
    placed, times = place(scope, options), times_of(scope, options.endpoint)
    design, subjects = placed.design, times.records.subject[times.selected]
    if design.second_stage_date is None:
        raise spec_error(f"design '{options.design}' needs 'second_stage_date' for this output", options.design)
    if left_out := int(scope.subjects.sum()) - len(subjects):
        message = f"Subjects without a time to event are not analyzed (n={left_out})."
        scope.notes.append(message)
        scope.warn("not_analyzed", message)

    subgroup, layout = placed.subgroup[subjects], design.layout
    assigned = subgroup != NO_SUBGROUP
    randomized = assigned & (layout.probabilities[subgroup] < 1)
    date = np.where(assigned, scope.study.subjects.dates(design.second_stage_date, subjects), np.nan)
    start, end = (times.records.dates(Expression(name), times.selected) for name in ("STARTDT", "ADT"))
    if randomized.any() and (date == start)[randomized].all():
        problem = f"{options.endpoint} starts at the second randomization. Name an endpoint that starts at the first."
        raise spec_error(problem, options.endpoint)
    _check_dates(scope, design, subjects[randomized], np.array([start, date, end]).T[randomized], options.endpoint)
    # Counted back from the end, so that both times follow one convention on the first day.
    switch = np.where(np.isnan(date), np.inf, times.days - (end - date))
    trial = Trial(layout, placed.arm[subjects], subgroup, switch, times.days, times.event)
    return Followed(design, trial, subjects, scope.subjects)


def _check_dates(scope: Scope, design: Smart, subjects: Indices, dates: Floats, endpoint: str) -> None:
    """A second randomization needs a date within the subject's follow-up."""
    records, variable, errors = scope.study.subjects, design.second_stage_date, []
    for subject, (start, date, end) in zip(subjects.tolist(), dates.tolist(), strict=True):
        if date != date:
            problem = f"{design.second_treatment} is given, but {variable} is missing. Give both or neither."
            errors.append(records.finding(subject, "not_in_design", problem, "error"))
        elif date < start:
            problem = f"{variable} ({date_text(date)}) is before {endpoint} starts ({date_text(start)}). Correct one."
            errors.append(records.finding(subject, "date_order", problem, "error"))
        elif date > end:
            problem = (
                f"{variable} ({date_text(date)}) is after {endpoint} ends ({date_text(end)}), "
                "so the subject is never at risk in the second stage."
            )
            records.report(subject, "after_follow_up", problem)
    if errors:
        raise InputError(*errors)
