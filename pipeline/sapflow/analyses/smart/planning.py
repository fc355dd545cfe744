"""The planning figures of a SMART: subgroups, pathways, stage-wise sample sizes and simulated power."""

import math
from functools import lru_cache

from sapflow.analyses import cells
from sapflow.analyses.designs.planning import Plan, percent, plain_table, words
from sapflow.analyses.smart.design import PlannedComparison, Planning, Simulation, Smart, numbers_of, pathway_name
from sapflow.analyses.smart.flow import KEY, diagram
from sapflow.design.logrank_size import FollowUp, hazard_of, total_subjects
from sapflow.design.smart import Power, Scenario, simulated_power
from sapflow.display import Cell, Row, Section
from sapflow.findings import collect, spec_error, unknown
from sapflow.processes import process_pool
from sapflow.spec.models import Conventions
from sapflow.spec.options import Kind
from sapflow.stats.smart.logrank import Variance


def smart(design: Smart, conventions: Conventions) -> Plan:
    planning, decimals = design.planning, conventions.percent_decimals
    scenario = scenario_of(design, conventions)
    tables = _subgroups(design, scenario, decimals), _pathways(design, scenario, decimals)
    plan = Plan([Section("", diagram(design)), *tables], figure_notes=[KEY])
    if planning is None:
        return plan
    plan.notes.append(
        f"Planning assumes a two-sided alpha of {percent(planning.alpha)}, {planning.accrual_months:g} months of "
        f"uniform accrual, {planning.follow_up_months:g} more of follow-up, and no loss to follow-up."
    )
    if planning.comparisons:
        _add_sample_sizes(plan, design, planning, decimals)
    if scenario and planning.simulation:
        _add_power(plan, scenario, planning.simulation, planning.alpha, design.variance, decimals)
    return plan


def scenario_of(design: Smart, conventions: Conventions) -> Scenario | None:
    """What the simulation assumes, in months."""
    if (planning := design.planning) is None or (simulation := planning.simulation) is None:
        return None
    second_stage = 7 * simulation.second_stage_weeks / conventions.days_per_month
    if second_stage >= planning.landmark_months:
        raise spec_error("'second_stage_weeks' must come before 'landmark_months'")
    rates = tuple(planning.response_rates[arm][response] for arm, response in design.decisions)
    times = planning.landmark_months, second_stage, planning.accrual_months, planning.follow_up_months
    scenario = Scenario(design.layout, rates, tuple(simulation.subgroup_survival), *times)
    if beyond := [s for s, hazard in enumerate(scenario.late_hazards) if hazard <= 0]:
        raise spec_error(
            f"'subgroup_survival' of subgroup {numbers_of(beyond)} is above the share of its arm that lives to the "
            "second stage. Lower it, or start the second stage sooner."
        )
    return scenario


def _name(name: str, position: int, text: str) -> Cell:
    return words(name, position + 1, str(text))


def _subgroups(design: Smart, scenario: Scenario | None, decimals: int) -> Section:
    headings = ["First treatment", "Intermediate outcome", "Second treatment", "Probability of second treatment (%)"]
    rows = []
    for s, (arm, response, treatment) in enumerate(design.subgroups):
        row = [_name("arm", design.layout.arm_of[s], arm), _name("outcome", design.responses.index(response), response)]
        row += [
            _name("subgroup", s, treatment),
            cells.number("probability", 100 * design.layout.probabilities[s], decimals),
        ]
        row += [cells.number("survival", 100 * scenario.survival[s], decimals)] if scenario else []
        rows.append(Row((f"Subgroup {s + 1}",), row))
    return Section("Subgroups", plain_table("", headings + _survival_heading(scenario), rows))


def _pathways(design: Smart, scenario: Scenario | None, decimals: int) -> Section:
    rows = []
    for p, pathway in enumerate(design.layout.pathways):
        then = {design.subgroups[s].response: _name("subgroup", s, f"{design.subgroups[s].treatment}") for s in pathway}
        row = [_name("arm", design.layout.pathway_arms[p], design.subgroups[pathway[0]].arm)]
        row += [*(then.get(response, cells.DASH) for response in design.responses), Cell(numbers_of(pathway))]
        if scenario:
            row.append(cells.number("survival", 100 * scenario.pathway_survival(scenario.landmark)[p], decimals))
        rows.append(Row((pathway_name(p),), row))
    headings = ["First treatment", *(f"If {response}" for response in design.responses), "Subgroups"]
    return Section("Embedded pathways", plain_table("", headings + _survival_heading(scenario), rows))


def _survival_heading(scenario: Scenario | None) -> list[str]:
    return [f"Assumed survival at {scenario.landmark:g} months (%)"] if scenario else []


def _add_sample_sizes(plan: Plan, design: Smart, planning: Planning, decimals: int) -> None:
    rows = collect(lambda comparison: _sample_size(design, planning, comparison, decimals), planning.comparisons)
    headings = [("Assumed", "Hazard ratio"), ("Assumed", "Share compared (%)")]
    for power in dict.fromkeys(planning.power):
        headings += [(f"Subjects for {percent(power)} power", part) for part in ("Compared", "Enrolled")]
    stub = f"Comparison (survival at {planning.landmark_months:g} months)"
    plan.sections.append(Section("Sample size of the stage-wise comparisons", plain_table(stub, headings, rows)))
    plan.notes.append(
        f"Compared: the subjects that a log-rank test needs (exponential survival, formula: {planning.formula}), "
        "rounded up. Enrolled: that number divided by the share who enter the comparison at the assumed response "
        "rates, with no allowance for subjects who leave before the second stage."
    )


def _sample_size(design: Smart, planning: Planning, comparison: PlannedComparison, decimals: int) -> Row:
    (control, control_rate), (treated, treated_rate) = comparison.survival.items()
    if control_rate == treated_rate:
        raise spec_error(f"{control} and {treated} have the same 'survival', which no trial can tell apart", treated)
    where, (on_control, on_treatment) = _shares(design, planning, comparison)
    share, ratio = on_control + on_treatment, on_treatment / on_control
    hazard = hazard_of(control_rate, planning.landmark_months)
    hazard_ratio = hazard_of(treated_rate, planning.landmark_months) / hazard
    follow_up = FollowUp(planning.accrual_months, planning.follow_up_months)
    row = [cells.number("hazard_ratio", hazard_ratio, 3), cells.number("share", 100 * share, decimals)]
    for power in dict.fromkeys(planning.power):
        exact = total_subjects(hazard, hazard_ratio, follow_up, planning.alpha / 2, power, ratio, planning.formula)
        compared = math.ceil(round(exact, 9))
        row.append(Cell("{}", (cells.result("subjects", compared), cells.hidden("unrounded", exact))))
        row.append(cells.number("subjects", math.ceil(round(compared / share, 9))))
    return Row((f"{where}: {treated} ({percent(treated_rate)}) vs {control} ({percent(control_rate)})",), row)


def _shares(design: Smart, planning: Planning, comparison: PlannedComparison) -> tuple[str, list[float]]:
    """Who is compared, and the share of all subjects who get each of the two treatments."""
    of_arm = dict(zip(design.arms, design.layout.arm_probabilities, strict=True))
    treatments, response = list(comparison.survival), comparison.response
    if response is None:
        if comparison.arm is not None:
            raise spec_error("'arm' needs a 'response'", comparison.arm)
        for arm in treatments:
            if arm not in of_arm:
                raise unknown("arm", arm, of_arm)
        return "First treatment", [of_arm[arm] for arm in treatments]
    arms = design.arms_randomizing(response, comparison.arm, treatments)
    shares = dict.fromkeys(treatments, 0.0)
    for (arm, outcome, treatment), probability in zip(design.subgroups, design.layout.probabilities, strict=True):
        if arm in arms and outcome == response and treatment in shares:
            shares[treatment] += of_arm[arm] * planning.response_rates[arm][response] * probability
    return f"{response} to {' or '.join(arms)}", list(shares.values())


def _add_power(
    plan: Plan, scenario: Scenario, simulation: Simulation, alpha: float, variance: Variance, decimals: int
) -> None:
    sizes, rows = tuple(dict.fromkeys(simulation.subjects)), []
    found = _simulate(scenario, sizes, alpha, simulation.trials, simulation.seed, variance, simulation.workers)
    for subjects, (power, level) in zip(sizes, found, strict=True):
        row = [cells.number("events", power.mean_events, 1)]
        for share in (power, level):
            row.append(cells.number("estimate", 100 * share.estimate, decimals))
            row.append(cells.number("se", 100 * share.monte_carlo_error, decimals + 1))
        rows.append(Row((f"{subjects} subjects",), row))
        if untestable := power.untestable + level.untestable:
            doubt = f"the test could not be computed in {untestable} simulated trials of {subjects} subjects"
            plan.doubts.append(f"{doubt}, which count as not rejecting.")
    rates = [(rate, part) for rate in ("Power (%)", "Type I error (%)") for part in ("Estimate", "Monte Carlo SE")]
    plan.sections.append(
        Section("Power of the global test", plain_table("Sample size", [("Events", "Mean"), *rates], rows))
    )
    plan.notes.append(
        f"Global test: weighted log-rank, {variance} variance, {len(scenario.layout.contrasts)} degrees of freedom; "
        f"{simulation.trials} simulated trials for each figure, seed {simulation.seed}. Hazards are constant before "
        f"and after week {simulation.second_stage_weeks:g}. For the type I error all subgroups have the mean survival."
    )


@lru_cache(maxsize=8)
def _simulate(
    scenario: Scenario, sizes: tuple[int, ...], alpha: float, trials: int, seed: int, variance: Variance, workers: int
) -> list[list[Power]]:
    """Power and level for each size. They are kept, because a design's table and its plot each ask for its plan."""
    scenarios = scenario, scenario.without_effect()
    with process_pool(workers) as pool:
        return [[simulated_power(s, n, alpha, trials, seed, variance, pool) for s in scenarios] for n in sizes]


DESIGNS = {"smart": Kind(Smart, smart)}
