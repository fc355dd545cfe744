# A phase 3, double-blind trial of DRUG-123 or placebo, each with platinum-based chemotherapy: the estimands,
# statistical section and Appendix 1 of protocol DRUG-123-301. The sample data are synthetic, and run a little past
# the final analysis: give --snapshot interim or --snapshot final. docs/randomised-trials.md describes their columns.
format_version: 1
study:
  protocol: DRUG-123-301
  title: DRUG-123 or Placebo With Platinum-Based Chemotherapy in Persistent, Recurrent or Metastatic Disease
data: ../sample_data/phase3

datasets:
  adsl:
  adrs: {keys: [USUBJID, EVAL, AVISIT]}   # overall responses
  tu:                                     # the investigator's lesions
  tr:                                     # and their sizes
  admh:
  adex: {keys: [USUBJID, EXTRT, CYCLE]}
  adcm:
    variables:
      ASTDT: {kind: date, label: Start Date, of: CMSTDTC, end: CMENDTC, missing_day: first, missing_month: first}
      AENDT: {kind: date, label: End Date, of: CMENDTC, missing_day: last, missing_month: last, not_before: ASTDT,
              not_after: DCUTDT}
  adae:
    keys: [USUBJID, AESEQ]
    variables:
      ASTDT: {kind: date, label: Start Date, of: AESTDTC, end: AEENDTC, missing_day: first, missing_month: first,
              prefer: TRTSDT}
      AENDT: {kind: date, label: End Date, of: AEENDTC, missing_day: last, missing_month: last, not_before: ASTDT,
              not_after: "min(DTHDT, DCUTDT)"}
      TRTEMFL: {kind: on_treatment, sap: "9.2", label: Treatment Emergent Flag, days_after: 30, before: NACTDT}
  adlb:
    keys: [USUBJID, PARAMCD, AVISIT]
    variables:
      <<: &measured
        ABLFL: {kind: baseline_flag, label: Baseline Record Flag, order: ASEQ}
        BASE: {kind: baseline, label: Baseline Value, order: ASEQ}
        CHG: {kind: formula, label: Change from Baseline, value: "ifn(ADT > TRTSDT, AVAL - BASE, .)"}
        ONTRTFL: {kind: on_treatment, label: On Treatment Flag, records: measurements, days_after: 30, before: NACTDT}
      ANRIND: &against_range {kind: normal_range, label: Reference Range Indicator}
      BNRIND: &baseline_range {extends: BASE, label: Baseline Reference Range Indicator, fetch: ANRIND}
      ATOXDSCL:
        kind: recode
        label: Toxicity Description Low
        of: PARAMCD
        otherwise: ""
        values: {HGB: Anemia, PLAT: Thrombocytopenia, NEUT: Neutrophil count decreased, K: Hypokalemia}
      ATOXDSCH:
        kind: recode
        label: Toxicity Description High
        of: PARAMCD
        otherwise: ""
        values: {ALT: Alanine aminotransferase increased, AST: Aspartate aminotransferase increased,
                 ALP: Alkaline phosphatase increased, BILI: Blood bilirubin increased, CREAT: Creatinine increased,
                 K: Hyperkalemia}
      ATOXGR$s: {for_each: &sides [{s: L, side: Low}, {s: H, side: High}], kind: ctcae_grade, sap: "9.1",
                 label: Toxicity Grade $side, term: ATOXDSC$s, version: "6.0"}
      BTOXGR$s: {for_each: *sides, extends: BASE, label: Baseline Toxicity Grade $side, fetch: ATOXGR$s}
  advs:
    keys: [USUBJID, PARAMCD, AVISIT]
    variables: {<<: *measured, ANRIND: *against_range, BNRIND: *baseline_range}
  adeg:
    keys: [USUBJID, AVISIT]
    variables:
      PARAMCD: {kind: formula, label: Parameter Code, value: "'QTCF'"}
      PARAM: {kind: formula, label: Parameter, value: "'QTcF (ms)'"}
      AVAL: {kind: formula, label: QT With Fridericia's Correction, value: QT / (RR / 1000) ** (1 / 3)}
      <<: *measured
      AVALCAT1: {kind: categories, label: QTcF Category, of: AVAL, cuts: [450, 480, 500], cut_belongs: below,
                 labels: &qtcf [≤450, ">450 to 480", ">480 to 500", ">500"]}
      BASECAT1: {extends: BASE, label: Baseline QTcF Category, fetch: AVALCAT1}
      CHGCAT1: {kind: categories, label: QTcF Change Category, of: CHG, cuts: [30, 60], cut_belongs: below,
                labels: &qtcf_change [≤30, ">30 to 60", ">60"]}
  adqs:
    keys: [USUBJID, PARAMCD, AVISIT]
    variables:
      PARAM: {kind: recode, label: Parameter, of: PARAMCD,
              values: {GHS: Global health status (0-100), PF: Physical functioning (0-100)}}
      ABLFL: {kind: baseline_flag, label: Baseline Record Flag, origin: RANDDT, order: ASEQ}
      BASE: {kind: baseline, label: Baseline Value, origin: RANDDT, order: ASEQ}
      CHG: {kind: formula, label: Change from Baseline, value: "ifn(ADT > RANDDT, AVAL - BASE, .)"}
  adpc:
    keys: [USUBJID, AVISIT, ATPT]
    variables:
      PARAM: {kind: formula, label: Parameter, value: "'DRUG-123 (µg/mL)'"}
      AVAL: {kind: numeric_result, label: Concentration (µg/mL), of: AVALC, below: zero}

variables:
  LDOSEDT: {kind: lookup, label: Last Dose Recorded, dataset: adex, where: EXDOSE > 0, value: ASTDT, take: max}
  TRTEDT: {kind: formula, label: Date of Last Dose, value: "coalesce(TRTEDT, LDOSEDT)"}   # a cut clears a later one
  AGEGR1: {kind: categories, label: Age (years), of: AGE, cuts: 65}
  EVALFL: {kind: flag, label: Evaluable Post-Baseline Assessment Flag, endpoint: OVR,
           where: ANL01FL = 'Y' and AVALC ne 'NE'}
  EVALBFL: {extends: EVALFL, label: Evaluable by Central Review Flag, endpoint: OVRB}
  ONTRTEVL: {extends: EVALFL, label: Evaluable On-Treatment Assessment Flag,
             where: ANL01FL = 'Y' and AVALC ne 'NE' and TRTSDT is not missing and ADT > TRTSDT and ADT <= TRTEDT + 30}
  PKBLFL: {kind: flag, label: Baseline Concentration Flag, dataset: adpc, where: "AVISITN = 1 and ATPTN = 0"}
  PKPOSTFL: {kind: flag, label: Post-Baseline Concentration Flag, dataset: adpc, where: "AVISITN > 1 or ATPTN > 0"}
  RESP$r:
    for_each: &reviews [{r: "", n: 1, by: Investigator, who: INV}, {r: B, n: 2, by: Central Review, who: BICR}]
    kind: lookup
    label: Confirmed Response per $by
    endpoint: ORR$r
    value: AVALC
  PROGDT$r: {for_each: *reviews, kind: lookup, label: Progression per $by, endpoint: OVR$r, value: ADT,
             where: AVALC = 'PD' and ANL01FL = 'Y'}

populations:
  itt: {sap: "10.1", label: Intention-to-Treat Set, where: RANDDT is not missing}
  measurable: {sap: "3.1", label: Randomized Patients With Measurable Disease, within: itt, where: MEASFL = 'Y'}
  evaluable: {sap: "10.1", label: Response-Evaluable Set, within: measurable, where: ONTRTEVL = 'Y'}
  responders$r: {for_each: *reviews, label: Patients With a Confirmed Response per $by, within: measurable,
                 where: RESP$r = 'Y'}
  safety: {sap: "10.1", label: Safety Set, where: TRTSDT is not missing}
  pk: {sap: "10.1", label: Pharmacokinetic Set, within: safety, where: PKBLFL = 'Y' and PKPOSTFL = 'Y'}

columns:
  arms: {variable: TRT01P, levels: [DRUG-123, Placebo]}
  arms_total: {variable: TRT01P, levels: [DRUG-123, Placebo], total: true}
  actual: {variable: TRT01A, levels: [DRUG-123, Placebo]}

strata:
  irt:
    sap: ["4.1", "10.3"]
    label: as randomized
    factors: {METIRT: Metastatic at diagnosis, AAIRT: Anti-angiogenic agent, BIOIRT: Biomarker}
    collapse:
      estimand: PFS
      min_events: 10
      steps: [{merge: BIOIRT, levels: ["<1", "1 to <10"]}, {drop: AAIRT}, {drop: METIRT}]
  edc:
    sap: "10.3"
    label: per the case report form
    factors: {METEDC: Metastatic at diagnosis, AAEDC: Anti-angiogenic agent, BIOEDC: Biomarker}
    follows: irt

endpoints:
  OVR$r: {for_each: *reviews, kind: tumor_assessments, sap: "8.2", label: Overall Response per $by,
          where: EVAL = '$who', origin: RANDDT}
  SUMDIAM: {kind: sum_of_diameters, sap: A1, label: Sum of Diameters (mm), origin: RANDDT}
  RECIST: {kind: recist_response, sap: A1, label: Time-Point Response From Lesions, lesions: SUMDIAM,
           recorded: {dataset: adrs, where: EVAL = 'INV', visit: AVISIT, date: ADT, response: AVALC}}
  OVRL: {kind: tumor_assessments, sap: A1, label: Overall Response From Lesions, endpoint: RECIST, origin: RANDDT}
  BESTCHG: {kind: best_change, label: Best Change in the Sum of Diameters (%), measurements: SUMDIAM,
            until: "min(PROGDT, NACTDT)"}
  BOR$r:
    for_each: *reviews
    kind: best_overall_response
    sap: A1
    label: Confirmed Best Overall Response per $by
    assessments: OVR$r
    confirm: {days: 28}
    sd_minimum_days: 35
    new_therapy: NACTDT
  PD$s:
    for_each: [{s: INV, r: "", by: Investigator}, {s: BICR, r: B, by: Central Review}, {s: LES, r: L, by: Lesion Records}]
    kind: progression_free_survival
    label: Time From Randomization to Progression per $by (RECIST 1.1) or Death
    assessments: OVR$r
  OS: {kind: overall_survival, label: Time From Randomization to Death From Any Cause, origin: RANDDT}
  DOR: {kind: duration_of_response, sap: "10.4", label: Duration of Response per Investigator, response: BOR,
        ends_with: PFS}
  DORB: {extends: DOR, label: Duration of Response per Central Review, response: BORB, ends_with: PFSB}
  DOSING:
    kind: exposure
    sap: "10.2"
    population: safety
    end: ASTDT
    drugs:
      STUDY DRUG: {label: DRUG-123 or placebo, planned_dose: 200, cycle_days: 21}
      CISPLATIN: {label: Cisplatin, planned_dose: 75, per: m2, cycle_days: 21}
  LIVER: {kind: liver_tests, where: ONTRTFL = 'Y'}
  DV:
    kind: deviations
    label: Important Protocol Deviation
    population: itt
    criteria:
      Eligibility:
        Under 18 years of age: AGE is not missing and AGE < 18
        Other than one prior line of therapy: PRLINES ne 1
        No measurable disease: MEASFL ne 'Y'
        ECOG performance status of 2 or more: ECOGBL >= 2
      Randomization and treatment:
        Randomized in the wrong stratum: METIRT ne METEDC or AAIRT ne AAEDC or BIOIRT ne BIOEDC
        Received the other arm's treatment: TRT01A ne '' and TRT01A ne TRT01P

estimands:
  PFS:
    sap: ["3.1", "10.3"]
    label: Progression-free survival
    population: itt
    columns: arms
    control: Placebo
    endpoint: PDINV
    intercurrent_events:
      Subsequent anticancer therapy: &therapy {strategy: treatment_policy, date: NACTDT}
      Discontinuation of treatment: {strategy: treatment_policy, date: EOTDT}
      Death without progression: {strategy: composite, date: DTHDT}
      Two or more missed assessments:
        strategy: hypothetical
        missed_assessments: {schedule: [{every_weeks: 6, until_week: 48}, {every_weeks: 12}], window_days: 14}
    summary: hazard_ratio
    strata: irt
    ties: efron
  # Its sensitivity analyses (10.3)
  PFSB: {extends: PFS, label: PFS by central review, endpoint: PDBICR}
  PFSLES: {extends: PFS, label: PFS derived from the lesions, endpoint: PDLES}
  PFSUNS: {extends: PFS, label: PFS unstratified, strata: null}
  PFSEDC: {extends: PFS, label: PFS with strata per the case report form, strata: edc}
  PFSADJ: {extends: PFS, label: PFS adjusted for covariates,
           covariates: {AGE: Age (years), SEX: Sex, ECOGBL: ECOG status, DISSTAT: Disease status}}
  PFSALL: {extends: PFS, label: PFS counting events after missed assessments,
           intercurrent_events: {Two or more missed assessments: {strategy: treatment_policy}}}
  PFSCEN: {extends: PFS, label: PFS censored at subsequent therapy,
           intercurrent_events: {Subsequent anticancer therapy: {strategy: hypothetical}}}
  PFSEVT:
    extends: PFS
    label: PFS with discontinuation or subsequent therapy as an event
    intercurrent_events:
      Subsequent anticancer therapy: {strategy: composite}
      Discontinuation of treatment: {strategy: composite}
  OS:
    sap: ["3.1", "10.4"]
    label: Overall survival
    population: itt
    columns: arms
    control: Placebo
    endpoint: OS
    intercurrent_events:
      Subsequent anticancer therapy: *therapy
      Discontinuation or interruption of treatment: treatment_policy
    summary: hazard_ratio
    strata: irt
    ties: efron
  OSUNS: {extends: OS, label: OS unstratified, strata: null}
  OSEDC: {extends: OS, label: OS with strata per the case report form, strata: edc}
  OSRMST: {extends: OS, label: Restricted mean overall survival, summary: rmst_difference, up_to_months: 12}
  ORR:
    sap: ["3.1", "10.4"]
    label: Objective response
    population: measurable
    columns: arms
    control: Placebo
    endpoint: BOR
    intercurrent_events:
      Subsequent anticancer therapy: {strategy: composite, date: NACTDT}
      No evaluable post-baseline assessment: {strategy: composite, where: EVALFL = 'N'}
    summary: risk_difference
    strata: irt
  ORRB: {extends: ORR, label: Objective response by central review, endpoint: BORB,
         intercurrent_events: {No evaluable post-baseline assessment: {where: EVALBFL = 'N'}}}
  ORREVAL: {extends: ORR, label: Objective response in evaluable patients, population: evaluable}

designs:
  PFS:
    kind: group_sequential
    sap: ["10.6", "10.7"]
    label: Progression-free survival
    estimand: PFS
    alpha: 0.05
    sided: 2
    snapshots: [interim, final]
    events: [160, 230]
    hazard_ratio: 0.65
    power: 0.9
    futility: {hazard_ratio: 1}
    # After the interim analysis, add the `held` line of its findings.csv here, and that of OS below.
  OS: {kind: group_sequential, sap: "10.6", label: Overall survival, estimand: OS, alpha: 0.05, sided: 2,
       snapshots: [interim, final], events: [80, 115]}
  testing: {kind: fixed_sequence, sap: "10.6", label: Testing order, hypotheses: [PFS, OS]}
  graph: {kind: maurer_bretz, sap: "10.6", label: Alternative to the testing order (not used),
          weights: {PFS: 0.8, OS: 0.2}, transitions: {PFS: {OS: 1}, OS: {PFS: 1}}}

snapshots:   # 10.6 and 10.7
  interim: {label: Interim Analysis, events: {endpoint: PFS, count: 160, population: itt}}
  final: {label: Final Analysis, events: {endpoint: PFS, count: 230, population: itt}}

cut:
  adsl:
    date: RANDDT
    clear:
      TRTSDT: [TRTEDT, TRT01A, EOTSTT]
      EOTDT: {EOTSTT: ONGOING, DCTREAS: }
      EOSDT: DCSREAS
      DTHDT: DTHCAUS
      NACTDT: []
      TRTEDT: []
    cap: LSTALVDT
  adrs: ADT
  tu: TUDTC
  tr: TRDTC
  admh: MHSTDTC
  adex: ASTDT
  adcm: {date: CMSTDTC, clear: CMENDTC}
  adae:
    date: AESTDTC
    clear:
      AEENDTC: {AEOUT: NOT RECOVERED/NOT RESOLVED, AETOXGR: {5: 4}}
      DTHDT: {AEOUT: {FATAL: NOT RECOVERED/NOT RESOLVED}, AETOXGR: {5: 4}}
  adlb: ADT
  advs: ADT
  adeg: ADT
  adqs: ADT
  adpc: ADT

blinding: {arms: TRT01P, hide_datasets: adpc}

defaults:
  outputs:
    population: itt
    columns: arms
    subgroups:
      - AGEGR1
      - {variable: SEX, label: Sex}
      - {variable: RACE, label: Race}
      - {variable: REGION, label: Region}
      - {variable: "ifc(ECOGBL = 0, '0', '1 or more')", label: ECOG status}
      - &metastatic {variable: METIRT, label: Metastatic at diagnosis, levels: ["Yes", "No"]}
      - &antiangiogenic {variable: AAIRT, label: Anti-angiogenic agent, levels: ["Yes", "No"]}
      - &biomarker {variable: BIOIRT, label: Biomarker, levels: ["<1", "1 to <10", ">=10"]}
  kaplan_meier_plot: {tick_every: 3}
  incidence_table: {population: safety, columns: actual}
  listing:
    keys: [{variable: TRT01P, label: Arm}, {variable: USUBJID, label: Patient}]

outputs:
  # 14.1 Conduct, population and exposure
  - {id: "14.1.0", kind: estimand_table, sap: "3.1", title: Estimands, estimands: [PFS, OS, ORR], population: null,
     footnotes: DRUG-123 and placebo are each given with platinum-based chemotherapy. Arms are as randomized.}
  - id: "14.1.1"
    kind: summary_table
    sap: ["10.1", "10.2"]
    title: Analysis Sets and Disposition
    columns: arms_total
    rows:
      - {population: measurable}
      - {population: evaluable}
      - {population: safety}
      - {label: Still on treatment, where: EOTSTT = 'ONGOING'}
      - label: Discontinued treatment
        where: EOTSTT = 'DISCONTINUED'
        rows: [{variable: DCTREAS, label: Reason, where: EOTSTT = 'DISCONTINUED'}]
      - label: Left the study
        where: EOSDT is not missing
        rows: [{variable: DCSREAS, label: Reason, where: EOSDT is not missing}]
      - {label: Started subsequent anticancer therapy, where: NACTDT is not missing}
  - {id: "14.1.2", kind: deviation_table, sap: "10.2", endpoint: DV, columns: arms_total,
     title: Important Protocol Deviations}
  - id: "14.1.3"
    kind: summary_table
    sap: "10.2"
    title: Demographic and Baseline Disease Characteristics
    columns: arms_total
    rows:
      - {variable: AGE, label: Age (years)}
      - {variable: AGEGR1, label: Age group (years)}
      - {variable: SEX, label: Sex, levels: {F: Female, M: Male}}
      - {variable: RACE, label: Race}
      - {variable: REGION, label: Region}
      - {variable: ECOGBL, label: ECOG performance status, levels: [0, 1, 2]}
      - {variable: DISSTAT, label: Disease status}
      - {variable: DIAGMTH, label: Time since diagnosis (months), decimals: 0}
      - *metastatic
      - *antiangiogenic
      - *biomarker
  - {id: "14.1.4.1", kind: strata_table, sap: "10.3", strata: irt, title: Strata and the Rule That Collapses Them}
  - id: "14.1.4.2"
    kind: concordance_table
    sap: "10.3"
    title: Stratification Factors as Randomized (IRT) and per the Case Report Form (EDC)
    columns: arms_total
    compare:
      - {label: Metastatic at diagnosis, of: {IRT: METIRT, EDC: METEDC}}
      - {label: Anti-angiogenic agent, of: {IRT: AAIRT, EDC: AAEDC}}
      - {label: Biomarker, of: {IRT: BIOIRT, EDC: BIOEDC}}
  - {id: "14.1.5", kind: incidence_table, sap: "10.2", title: Medical History, dataset: admh,
     terms: [MHBODSYS, MHDECOD], stub: "System organ class\n  Condition", any_label: Patients with at least one}
  - id: "14.1.6.$n"
    for_each:
      - {n: 1, What: Prior, where: ASTDT is missing or ASTDT < TRTSDT}
      - {n: 2, What: Concomitant, where: AENDT is missing or AENDT > TRTSDT or ASTDT >= TRTSDT}
    kind: incidence_table
    sap: ["6.7", "10.2"]
    title: $What Medications
    dataset: adcm
    where: TRTSDT is not missing and ($where)
    terms: [CMCLAS, CMDECOD]
    stub: "Class\n  Generic name"
    any_label: Patients with at least one
  - {id: "14.1.7.1", kind: exposure_table, sap: "10.2", endpoint: DOSING, population: safety, columns: actual,
     longer_than: [3, 6, 12], title: Exposure to Study Treatment}
  - id: "14.1.7.$n"
    for_each:
      - {n: 2, doses: EXTRT = 'STUDY DRUG', by: INTREAS, what: interruption, title: Interruptions of DRUG-123 or Placebo}
      - {n: 3, doses: EXTRT = 'CISPLATIN', by: INTREAS, what: interruption, title: Interruptions of Chemotherapy}
      - {n: 4, doses: EXTRT = 'CISPLATIN', by: REDREAS, what: dose reduction, title: Dose Reductions of Chemotherapy}
      - {n: 5, doses: EXDOSE > 0, by: "coalescec(INTREAS, REDREAS)", what: modified dose,
         title: Interruptions or Reductions of Any Study Treatment}
    kind: modification_table
    sap: "10.2"
    title: $title
    population: safety
    columns: actual
    doses: $doses
    where: $by ne ''
    reason: $by
    what: $what
  - id: "14.1.7.6"
    kind: summary_table
    sap: "10.2"
    title: Treatment and Its Modifications by Cycle
    population: safety
    columns: actual
    rows:
      - &by_cycle {variable: CYCLE, label: Treated in cycle, dataset: adex, where: CYCLE <= 8,
                   levels: [1, 2, 3, 4, 5, 6, 7, 8], missing: null, denominator: column}
      - {<<: *by_cycle, label: Chemotherapy given in cycle, where: CYCLE <= 8 and EXTRT = 'CISPLATIN'}
      - {<<: *by_cycle, label: Interruption before cycle, where: CYCLE <= 8 and INTREAS ne ''}
      - {<<: *by_cycle, label: Dose reduction in cycle, where: CYCLE <= 8 and REDREAS ne ''}

  # 14.2 Efficacy. Under 14.2.1, a last digit of 1 is PFS, and of 2 overall survival.
  - id: "14.2.1.1.$n"
    for_each: &times
      - {n: 1, e: PFS, sap: "10.3", What: Progression-Free Survival per Investigator, y: Progression-free (%)}
      - {n: 2, e: OS, sap: "10.4", What: Overall Survival, y: Alive (%)}
    kind: survival_comparison
    sap: $sap
    title: $What
    estimand: $e
    rates_at_months: [6, 12]
  - {id: "14.2.1.2.$n", for_each: *times, kind: kaplan_meier_plot, sap: $sap, estimand: $e, y_label: $y, title: $What}
  - {id: "14.2.1.3.$n", for_each: *times, kind: hazard_ratio_plot, sap: $sap, estimand: $e, title: $What in Subgroups}
  - {id: "14.2.1.4.$n", for_each: *times, kind: log_log_plot, sap: $sap, estimand: $e,
     title: "$What: Complementary Log-Log Plot"}
  - {id: "14.2.1.5.$n", for_each: *times, kind: proportional_hazards_table, sap: $sap, estimand: $e,
     title: "$What: Tests of Proportional Hazards"}
  - {id: "14.2.1.6.$n", for_each: *times, kind: piecewise_table, sap: $sap, estimand: $e, cuts: [3, 6],
     title: "$What: Hazard Ratio by Period"}
  - {id: "14.2.1.7.1", kind: rmst_table, sap: "10.3", estimand: PFS, up_to: [6, 9],
     title: Restricted Mean Progression-Free Survival}
  - {id: "14.2.1.7.2", kind: rmst_table, sap: "10.4", estimand: OSRMST, title: Restricted Mean Overall Survival}
  - {id: "14.2.1.8.$n", for_each: *times, kind: survival_table, sap: $sap, estimand: $e, reverse: true,
     columns: arms_total, title: "$What: Follow-Up and Attrition"}
  - {id: "14.2.1.9.$n", for_each: *times, kind: kaplan_meier_plot, sap: $sap, estimand: $e, reverse: true,
     y_label: Still followed (%), title: "$What: Time to Censoring"}
  - {id: "14.2.2.1", kind: design_table, sap: ["10.6", "10.7"], designs: [PFS, OS, testing], population: null,
     title: "Planned Boundaries, Power and Testing Order"}
  - {id: "14.2.2.2", kind: sequential_decisions, sap: "10.6", design: testing, population: null,
     title: Boundaries and Decisions at Each Look}
  - {id: "14.2.2.3", extends: "14.2.2.2", kind: boundary_plot, title: Test Statistics and Boundaries}
  - {id: "14.2.3.0", extends: "14.1.0", sap: "10.3", title: Estimands of the Sensitivity Analyses of PFS,
     differences_from: PFS,
     estimands: [PFSB, PFSLES, PFSUNS, PFSEDC, PFSADJ, PFSALL, PFSCEN, PFSEVT]}
  - {id: "14.2.3.1", kind: sensitivity_table, sap: "10.3", title: Sensitivity Analyses of Progression-Free Survival,
     estimands: [PFS, PFSB, PFSLES, PFSUNS, PFSEDC, PFSADJ, PFSALL, PFSCEN, PFSEVT]}
  - {id: "14.2.3.2", extends: "14.2.1.1.1", estimand: PFSB, title: Progression-Free Survival per Central Review}
  - {id: "14.2.3.3", extends: "14.2.1.2.1", estimand: PFSB, title: Progression-Free Survival per Central Review}
  - {id: "14.2.3.4", extends: "14.2.1.1.1", estimand: PFSADJ, rates_at_months: [], quartiles: false, reasons: false,
     title: Progression-Free Survival Adjusted for Covariates}
  - {id: "14.2.3.5", extends: "14.2.1.1.1", estimand: PFSCEN,
     title: Progression-Free Survival Censored at Subsequent Anticancer Therapy}
  - id: "14.2.3.6"
    kind: concordance_table
    sap: "10.3"
    title: Concordance Between Investigator and Central Review
    compare:
      - {label: Progression, of: {Investigator: "ifc(missing(PROGDT), 'No', 'Yes')",
                                  Central review: "ifc(missing(PROGDTB), 'No', 'Yes')"}}
      - {label: Confirmed response, of: {Investigator: RESP, Central review: RESPB}}
  - {id: "14.2.3.7", extends: "14.2.3.1", sap: "10.4", estimands: [OS, OSUNS, OSEDC],
     title: Sensitivity Analyses of Overall Survival}
  - {id: "14.2.4.1.$n", for_each: *reviews, kind: response_table, sap: "10.4", endpoint: BOR$r, population: measurable,
     title: Best Overall Response per $by}
  - {id: "14.2.4.2.$n", for_each: *reviews, kind: rate_comparison, sap: "10.4", estimand: ORR$r, cmh: true,
     measures: [risk_difference, odds_ratio], subgroups: [], title: Objective Response Rate per $by,
     footnotes: &nominal This analysis is outside the testing order. Its p-values are nominal.}
  - {id: "14.2.4.2.3", extends: "14.2.4.2.1", estimand: ORREVAL}
  - {id: "14.2.4.3", kind: rate_forest_plot, sap: "10.4", estimand: ORR, strata: null,
     title: Objective Response Rate per Investigator in Subgroups}
  - {id: "14.2.4.4.$n", for_each: *reviews, kind: survival_table, sap: "10.4", endpoint: DOR$r, rates_at_months: 6,
     population: responders$r, title: Duration of Response per $by}
  - {id: "14.2.4.5.$n", for_each: *reviews, kind: kaplan_meier_plot, sap: "10.4", endpoint: DOR$r,
     population: responders$r, y_label: Still responding (%), title: Duration of Response per $by}
  - {id: "14.2.4.6", kind: waterfall_plot, sap: A1, endpoint: BESTCHG, population: measurable, references: [-30, 20],
     by: arms, columns: null, title: Best Change in the Sum of Diameters of Target Lesions}
  - id: "14.2.5.1"
    kind: visit_table
    sap: "10.4"
    title: Quality of Life and Its Change From Baseline by Visit
    dataset: adqs
    baseline: ABLFL = 'Y'
    where: ADT > RANDDT
    values: {Value: AVAL, Change from baseline: CHG}
  - id: "14.2.5.2"
    kind: mmrm_table
    sap: "10.4"
    title: Change From Baseline in Quality of Life (Mixed Model for Repeated Measures)
    dataset: adqs
    where: ADT > RANDDT
    control: Placebo
    value: CHG
    covariates: BASE
    by_visit: BASE
    footnotes: *nominal
  - {id: "14.2.5.3", extends: "14.2.5.2", kind: mmrm_plot, footnotes: [],
     title: Least-Squares Mean Change in Quality of Life}

  # 14.3 Safety
  - id: "14.3.1.1"
    kind: summary_table
    sap: "10.5"
    title: Overview of Treatment-Emergent Adverse Events and Deaths
    population: safety
    columns: actual
    rows:
      - label: Any adverse event
        dataset: adae
        where: TRTEMFL = 'Y'
        rows:
          - {label: Grade 3 or higher, dataset: adae, where: TRTEMFL = 'Y' and AETOXGR >= 3}
          - {label: Serious, dataset: adae, where: TRTEMFL = 'Y' and AESER = 'Y'}
          - {label: Related to DRUG-123 or placebo, dataset: adae, where: TRTEMFL = 'Y' and AEREL = 'RELATED'}
          - {label: Related to chemotherapy, dataset: adae, where: TRTEMFL = 'Y' and AERELC = 'RELATED'}
          - {label: Leading to discontinuation, dataset: adae, where: TRTEMFL = 'Y' and AEACN = 'DRUG WITHDRAWN'}
          - {label: Fatal, dataset: adae, where: TRTEMFL = 'Y' and AEOUT = 'FATAL'}
      - label: Died
        where: DTHDT is not missing
        rows: [{variable: DTHCAUS, label: Cause, where: DTHDT is not missing}]
  - {id: "14.3.1.2", kind: incidence_table, sap: "10.5", where: TRTEMFL = 'Y', events: true,
     title: Treatment-Emergent Adverse Events by System Organ Class and Preferred Term}
  - id: "14.3.1.$n"
    for_each:
      - {n: 3, What: Adverse Events, where: TRTEMFL = 'Y'}
      - {n: 4, What: Adverse Events Related to DRUG-123 or Placebo, where: TRTEMFL = 'Y' and AEREL = 'RELATED'}
      - {n: 5, What: Adverse Events Related to Chemotherapy, where: TRTEMFL = 'Y' and AERELC = 'RELATED'}
      - {n: 6, What: Serious Adverse Events, where: TRTEMFL = 'Y' and AESER = 'Y'}
      - {n: 7, What: Adverse Events Leading to Discontinuation, where: TRTEMFL = 'Y' and AEACN = 'DRUG WITHDRAWN'}
    kind: incidence_table
    sap: ["9.1", "10.5"]
    title: Treatment-Emergent $What by Maximum CTCAE Grade
    where: $where
    grades: {variable: AETOXGR, show: {Grade 1-2: [1, 2], Grade 3: 3, Grade 4: 4, Grade 5: 5}}
  - {id: "14.3.2.1", kind: shift_table, sap: "10.5", population: safety, columns: actual, where: ONTRTFL = 'Y',
     title: Shift of Laboratory Values From Baseline to the Worst CTCAE Grade}
  - {id: "14.3.2.2", extends: "14.2.5.1", sap: "10.5", population: safety, columns: actual, dataset: adlb,
     where: ONTRTFL = 'Y', title: Laboratory Values and Their Change From Baseline by Visit}
  - {id: "14.3.2.3", extends: "14.2.5.2", population: safety, columns: actual, dataset: adlb,
     where: "AVISIT =: 'Cycle'",
     title: Change From Baseline in Laboratory Values (Mixed Model for Repeated Measures)}
  - {id: "14.3.2.4", kind: liver_table, sap: "10.5", endpoint: LIVER, population: safety, columns: actual,
     title: Raised Liver Tests}
  - id: "14.3.3.1"
    extends: "14.3.2.1"
    title: Shift of Vital Signs Against the Normal Range
    dataset: advs
    grades:
      - &range {term: PARAM, value: ANRIND, baseline: BNRIND, suffix: highest,
                levels: {LOW: Low, NORMAL: Normal, HIGH: High}}
      - {<<: *range, suffix: lowest, levels: {HIGH: High, NORMAL: Normal, LOW: Low}}
  - {id: "14.3.3.2", extends: "14.3.2.2", dataset: advs, title: Vital Signs and Their Change From Baseline by Visit}
  - {id: "14.3.4.1", extends: "14.3.2.1", sap: ["8.3", "10.5"], title: Shift of QTcF From Baseline to the Highest Value,
     dataset: adeg, grades: {term: PARAM, value: AVALCAT1, baseline: BASECAT1, levels: *qtcf}}
  - {id: "14.3.4.2", extends: "14.3.2.1", kind: worst_grade_table, title: Greatest Increase of QTcF From Baseline,
     dataset: adeg, grades: {term: PARAM, value: CHGCAT1, levels: *qtcf_change}, pooled: {}}
  - {id: "14.3.4.3", extends: "14.3.2.2", dataset: adeg, decimals: 0, title: QTcF and Its Change From Baseline by Visit}

  # 14.4 Pharmacokinetics
  - {id: "14.4.1", kind: concentration_table, sap: "8.4", title: Predose and Postdose Plasma Concentrations,
     population: pk, columns: null, timepoint: ATPT, below_limit: "AVALC =: '<'"}

  # 16.2 Listings
  - {id: "16.2.1", kind: listing, sap: "10.1", title: Disposition,
     variables: [{variable: RANDDT, label: Randomized}, {variable: TRT01A, label: Received},
                 {variable: TRTSDT, label: First dose}, {variable: TRTEDT, label: Last dose},
                 {variable: DCTREAS, label: Reason off treatment}, {variable: NACTDT, label: Subsequent therapy},
                 {variable: DCSREAS, label: Reason off study}]}
  - {id: "16.2.2", kind: listing, sap: "10.2", title: Important Protocol Deviations, endpoint: DV,
     variables: [{variable: DVCAT, label: Category}, {variable: DVTERM, label: Deviation}]}
  - {id: "16.2.4.1", kind: listing, sap: "10.1", title: Baseline Characteristics and Strata,
     variables: [{variable: AGE, label: Age}, {variable: SEX, label: Sex}, {variable: RACE, label: Race},
                 {variable: ECOGBL, label: ECOG}, {variable: DISSTAT, label: Disease status},
                 {variable: "METIRT || ' / ' || AAIRT || ' / ' || BIOIRT", label: Stratum per IRT},
                 {variable: "METEDC || ' / ' || AAEDC || ' / ' || BIOEDC", label: Stratum per EDC}]}
  - {id: "16.2.4.2", kind: listing, sap: "10.1", title: Medical History, dataset: admh,
     variables: [{variable: MHDECOD, label: Condition}, {variable: MHSTDTC, label: Since}]}
  - {id: "16.2.4.3", kind: listing, sap: "10.1", title: Prior and Concomitant Medications, dataset: adcm,
     variables: [{variable: CMDECOD, label: Medication}, {variable: CMSTDTC, label: Start},
                 {variable: CMENDTC, label: End}]}
  - {id: "16.2.5.1", kind: listing, sap: "10.1", title: Modified Doses, dataset: adex, order: ASTDT,
     where: INTREAS ne '' or REDREAS ne '',
     variables: [{variable: EXTRT, label: Treatment}, {variable: CYCLE, label: Cycle}, {variable: ASTDT, label: Date},
                 {variable: EXDOSE, label: Dose (mg)}, {variable: INTREAS, label: Interrupted for},
                 {variable: REDREAS, label: Reduced for}]}
  - {id: "16.2.5.2", kind: listing, sap: "10.1", title: Plasma Concentrations, population: pk, dataset: adpc,
     order: ASEQ, variables: [&visit {variable: AVISIT, label: Visit}, {variable: ATPT, label: Time point},
                              &date {variable: ADT, label: Date}, {variable: AVALC, label: Result (µg/mL)}]}
  - {id: "16.2.6.$n", for_each: *times, kind: listing, sap: "10.1", title: $What, endpoint: $e,
     variables: [STARTDT, ADT, {variable: AVAL, label: Days}, {variable: "ifc(CNSR = 0, 'Event', 'Censored')",
                 label: Outcome}, EVNTDESC]}
  - {id: "16.2.6.3", kind: listing, sap: "10.1", title: Best Overall Response per Investigator, endpoint: BOR,
     variables: [{variable: AVALC, label: Response}, RESPDT, CONFDT, REASON]}
  - {id: "16.2.6.4", kind: listing, sap: A1, title: Disagreements Between the Recorded and the Derived Response,
     endpoint: RECIST, where: DISAGREE is not missing, order: ADT,
     variables: [*visit, *date, RECRESP, {variable: AVALC, label: Derived Response}, SUMBASE, SUMNADIR, SUMDIAM, REASON]}
  - {id: "16.2.6.5", kind: listing, sap: "10.1", title: Quality of Life, dataset: adqs, order: [PARAMCD, ADT],
     variables: [PARAM, *visit, *date, {variable: AVAL, label: Score}, CHG]}
  - {id: "16.2.6.6", extends: "16.2.6.1", endpoint: PFSB, title: Progression-Free Survival per Central Review}
  - {id: "16.2.6.7", extends: "16.2.6.3", endpoint: BORB, title: Best Overall Response per Central Review}
  - {id: "16.2.6.8.$n", for_each: *reviews, extends: "16.2.6.1", endpoint: DOR$r, population: responders$r,
     title: Duration of Response per $by}
  - id: "16.2.7.$n"
    for_each:
      - {n: 1, title: Adverse Events, where: null}
      - {n: 2, title: Serious Adverse Events, where: AESER = 'Y'}
    kind: listing
    sap: "10.1"
    title: $title
    population: safety
    dataset: adae
    where: $where
    keys: &treated [{variable: TRT01A, label: Arm}, {variable: USUBJID, label: Patient}]
    order: AESEQ
    variables: [{variable: AEDECOD, label: Preferred term}, {variable: AESTDTC, label: Start},
                {variable: AEENDTC, label: End}, {variable: TRTEMFL, label: Emergent}, {variable: AETOXGR, label: Grade},
                {variable: AESER, label: Serious}, {variable: "ifc(AEREL = 'RELATED', 'Y', 'N')", label: Drug related},
                {variable: "ifc(AERELC = 'RELATED', 'Y', 'N')", label: Chemo related}, {variable: AEACN, label: Action}]
  - id: "16.2.$n"
    for_each:
      - {n: 8, dataset: adlb, places: 2, title: Laboratory Values of Grade 3 or 4,
         where: "ATOXGRL in ('3', '4') or ATOXGRH in ('3', '4')"}
      - {n: 9, dataset: advs, places: 1, title: Vital Signs Outside the Normal Range, where: "ANRIND in ('LOW', 'HIGH')"}
      - {n: 10, dataset: adeg, places: 0, title: QTcF Above 450 ms or Increased by More Than 30 ms,
         where: AVAL > 450 or CHG > 30}
    kind: listing
    sap: "10.1"
    title: $title
    population: safety
    dataset: $dataset
    where: $where
    keys: *treated
    order: [PARAMCD, ADT]
    variables: [{variable: PARAM, label: Test}, *visit, *date, {variable: AVAL, label: Value, decimals: $places},
                {variable: BASE, decimals: $places}]

sap_sections:
  "3": {title: Objectives and endpoints,
        note: "The exploratory analyses of ctDNA, resource use, immunogenicity and exposure-response are left to the
               analysis plan, which the protocol does not include. The biomarker is a subgroup."}
  "3.1": Associated estimands
  "4.1": Design and stratification
  "6.7": Prior and concomitant therapy
  "8.2": Efficacy assessments
  "8.3": Safety assessments
  "8.4": Pharmacokinetics
  "9.1": Adverse event definitions, severity and causality
  "9.2": Timing of adverse event collection
  "10.1": General considerations and analysis sets
  "10.2": Demographics and other baseline variables
  "10.3": Primary objective
  "10.4": Secondary and exploratory objectives
  "10.5": Safety analyses
  "10.6": Interim analyses and multiplicity
  "10.7": Sample size
  A1: RECIST 1.1

assumptions:
  - "The protocol's headings have no numbers, and its cross-references disagree. Sections are numbered here in
    their order; A1 is Appendix 1. The parts that describe a phase 1 study are not used."
  - "10.1: the 'modified intent-to-treat set' holds all randomized patients, so it is called the intention-to-treat
    set. No patient is excluded from an estimand for failing an eligibility criterion. The safety set, defined only
    in the synopsis, is analyzed as treated. An on-treatment assessment is one up to 30 days after the last dose."
  - "10.1: 'by dose level and cohort' is read as by arm. Laboratory values, vital signs, electrocardiograms and doses
    are listed where they are abnormal or modified; the derived datasets hold them all."
  - "8.2 leaves the scan interval open. Scans are taken to be every 6 weeks to week 48 and then every 12, so an event
    follows two missed assessments if it is more than two intervals and 14 days after the last adequate one."
  - "3.1: a death is censored like a progression if it follows two missed assessments."
  - "3.1 assesses the response rate by the investigator, and the objectives by central review. The estimand is
    followed, and central review is shown beside it. A response must be confirmed on or before the day on which
    subsequent therapy starts. Its duration ends as progression-free survival does."
  - "10.3: strata are collapsed on the events of the primary PFS analysis at the look in question, and checked again
    after each factor is dropped. 'Prior' anti-angiogenic therapy is the factor that 4.1 calls 'planned'. The strata
    of the case report form take the same steps. Subgroup models, restricted means and mixed models are unstratified."
  - "10.3 cites alternative censoring rules in a Table 9 that does not exist. Three are used: no censoring for missed
    assessments, censoring at subsequent therapy, and discontinuation or subsequent therapy as an event."
  - "10.3 names no covariates, subgroups, landmarks, periods or restriction times; those in the outputs are choices.
    It gives no test level for proportional hazards, so restricted means and piecewise ratios are always shown."
  - "10.4: the mixed models have arm, visit, baseline, arm by visit and baseline by visit, an unstructured
    covariance, and Kenward-Roger degrees of freedom."
  - "10.6: of the two multiplicity strategies, the fixed sequence is used: PFS, then overall survival ('design: graph'
    in outputs 14.2.2.2 and 14.2.2.3 gives the other). The estimand table of 3.1 calls the response rate a key
    secondary endpoint, but 10.4, 10.6 and the synopsis give a place in the order to survival alone, and count the
    other secondary endpoints as descriptive. So the response rate is outside the order, and its p-value is nominal."
  - "10.3, 10.6: at each look, the strata are collapsed anew, so the tests of two looks can have different strata. The
    log-rank test of each look is compared with its bound all the same."
  - "4.1 says that patients have had no systemic therapy in this setting; 3.1 and the eligibility criteria say one
    line. One line is taken as eligible."
  - "10.6: the protocol leaves the deaths, the futility boundary and the graph's weights to other plans. Survival is
    taken to be tested at the two PFS looks, with 80 and 115 deaths, and futility to be a hazard ratio of 1 or more."
  - "10.7: with even accrual over 24 months and a control median of 5.6 months, the 230th event would come before the
    600th patient. The synthetic patients enter mostly in the second year."
  - "9.1, 9.2: laboratory values are graded by CTCAE 6.0. The treatment-emergent period ends 30 days after the last
    dose, or on the day before subsequent therapy. A partial start is its first possible day, or the day of the
    first dose if it can be. The QTcF categories are those of ICH E14."
  - "10.6: at a cutoff, the last dose is the last one given by then. The action taken for an adverse event has no date,
    so it is kept, even if treatment ended after the cutoff. An event that is fatal later counts as ongoing, of grade 4."
  - "10.2: the chemotherapy is taken to be cisplatin, 75 mg/m² every 3 weeks for 6 cycles."
  - "A1: the primary analyses use the investigator's recorded responses; those derived from the lesions are a
    sensitivity analysis. Stable disease needs 35 days (6 weeks less a week). Response counts from randomization."
