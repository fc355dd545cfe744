"""The built-in kinds of variable and endpoint. A new kind is one file and one line here."""

from sapflow.derive import (
    assessments,
    baseline,
    best_response,
    bone_scans,
    dates,
    deviations,
    event_timing,
    exposure,
    lab_grades,
    liver,
    lookups,
    measurements,
    on_treatment,
    pcwg3,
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
    "recode": Kind(variables.Recode, variables.recode),
    "numeric_result": Kind(variables.NumericResult, variables.numeric_result),
    "flag": Kind(lookups.Flag, lookups.flag),
    "lookup": Kind(lookups.Lookup, lookups.lookup),
    "previous": Kind(lookups.Previous, lookups.previous),
    "date": Kind(dates.ImputedDate, dates.imputed_date),
    "study_day": Kind(dates.StudyDay, dates.study_day),
    "baseline": Kind(baseline.Baseline, baseline.baseline),
    "baseline_flag": Kind(baseline.BaselineFlag, baseline.baseline_flag),
    "on_treatment": Kind(on_treatment.OnTreatment, on_treatment.on_treatment),
    "normal_range": Kind(lab_grades.NormalRange, lab_grades.normal_range),
    "ctcae_grade": Kind(lab_grades.CtcaeGrade, lab_grades.ctcae_grade),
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
    "bone_scans": Kind(bone_scans.BoneScans, bone_scans.bone_scans),
    "pcwg3_response": Kind(pcwg3.Pcwg3Response, pcwg3.pcwg3_response),
    "deviations": Kind(deviations.DeviationRules, deviations.deviations),
    "event_timing": Kind(event_timing.EventTiming, event_timing.event_timing),
    "liver_tests": Kind(liver.LiverTests, liver.liver_tests),
}
