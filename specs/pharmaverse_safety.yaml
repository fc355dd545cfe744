# Treatment emergence and CTCAE grades from the pharmaverse's SDTM, by the rules of admiral's templates.
# Give --data a folder that holds adam/adsl (package pharmaverseadam), sdtm/ae and sdtm/lb (pharmaversesdtm).
format_version: 1
study: {protocol: CDISCPILOT01, title: Safety in the Pharmaverse Example Data}

datasets:
  adsl: adam/adsl
  adae:
    file: sdtm/ae
    keys: [USUBJID, AESEQ]
    variables:
      ASTDT: {kind: date, label: Analysis Start Date, of: AESTDTC, end: AEENDTC, missing_day: first,
              missing_month: first, prefer: TRTSDT}
      AENDT: {kind: date, label: Analysis End Date, of: AEENDTC, missing_day: last, missing_month: last,
              not_before: ASTDT, not_after: DTHDT}
      TRTEMFL: {kind: on_treatment, label: Treatment Emergent Analysis Flag, days_after: 30}
  adlb:
    file: sdtm/lb
    keys: [USUBJID, LBSEQ]
    columns: {PARAMCD: LBTESTCD, AVAL: LBSTRESN, AVALU: LBSTRESU, ANRLO: LBSTNRLO, ANRHI: LBSTNRHI}
    variables:
      ADT: {kind: date, label: Analysis Date, of: LBDTC}
      BASE: {kind: baseline, label: Baseline Value, order: [VISITNUM, LBSEQ]}
      ONTRTFL: {kind: on_treatment, label: On Treatment Record Flag, records: measurements, days_after: 30}
      ATOXDSCL:
        kind: recode
        label: Analysis Toxicity Description Low
        of: PARAMCD
        otherwise: ""
        values: {ALB: Hypoalbuminemia, CA: Hypocalcemia, GLUC: Hypoglycemia, HGB: Anemia, K: Hypokalemia,
                 LYM: CD4 lymphocytes decreased, PHOS: Hypophosphatemia, PLAT: Platelet count decreased,
                 SODIUM: Hyponatremia, WBC: White blood cell decreased}
      ATOXDSCH:
        kind: recode
        label: Analysis Toxicity Description High
        of: PARAMCD
        otherwise: ""
        values: {ALP: Alkaline phosphatase increased, ALT: Alanine aminotransferase increased,
                 AST: Aspartate aminotransferase increased, BILI: Blood bilirubin increased, CA: Hypercalcemia,
                 CHOL: Cholesterol high, CK: CPK increased, CREAT: Creatinine increased, GGT: GGT increased,
                 GLUC: Hyperglycemia, HGB: Hemoglobin increased, K: Hyperkalemia, SODIUM: Hypernatremia,
                 WBC: Leukocytosis}
      ATOXGR$s:
        for_each: &sides [{s: L, side: Low}, {s: H, side: High}]
        kind: ctcae_grade
        label: Analysis Toxicity Grade $side
        term: ATOXDSC$s
        version: "4.03"
        pre_treatment: null   # admiral grades screening values against the baseline too
      BTOXGR$s: {for_each: *sides, extends: BASE, label: Baseline Toxicity Grade $side, fetch: ATOXGR$s}

populations:
  safety: {label: Safety Population, where: SAFFL = 'Y'}

columns:
  arm: {variable: TRT01A, total: true}

endpoints:
  LIVER: {kind: liver_tests, where: ONTRTFL = 'Y'}

defaults:
  outputs: {population: safety, columns: arm}

outputs:
  - id: "14.3.1"
    kind: incidence_table
    title: Treatment-Emergent Adverse Events by Worst Severity
    where: TRTEMFL = 'Y'
    grades: {variable: AESEV, levels: {MILD: Mild, MODERATE: Moderate, SEVERE: Severe}, layout: rows}
  - {id: "14.3.2", kind: worst_grade_table, where: ONTRTFL = 'Y', title: Laboratory Values by Worst CTCAE Grade}
  - {id: "14.3.3", kind: shift_table, where: ONTRTFL = 'Y', title: Shift From Baseline to Worst CTCAE Grade}
  - {id: "14.3.4", kind: liver_table, endpoint: LIVER, title: Raised Liver Tests}
