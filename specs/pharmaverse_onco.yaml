# The pharmaverse's simulated oncology data, by the rules of admiralonco's templates, from SDTM responses.
# Give --data a folder that holds adam/adsl (package pharmaverseadam) and sdtm/rs_onco (pharmaversesdtm).
format_version: 1
study:
  protocol: CDISCPILOT01
  title: Tumor Response in the Pharmaverse Example Data
  synthetic: true

checks:
  unknown_response: warning   # the data hold the code CHECK, which does not count

datasets:
  adsl: adam/adsl
  rs:
    file: sdtm/rs_onco
    where: RSTESTCD = 'OVRLRESP'
    variables:
      ADT: {kind: date, label: Analysis Date, of: RSDTC, missing_day: last}

populations:
  randomized: {label: All Randomized Subjects, where: RANDDT is not missing}

columns:
  arm: {variable: TRT01P, total: true}
  arm_only: TRT01P

endpoints:
  OVR:
    kind: tumor_assessments
    label: Overall Response by Investigator
    dataset: rs
    where: RSEVAL = 'INVESTIGATOR'
    response: RSSTRESC
    origin: RANDDT
    count_origin_day: true
    same_day: worst
    disease_after_cr: as_recorded
  BOR:
    kind: best_overall_response
    label: Best Overall Response by Investigator
    assessments: OVR
    sd_minimum_days: 42
    no_assessment: MISSING
  CBOR:
    extends: BOR
    label: Confirmed Best Overall Response by Investigator
    confirm: {days: 28, max_ne: 1, max_sd: 0}
  PFS:
    kind: progression_free_survival
    label: Progression-Free Survival
    population: randomized
    assessments: OVR
    censor: {at: last_assessment}
  OS: {kind: overall_survival, label: Overall Survival, population: randomized, origin: RANDDT}
  RSD: {kind: duration_of_response, label: Duration of Response, response: BOR, ends_with: PFS}

  OVRIR:
    extends: OVR
    label: Overall Response by Central Review
    where: RSEVAL = 'INDEPENDENT ASSESSOR' and RSACPTFL = 'Y'
  CBORIR: {extends: CBOR, label: Confirmed Best Overall Response by Central Review, assessments: OVRIR}

defaults:
  outputs: {population: randomized, columns: arm}

outputs:
  - {id: "14.2.1.1", kind: response_table, endpoint: CBOR, title: Confirmed Best Overall Response by Investigator}
  - {id: "14.2.1.2", kind: response_table, endpoint: CBORIR, title: Confirmed Best Overall Response by Central Review}
  - {id: "14.2.1.3", kind: response_table, endpoint: BOR, title: Unconfirmed Best Overall Response by Investigator}
  - {id: "14.2.2.1", kind: survival_table, endpoint: PFS, rates_at_months: [3, 6], title: Progression-Free Survival}
  - {id: "14.2.2.2", kind: kaplan_meier_plot, endpoint: PFS, columns: arm_only, title: Progression-Free Survival}
  - {id: "14.2.3", kind: survival_table, endpoint: OS, rates_at_months: [3, 6], title: Overall Survival}
  - {id: "14.2.4", kind: survival_table, endpoint: RSD, title: Duration of Response}
  - id: "16.2.6"
    kind: listing
    title: Overall Responses by Investigator
    endpoint: OVR
    order: ADT
    variables: [TRT01P, ADT, ADY, {variable: AVALC, label: Response}, {variable: ANL01FL, label: Counts}, REASON]
