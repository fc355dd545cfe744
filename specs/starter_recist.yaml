# A starter for a randomised solid-tumour study: best overall response, PFS, OS and duration of response.
# Copy it, point `data` (or --data) at your datasets, and run `sapflow check` on it.
format_version: 1
study: {protocol: STARTER-RECIST, title: Response and Survival by RECIST 1.1}
data: ../sample_data/starter_recist   # synthetic

datasets:
  adsl:   # USUBJID, ARM, RANDDT, DTHDT, LSTALVDT
  adrs:   # USUBJID, PARAMCD, ADT, AVALC
  # For other names:  adrs: {file: response, columns: {ADT: SCANDT, AVALC: RESULT}}

cut:   # for --cutoff: the date that places each record, and the dates to roll back
  adsl: {date: RANDDT, clear: {DTHDT: [], TRTSDT: [TRTEDT]}, cap: [LSTALVDT, TRTEDT]}
  adrs: ADT

populations:
  itt: {label: All Randomized Subjects, where: RANDDT is not missing}

columns:
  arm: {variable: ARM, total: true}
  arm_only: ARM

endpoints:   # each name is a PARAMCD in adam/adrs or adam/adtte
  OVR:
    kind: tumor_assessments
    label: Overall Response
    where: PARAMCD = 'OVR'
    origin: RANDDT
    count_origin_day: true
  BOR:
    kind: best_overall_response
    label: Best Overall Response
    assessments: OVR
    sd_minimum_days: 42          # ADT - RANDDT, so study day 43
    no_assessment: MISSING
  CBOR:
    extends: BOR
    label: Confirmed Best Overall Response
    confirm: {days: 28, max_ne: 1, max_sd: 0}   # how many NE and SD may lie in between
  CBOR2:
    extends: CBOR
    label: Confirmed Best Overall Response, Lenient
    confirm: {max_ne: 2, max_sd: 1}
  PFS:
    kind: progression_free_survival
    label: Progression-Free Survival
    assessments: OVR
    censor: {at: last_assessment}   # even if it is NE; see also new_therapy and missed_assessments
  OS: {kind: overall_survival, label: Overall Survival, origin: RANDDT}
  DOR:
    kind: duration_of_response
    label: Duration of Response
    response: BOR                # from the first CR or PR, confirmed or not
    ends_with: PFS

defaults:
  outputs: {population: itt, columns: arm}

outputs:
  - {id: "14.2.1", kind: response_table, endpoint: CBOR, title: Confirmed Best Overall Response}
  - {id: "14.2.2", kind: survival_table, endpoint: PFS, rates_at_months: [6, 12], title: Progression-Free Survival}
  - {id: "14.2.3", kind: kaplan_meier_plot, endpoint: PFS, columns: arm_only, title: Progression-Free Survival}
  - {id: "14.2.4", extends: "14.2.2", endpoint: OS, title: Overall Survival}
  - id: "16.2.6"
    kind: listing
    title: Confirmed Best Overall Response and Its Reason
    endpoint: CBOR
    variables: [ARM, {variable: AVALC, label: Response}, ADT, ADY, CONFDT, REASON]
