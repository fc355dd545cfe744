"""The built-in kinds of variable and endpoint. A new kind is one file and one line here."""

from sapflow.derive import (
    assessments,
    baseline,
    best_response,
    dates,
    exposure,
    measurements,
    progression_free,
    psa,
    time_to_event,
    variables,
)
from sapflow.spec.options import Kind

VARIABLES = {
    "formula": Kind(variables.Formula, variables.formula),
    "categories": Kind(variables.Categories, variables.categories),
    "median_split": Kind(variables.MedianSplit, variables.median_split),
    "cases": Kind(variables.Cases, variables.cases),
    "flag": Kind(variables.Flag, variables.flag),
    "lookup": Kind(variables.Lookup, variables.lookup),
    "date": Kind(dates.ImputedDate, dates.imputed_date),
    "study_day": Kind(dates.StudyDay, dates.study_day),
    "baseline": Kind(baseline.Baseline, baseline.baseline),
    "baseline_flag": Kind(baseline.BaselineFlag, baseline.baseline_flag),
}

ENDPOINTS = {
    "tumor_assessments": Kind(assessments.TumorAssessments, assessments.tumor_assessments),
    "best_overall_response": Kind(best_response.BestOverallResponse, best_response.best_overall_response),
    "progression_free_survival": Kind(
        progression_free.ProgressionFreeSurvival, progression_free.progression_free_survival
    ),
    "duration_of_response": Kind(progression_free.DurationOfResponse, progression_free.duration_of_response),
    "time_to_response": Kind(progression_free.TimeToResponse, progression_free.time_to_response),
    "overall_survival": Kind(time_to_event.OverallSurvival, time_to_event.overall_survival),
    "time_to_event": Kind(time_to_event.TimeToEvent, time_to_event.time_to_event),
    "measurements": Kind(measurements.Measurements, measurements.measurements),
    "best_change": Kind(measurements.BestChange, measurements.best_change),
    "psa_response": Kind(psa.PsaResponse, psa.psa_response),
    "psa_progression": Kind(psa.PsaProgression, psa.psa_progression),
    "time_to_psa_progression": Kind(psa.TimeToPsaProgression, psa.time_to_psa_progression),
    "exposure": Kind(exposure.Exposure, exposure.exposure),
}
