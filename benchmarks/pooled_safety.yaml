# A pooled safety analysis of synthetic data, which benchmarks/scale.py makes.
format_version: 1
study: {protocol: POOLED, title: Pooled Safety Benchmark, synthetic: true}

datasets:
  adsl:
  adae:
    keys: [USUBJID, AESEQ]
    variables:
      TRTEMFL: {kind: on_treatment, days_after: 30}
  adlb:
    keys: [USUBJID, LBSEQ]
    variables:
      BASE: {kind: baseline}
      CHG: {kind: formula, value: AVAL - BASE}
      ONTRTFL: {kind: on_treatment, records: measurements, days_after: 30}
      ATOXGR$s: {for_each: &sides {s: [L, H]}, kind: ctcae_grade, term: ATOXDSC$s, version: "5.0"}
      BTOXGR$s: {for_each: *sides, kind: baseline, fetch: ATOXGR$s}

populations:
  safety: {label: Safety Population, where: TRTSDT is not missing}
columns:
  arm: {variable: TRT01A, total: true}
endpoints:
  LIVER: {kind: liver_tests, where: ONTRTFL = 'Y'}
defaults:
  outputs: {population: safety, columns: arm}

outputs:
  - {id: "1", kind: summary_table, title: Demographics, rows: [AGE, SEX, STUDYID]}
  - {id: "2", kind: incidence_table, title: Adverse Events, where: TRTEMFL = 'Y', events: true}
  - {id: "3", extends: "2", title: Adverse Events by Worst Grade, events: false,
     grades: {variable: AETOXGR, layout: rows}}
  - {id: "4", kind: worst_grade_table, title: Worst Laboratory Grade, where: ONTRTFL = 'Y'}
  - {id: "5", kind: shift_table, title: Laboratory Shifts, where: ONTRTFL = 'Y'}
  - {id: "6", kind: visit_table, title: Laboratory Values by Visit, dataset: adlb, values: {Value: AVAL, Change: CHG}}
  - {id: "7", kind: liver_table, title: Raised Liver Tests, endpoint: LIVER}
  - {id: "8", kind: liver_plot, title: Peak Bilirubin Against Peak ALT or AST, endpoint: LIVER}
  - {id: "9", kind: listing, title: Adverse Events, dataset: adae, order: ASTDT,
     variables: [TRT01A, AEBODSYS, AEDECOD, ASTDT, AENDT, AETOXGR, AESER]}
