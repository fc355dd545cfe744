# RECIST 1.1 from the lesions of the pharmaverse's simulated oncology data, for the investigator and two readers.
# Give --data a folder that holds adam/adsl (package pharmaverseadam) and the sdtm/*_onco_recist sets (pharmaversesdtm).
format_version: 1
study:
  protocol: CDISCPILOT01
  title: Tumor Response from Lesions in the Pharmaverse Example Data
  synthetic: true

datasets:
  adsl: adam/adsl
  tu: sdtm/tu_onco_recist
  tr:
    file: sdtm/tr_onco_recist
    variables:
      ADT: {kind: date, label: Analysis Date, of: TRDTC, missing_day: first}
  rs:
    file: sdtm/rs_onco_recist
    where: RSTESTCD = 'OVRLRESP'
    variables:
      ADT: {kind: date, label: Analysis Date, of: RSDTC, missing_day: first}

variables:
  LESIONFL: {kind: flag, label: Has Lesion Records, dataset: tu}

populations:
  assessed: {label: Subjects with Lesion Records, where: LESIONFL = 'Y'}

columns:
  arm: {variable: TRT01P, total: true}

endpoints:
  SDIAM:
    kind: sum_of_diameters
    label: Sum of Diameters by Investigator
    where: TREVAL = 'INVESTIGATOR'
    lesions: {where: TUEVAL = 'INVESTIGATOR'}
    date: ADT
    origin: RANDDT
  RECIST:
    kind: recist_response
    label: Response from Lesions by Investigator
    lesions: SDIAM
    recorded: {where: RSEVAL = 'INVESTIGATOR', date: ADT}
  OVR: {kind: tumor_assessments, label: Overall Response by Investigator, endpoint: RECIST, origin: RANDDT}
  BOR: {kind: best_overall_response, label: Best Overall Response, assessments: OVR, sd_minimum_days: 42}
  PFS: {kind: progression_free_survival, label: Progression-Free Survival, assessments: OVR}
  BESTCHG: {kind: best_change, label: Best Change in Sum of Diameters, measurements: SDIAM}

  SDIAM1:
    extends: SDIAM
    label: Sum of Diameters by Radiologist 1
    where: TREVALID = 'RADIOLOGIST 1'
    lesions: {where: TUEVALID = 'RADIOLOGIST 1'}
  RECIST1:
    kind: recist_response
    label: Response from Lesions by Radiologist 1
    lesions: SDIAM1
    recorded: {where: RSEVALID = 'RADIOLOGIST 1', date: ADT}
  SDIAM2:
    extends: SDIAM
    label: Sum of Diameters by Radiologist 2
    where: TREVALID = 'RADIOLOGIST 2'
    lesions: {where: TUEVALID = 'RADIOLOGIST 2'}
  RECIST2:
    kind: recist_response
    label: Response from Lesions by Radiologist 2
    lesions: SDIAM2
    recorded: {where: RSEVALID = 'RADIOLOGIST 2', date: ADT}

defaults:
  endpoints: {population: assessed}
  outputs: {population: assessed}

outputs:
  - {id: "14.2.1", kind: response_table, endpoint: BOR, columns: arm, title: Best Overall Response from Lesions}
  - {id: "14.2.2", kind: waterfall_plot, endpoint: BESTCHG, references: -30, title: Best Change in Sum of Diameters}
  - {id: "14.2.3", kind: spider_plot, endpoint: SDIAM, references: [-30, 20], title: Change in Sum of Diameters}
  - id: "16.2.6.1"
    kind: listing
    title: Sums of Diameters by Investigator
    endpoint: SDIAM
    order: ADT
    variables: [AVISIT, ADT, LESIONS, {variable: AVAL, label: Sum (mm)}, NADIR, {variable: PCHG, decimals: 1}, REASON]
  - id: "16.2.6.2"
    kind: listing
    title: Disagreements with the Response Recorded by the Investigator
    endpoint: RECIST
    where: DISAGREE is not missing
    order: ADT
    variables: [AVISIT, ADT, RECRESP, {variable: AVALC, label: Derived Response}, SUMBASE, SUMNADIR, SUMDIAM, DISAGREE, REASON]
  - {id: "16.2.6.3", extends: "16.2.6.2", endpoint: RECIST1, title: Disagreements with the Response Recorded by Radiologist 1}
  - {id: "16.2.6.4", extends: "16.2.6.2", endpoint: RECIST2, title: Disagreements with the Response Recorded by Radiologist 2}

assumptions:
  - A scan date without a day is the first of its month.
  - A lesion that is back after a complete response is progression, whatever its size.
