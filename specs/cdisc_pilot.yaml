# CDISC's public pilot study, laid out as in its published R replications, whose figures this reproduces.
# Give --data a folder that holds the pilot's adsl, adae and adtte.
format_version: 1
study: {protocol: CDISCPILOT01, title: CDISC SDTM/ADaM Pilot Project}

conventions:   # the published Kaplan-Meier figures came from R's defaults
  km_limits: log
  software: r

datasets:
  adsl:
  adae: {keys: [USUBJID, AESEQ]}
  adtte: {keys: [USUBJID, PARAMCD]}

populations:
  all: {label: All Subjects}
  itt: {label: Intent-To-Treat (ITT), where: ITTFL = 'Y'}
  safety: {label: Safety, where: SAFFL = 'Y'}
  efficacy: {label: Efficacy, where: EFFFL = 'Y'}

columns:   # in the order of TRT01PN and TRT01AN
  planned: {variable: TRT01P, total: true}
  planned_arms: TRT01P
  actual_arms: TRT01A

estimands:
  TTDE:   # the published model has the arms alone, and R's default of Efron's ties
    label: Time to first dermatologic event
    population: all
    columns: planned_arms
    control: Placebo
    dataset: adtte
    where: PARAMCD = 'TTDE'
    summary: hazard_ratio

defaults:
  summary_table:
    decimals: {mean: 1, sd: 2, median: 1, min: 1, max: 1}

outputs:
  - id: "14-1.01"
    kind: summary_table
    title: Summary of Populations
    population: all
    columns: planned
    rows:
      - {population: itt}
      - {population: safety}
      - {population: efficacy}
      - {label: Complete Week 24, where: COMP24FL = 'Y'}
      - {label: Complete Study, where: DCDECOD = 'COMPLETED'}
  - id: "14-2.01"
    kind: summary_table
    title: Summary of Demographic and Baseline Characteristics
    population: itt
    columns: planned
    rows:
      - {variable: AGE, label: Age (years)}
      - {variable: AGEGR1, label: Age group}
      - {variable: SEX, label: Sex, levels: [M, F]}
      - {variable: RACE, label: Race}
      - {variable: MMSETOT, label: MMSE total}
      - {variable: DURDIS, label: Duration of disease (months)}
      - {variable: EDUCLVL, label: Years of education}
      - {variable: WEIGHTBL, label: Baseline weight (kg)}
      - {variable: HEIGHTBL, label: Baseline height (cm)}
      - {variable: BMIBL, label: Baseline BMI (kg/m²)}
  - id: "14-4.01"
    kind: summary_table
    title: Summary of Planned Exposure to Study Drug
    population: safety
    columns: planned_arms
    rows:
      - {variable: AVGDD, label: Average daily dose (mg)}
      - {variable: CUMDOSE, label: Cumulative dose (mg)}
  - id: "14-5.01"
    kind: incidence_table
    title: Incidence of Treatment-Emergent Adverse Events
    population: safety
    columns: actual_arms
    where: TRTEMFL = 'Y'
    events: true
    order: [alphabetical, frequency]
    any_label: ANY BODY SYSTEM
  - id: "14-5.02"
    extends: "14-5.01"
    title: Incidence of Treatment-Emergent Serious Adverse Events
    where: TRTEMFL = 'Y' and AESER = 'Y'
  - id: "14-7.01"
    kind: survival_table
    title: Time to First Dermatologic Event
    population: all
    columns: planned_arms
    dataset: adtte
    where: PARAMCD = 'TTDE'
    unit: days
    reasons: false
  - id: "14-7.02"
    kind: kaplan_meier_plot
    title: Time to First Dermatologic Event
    population: all
    columns: planned_arms
    dataset: adtte
    where: PARAMCD = 'TTDE'
    unit: days
    tick_every: 20
    until: 200
  - {id: "14-7.03", kind: survival_comparison, estimand: TTDE, unit: days, reasons: false, quartiles: false,
     title: Comparison of the Time to First Dermatologic Event}
