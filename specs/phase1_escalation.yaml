# A first-in-human study of DRUG-123 in advanced solid tumors: accelerated titration, then 3+3, then an expansion.
# The protocol is a synopsis without section numbers; sap_sections numbers its headings. The sample data are synthetic.
format_version: 1
study:
  protocol: DRUG-123-001
  title: Phase 1 Dose-Finding Study of DRUG-123 in Advanced or Metastatic Solid Tumors
data: ../sample_data/phase1

datasets:
  adsl:
  adex:
  tu:   # lesions
  tr:   # their results
  rs:   # the investigator's overall responses
  adae:
    keys: [USUBJID, AESEQ]
    variables:
      ASTDT: {kind: date, label: Start Date, of: AESTDTC, end: AEENDTC, missing_day: first, missing_month: first,
              prefer: TRTSDT}
      AENDT: {kind: date, label: End Date, of: AEENDTC, missing_day: last, missing_month: last, not_before: ASTDT,
              not_after: "min(DTHDT, DCUTDT)"}
      ASTDY: {kind: study_day, label: Study Day of Start, of: ASTDT}
      ADURN: {kind: formula, label: Duration (days), value: "coalesce(AENDT, LSTALVDT) - ASTDT + 1"}
      TRTEMFL: {kind: on_treatment, label: Treatment-Emergent Flag, days_after: 30}
      RELFL:
        kind: flag
        label: Related Flag
        where: >-
          AEREL is missing or AEREL in ('RELATED', 'POSSIBLY RELATED', 'PROBABLY RELATED', 'DEFINITELY RELATED')
      HEMFL:
        kind: flag
        label: Hematologic Toxicity Flag
        where: >-
          AEBODSYS = 'Blood and lymphatic system disorders' or AEDECOD in ('Neutrophil count decreased',
          'Platelet count decreased', 'White blood cell count decreased', 'Lymphocyte count decreased')
      BRIEFFL:
        kind: flag
        label: Transient Electrolyte Abnormality Flag
        where: >-
          ADURN is not missing and ADURN <= 3 and AESER = 'N' and AEDECOD in ('Hypokalaemia', 'Hyperkalaemia',
          'Hyponatraemia', 'Hypernatraemia', 'Hypocalcaemia', 'Hypercalcaemia', 'Hypomagnesaemia', 'Hypophosphataemia')
  adlb:
    keys: [USUBJID, PARAMCD, AVISIT]
    variables:
      <<: &change
        ABLFL: {kind: baseline_flag, label: Baseline Record Flag}
        BASE: {kind: baseline, label: Baseline Value}
        CHG: {kind: formula, label: Change from Baseline, value: "ifn(ADT > TRTSDT, AVAL - BASE, .)"}
        ONTRTFL: {kind: on_treatment, label: On Treatment Flag, records: measurements, days_after: 30}
      ATOXDSCL:
        kind: recode
        label: Toxicity Description Low
        of: PARAMCD
        otherwise: ""
        values: {HGB: Anemia, PLAT: Platelet count decreased, NEUT: Neutrophil count decreased, K: Hypokalemia}
      ATOXDSCH:
        kind: recode
        label: Toxicity Description High
        of: PARAMCD
        otherwise: ""
        values: {ALT: Alanine aminotransferase increased, AST: Aspartate aminotransferase increased,
                 BILI: Blood bilirubin increased, CREAT: Creatinine increased, K: Hyperkalemia}
      ATOXGR$s: {for_each: &sides [{s: L, side: Low}, {s: H, side: High}], kind: ctcae_grade,
                 label: Toxicity Grade $side, term: ATOXDSC$s, version: "5.0"}
      BTOXGR$s: {for_each: *sides, extends: BASE, label: Baseline Toxicity Grade $side, fetch: ATOXGR$s}
  advs:
    keys: [USUBJID, PARAMCD, AVISIT]
    variables: *change
  adpc:
    keys: [USUBJID, PARAM, AVISIT, ATPT]
    variables:
      AVAL: {kind: numeric_result, label: Concentration (ng/mL), of: AVALC, below: zero}

variables:
  COHORT: {kind: formula, label: Cohort, value: "ifc(PART = 'Expansion', DOSE || ' mg expansion', DOSE || ' mg')"}
  DLT: {kind: lookup, label: DLT Status, endpoint: DLT, value: AVALC}
  PKFL: {kind: flag, label: Has a Concentration, dataset: adpc, where: AVALC is not missing and ARRLT > 0}
  BASEFL: {kind: flag, label: Has a Baseline Tumor Assessment, dataset: tr, where: TRDTC <= TRTSDT}
  POSTFL: {kind: flag, label: Has a Later Tumor Assessment, dataset: rs, where: RSDTC > TRTSDT}
  CBOR: {kind: lookup, label: Confirmed Best Overall Response, endpoint: CBOR, value: AVALC}
  BESTDT: {kind: lookup, label: Date of Best Response, endpoint: CBOR, value: ADT}
  RESPDT: {kind: lookup, label: Date of First Response, endpoint: CBOR, value: RESPDT}
  PROGDT: {kind: lookup, label: Date of Progression, endpoint: OVR, value: ADT, where: AVALC = 'PD' and ANL01FL = 'Y'}
  AUCSS: {kind: lookup, label: AUCtau at Steady State (h*ng/mL), endpoint: PK,
          where: PARAMCD = 'AUCTAU' and AVISIT = 'Cycle 1 Day 15' and ANL01FL = 'Y'}
  AUCGR: {kind: median_split, label: Exposure, of: AUCSS, population: pk, missing: Not estimated}

populations:
  safety: {sap: "7.2", label: Safety Analysis Set, where: TRTSDT is not missing}
  dose_finding: {label: "Safety Analysis Set, Dose Finding", within: safety, where: PART = 'Dose finding'}
  dlt_evaluable: {sap: "7.2", label: DLT-Evaluable Set, within: dose_finding, where: "DLT in ('Y', 'N')"}
  pk: {sap: "7.2", label: PK Analysis Set, within: safety, where: PKFL = 'Y'}
  evaluable: {sap: "7.2", label: Response-Evaluable Set, within: safety, where: BASEFL = 'Y' and POSTFL = 'Y'}
  responders: {label: Subjects With a Confirmed Response, within: evaluable, where: "CBOR in ('CR', 'PR')"}

columns:
  dose: &dose {variable: DOSE, levels: &doses {5: 5 mg, 10: 10 mg, 20: 20 mg, 40: 40 mg}}
  dose_total: {<<: *dose, total: true}
  cohort:
    variable: COHORT
    levels: [5 mg, 10 mg, 20 mg, 40 mg, 5 mg expansion, 10 mg expansion, 20 mg expansion, 40 mg expansion]
    total: true
  exposure: {variable: AUCGR, total: true}
  alteration: {variable: TARGALT, levels: {Present: Target altered, Absent: Target not altered}, missing: Not tested}

designs:
  escalation:
    kind: three_plus_three
    sap: ["1.1", "1.3", "7.5"]
    label: Accelerated titration, then 3+3
    doses: *doses
    start: 10
    accelerated_until: 40
    scenarios:
      Low toxicity: [0.01, 0.02, 0.05, 0.1]
      Toxic at 40 mg: [0.03, 0.08, 0.2, 0.45]
      Toxic from 20 mg: [0.1, 0.2, 0.45, 0.65]

endpoints:
  DLT:
    kind: dose_limiting_toxicity
    sap: "1.2"
    label: Dose-Limiting Toxicity
    population: dose_finding
    window_days: 28
    where: RELFL = 'Y'
    criteria:
      Fatal toxicity: AETOXGR = 5
      Grade 4 non-hematologic toxicity: AETOXGR = 4 and HEMFL = 'N' and BRIEFFL = 'N'
      Grade 3 non-hematologic toxicity for more than 3 days: AETOXGR = 3 and HEMFL = 'N' and (ADURN is missing or ADURN > 3)
      Febrile neutropenia for more than 3 days:
        AEDECOD = 'Febrile neutropenia' and AETOXGR in (3, 4) and (ADURN is missing or ADURN > 3)
      Grade 4 hematologic toxicity for 7 days or more: AETOXGR = 4 and HEMFL = 'Y' and (ADURN is missing or ADURN >= 7)
      Grade 4 thrombocytopenia with bleeding:
        AETOXGR = 4 and AEDECOD in ('Thrombocytopenia', 'Platelet count decreased') and AEBLEED = 'Y'
      Medically important, per the Safety Review Committee: AESRCDLT = 'Y'
    undecided: >-
      AETOXGR is missing or (AEENDTC is missing and DTHDT is missing
      and (AETOXGR = 4 or (AETOXGR = 3 and (HEMFL = 'N' or AEDECOD = 'Febrile neutropenia'))))
    observed_until: ifn(EOTSTT = 'DISCONTINUED', TRTEDT, LSTALVDT)
    withdrawn: EOTSTT = 'DISCONTINUED'
  DOSING:
    kind: exposure
    sap: "2"
    drugs: {DRUG-123: {label: DRUG-123, planned_dose: 20, cycle_days: 1, regimens: [
      {where: DOSE = 5, planned_dose: 5, cycle_days: 1}, {where: DOSE = 10, planned_dose: 10, cycle_days: 1},
      {where: DOSE = 40, planned_dose: 40, cycle_days: 1}]}}
  PK:
    kind: pk_parameters
    sap: "4.2"
    population: pk
    where: &as_assigned DOSEA is missing or DOSEA = DOSE
    unit: ng/mL
    below_limit: &below "AVALC =: '<'"
    dose: DOSEA
    interval_hours: 24
    steady_state: AVISIT = 'Cycle 1 Day 15'
    min_adjusted_r2: 0.8
    max_extrapolated_percent: 20
  SDIAM: {kind: sum_of_diameters, label: Sum of Diameters}
  RECIST: {kind: recist_response, label: Response From Lesions, lesions: SDIAM, recorded: rs}
  BESTCHG: {kind: best_change, label: Best Change in Sum of Diameters (%), measurements: SDIAM,
            until: "min(PROGDT, NACTDT)"}
  OVR: {kind: tumor_assessments, label: Overall Response per Investigator, dataset: rs, date: RSDTC, response: RSSTRESC}
  CBOR: {kind: best_overall_response, sap: "4.3", label: Confirmed Best Overall Response, population: safety,
         assessments: OVR, confirm: 28, sd_minimum_days: 49, new_therapy: NACTDT}
  PFS: {kind: progression_free_survival, sap: "4.3", label: Progression-Free Survival, population: safety,
        assessments: OVR, censor: {new_therapy: NACTDT}}
  DOR: {kind: duration_of_response, sap: "4.3", label: Duration of Response, response: CBOR, ends_with: PFS}
  EFS:
    kind: time_to_event
    sap: "4.3"
    label: Event-Free Survival
    population: safety
    events:
      - {date: PROGDT, description: Progression}
      - {date: DTHDT, description: Death}
      - {date: TRTEDT, where: DCTREAS = 'Adverse event', description: Treatment stopped for toxicity}
      - {date: NACTDT, description: New anticancer therapy}
    censor_at: {endpoint: OVR, date: ADT, where: AVALC ne 'NE', description: No event}
  OS: {kind: overall_survival, sap: "4.3", label: Overall Survival, population: safety}

snapshots:
  review:   # for the Safety Review Committee; give its date with --cutoff
    label: Dose Escalation Review
    outputs: ["14.1.2", "14.3.*", "14.4.*", "16.2.7.*"]

cut:
  adsl:
    date: TRTSDT
    clear: {EOTDT: {EOTSTT: ONGOING, DCTREAS: }, DTHDT: DTHCAUS, NACTDT: []}
    cap: [LSTALVDT, TRTEDT]
  adex: {date: ASTDT, cap: AENDT}
  adae:
    date: AESTDTC
    clear:
      AEENDTC: {AEOUT: NOT RECOVERED/NOT RESOLVED, AETOXGR: {5: 4}}
      DTHDT: {AEOUT: {FATAL: NOT RECOVERED/NOT RESOLVED}, AETOXGR: {5: 4}}
  tu: TUDTC
  tr: TRDTC
  rs: RSDTC
  adlb: ADT
  advs: ADT
  adpc: ADT

defaults:
  outputs: {population: safety, columns: cohort, empty_columns: hide}
  listing: {keys: [{variable: COHORT, label: Cohort}, {variable: USUBJID, label: Subject}]}
  concentration_plot: {sap: "4.2", population: pk, columns: dose, below_limit: *below, time: ATPTN,
                       y_label: Concentration (ng/mL), where: *as_assigned,
                       footnotes: &changed Profiles after a change of dose are left out.}

outputs:
  # 14.1 Design, subjects and exposure
  - {id: "14.1.1.1", kind: design_table, sap: "7.5", designs: escalation, population: null,
     title: Operating Characteristics of the Dose Escalation}
  - {id: "14.1.1.2", extends: "14.1.1.1", kind: design_plot, title: Probability of Escalation by True DLT Rate}
  - id: "14.1.2"
    kind: summary_table
    sap: ["5", "7.2"]
    title: Analysis Sets and Disposition
    footnotes: The DLT-evaluable set is in Table 14.3.1.1.
    rows:
      - {population: pk}
      - {population: evaluable}
      - {label: Still on treatment, where: EOTSTT ne 'DISCONTINUED'}
      - label: Discontinued treatment
        where: &off EOTSTT = 'DISCONTINUED'
        rows: [{variable: DCTREAS, label: Reason, where: *off}]
  - id: "14.1.3"
    kind: summary_table
    sap: ["6", "7.1"]
    title: Demographic and Baseline Characteristics
    rows:
      - {variable: AGE, label: Age (years)}
      - {variable: SEX, label: Sex, levels: {F: Female, M: Male}}
      - {variable: RACE, label: Race}
      - {variable: WEIGHTBL, label: Weight (kg)}
      - {variable: ECOGBL, label: ECOG performance status, levels: [0, 1]}
      - {variable: TUMTYPE, label: Tumor type}
      - {variable: PRIORLN, label: Prior lines of therapy, statistics: [n, median, min_max]}
  - {id: "14.1.4", kind: exposure_table, sap: "2", endpoint: DOSING, title: Exposure to DRUG-123}

  # 14.2 Antitumor activity
  - {id: "14.2.1", kind: response_table, sap: ["4.3", "7.4"], endpoint: CBOR, population: evaluable,
     title: Confirmed Best Overall Response and Objective Response Rate}
  - {id: "14.2.1.1", extends: "14.2.1", columns: dose_total,
     title: "Confirmed Best Overall Response and Objective Response Rate by Dose Level, Both Parts Together"}
  - id: "14.2.2"
    kind: summary_table
    sap: "4.3"
    title: Time to First and to Best Response
    population: responders
    decimals: {mean: 1, sd: 2, median: 1, min: 1, max: 1}
    rows:
      - {variable: (RESPDT - TRTSDT + 1) / 30.4375, label: Time to first response (months)}
      - {variable: (BESTDT - TRTSDT + 1) / 30.4375, label: Time to best response (months)}
  - id: "14.2.$n.1"
    for_each: &times
      - {n: 3, code: DOR, Name: Duration of Response, set: responders, y: In response}
      - {n: 4, code: PFS, Name: Progression-Free Survival, set: safety, y: Progression-free}
      - {n: 5, code: EFS, Name: Event-Free Survival, set: safety, y: Event-free}
      - {n: 6, code: OS, Name: Overall Survival, set: safety, y: Alive}
    kind: survival_table
    sap: ["4.3", "7.4"]
    title: $Name
    endpoint: $code
    population: $set
    rates_at_months: [6, 12]
  - {id: "14.2.$n.2", for_each: *times, kind: kaplan_meier_plot, sap: "7.1", endpoint: $code, population: $set,
     columns: dose, y_label: $y (%), title: $Name by Dose Level}
  - {id: "14.2.7", kind: waterfall_plot, sap: "4.3", endpoint: BESTCHG, population: evaluable, columns: dose,
     references: [-30, 20], title: Best Change in the Sum of Diameters of Target Lesions}
  - {id: "14.2.8", kind: swimmer_plot, sap: "4.3", columns: dose, ongoing: EOTSTT ne 'DISCONTINUED',
     marks: {First response: RESPDT, Progression: PROGDT, Death: DTHDT}, title: Time on Treatment and Course of Disease}
  - id: "14.2.9.$n"
    for_each: [{n: 1, columns: exposure, By: AUCtau at Steady State (h·ng/mL)}, {n: 2, columns: alteration, By: Target Alteration}]
    kind: summary_table
    sap: "4.4"
    title: Response and Toxicity by $By (Exploratory)
    columns: $columns
    rows:
      - {label: Confirmed response, where: "CBOR in ('CR', 'PR')", interval: true}
      - {label: Related adverse event of grade 3 or higher, dataset: adae, interval: true,
         where: TRTEMFL = 'Y' and RELFL = 'Y' and AETOXGR >= 3}

  # 14.3 Safety
  - {id: "14.3.1.1", kind: escalation_table, sap: ["1.3", "3", "4.1", "7.3"], design: escalation, endpoint: DLT,
     dose: DOSE, population: dose_finding, title: Dose-Limiting Toxicities and the State of the Escalation}
  - id: "14.3.1.2"
    kind: summary_table
    sap: ["4.1", "7.3"]
    title: Dose-Limiting Toxicities by Criterion and Preferred Term
    population: dlt_evaluable
    columns: dose_total
    rows:
      - {label: Subjects with any DLT, where: DLT = 'Y'}
      - &dlts {variable: REASON, label: Criterion, endpoint: DLT, where: AVALC = 'Y', missing: null, denominator: column}
      - {<<: *dlts, variable: DLTTERM, label: Preferred term}
  - id: "14.3.2.1"
    kind: summary_table
    sap: ["4.1", "7.3"]
    title: Overview of Treatment-Emergent Adverse Events
    rows:
      - {label: Any adverse event, dataset: adae, where: TRTEMFL = 'Y'}
      - {label: Related, dataset: adae, where: TRTEMFL = 'Y' and RELFL = 'Y'}
      - {label: Grade 3 or higher, dataset: adae, where: TRTEMFL = 'Y' and AETOXGR >= 3}
      - {label: Serious, dataset: adae, where: TRTEMFL = 'Y' and AESER = 'Y'}
      - {label: Leading to interruption or reduction, dataset: adae,
         where: "TRTEMFL = 'Y' and AEACN in ('DRUG INTERRUPTED', 'DOSE REDUCED')"}
      - {label: Leading to discontinuation, dataset: adae, where: TRTEMFL = 'Y' and AEACN = 'DRUG WITHDRAWN'}
      - {label: Fatal, dataset: adae, where: TRTEMFL = 'Y' and AEOUT = 'FATAL'}
  - id: "14.3.2.$n"
    for_each:
      - {n: 2, What: Treatment-Emergent Adverse Events, also: TRTEMFL = 'Y'}
      - {n: 3, What: Related Adverse Events, also: RELFL = 'Y'}
      - {n: 4, What: Adverse Events of Grade 3 or Higher, also: AETOXGR >= 3}
      - {n: 5, What: Serious Adverse Events, also: AESER = 'Y'}
      - {n: 6, What: Adverse Events Leading to Discontinuation, also: AEACN = 'DRUG WITHDRAWN'}
    kind: incidence_table
    sap: ["4.1", "7.3"]
    title: $What by System Organ Class and Preferred Term
    where: TRTEMFL = 'Y' and $also
  - {id: "14.3.2.7", kind: incidence_table, sap: "7.3", where: TRTEMFL = 'Y', terms: AEDECOD,
     grades: {variable: AETOXGR, layout: rows}, title: Treatment-Emergent Adverse Events by Preferred Term and Worst Grade}
  - id: "14.3.3"
    kind: summary_table
    sap: "7.3"
    title: Deaths
    rows:
      - label: Died
        where: &died DTHDT is not missing
        rows: [{variable: DTHCAUS, label: Cause, where: *died}]
      - {label: Died within 30 days of the last dose, where: DTHDT is not missing and DTHDT - TRTEDT <= 30}
  - {id: "14.3.4.1", kind: worst_grade_table, sap: "4.1", where: ONTRTFL = 'Y', title: Laboratory Values by Worst CTCAE Grade}
  - {id: "14.3.4.2", kind: shift_table, sap: "4.1", where: ONTRTFL = 'Y', title: Shift From Baseline to Worst CTCAE Grade}
  - {id: "14.3.4.3", kind: visit_table, sap: "7.3", dataset: adlb, baseline: ABLFL = 'Y', where: ONTRTFL = 'Y',
     values: {Value: AVAL, Change from baseline: CHG}, title: Laboratory Values and Change From Baseline by Visit}
  - {id: "14.3.5", extends: "14.3.4.3", dataset: advs, title: Vital Signs and Change From Baseline by Visit}

  # 14.4 Pharmacokinetics
  - {id: "14.4.1", kind: concentration_table, sap: "4.2", population: pk, columns: dose, below_limit: *below,
     timepoint: ATPT, where: *as_assigned, footnotes: *changed, title: Plasma Concentrations (ng/mL) by Dose Level}
  - {id: "14.4.2", kind: pk_parameter_table, sap: ["4.2", "7.4"], endpoint: PK, population: pk, columns: dose,
     footnotes: *changed, title: Pharmacokinetic Parameters by Dose Level}
  - {id: "14.4.3.1", kind: concentration_plot, title: Mean Plasma Concentration by Dose Level}
  - {id: "14.4.3.2", kind: concentration_plot, show: geometric_mean, log: true,
     title: Geometric Mean Plasma Concentration by Dose Level (Semi-Logarithmic)}
  - {id: "14.4.3.3", kind: concentration_plot, show: subjects, time: ARRLT, log: true,
     title: Individual Plasma Concentrations (Semi-Logarithmic)}

  # 16.2 Listings
  - id: "16.2.1"
    kind: listing
    sap: "7.1"
    title: Disposition and Deaths
    variables: [{variable: TRTSDT, label: First Dose}, {variable: TRTEDT, label: Last Dose},
                {variable: DCTREAS, label: Reason for Stopping}, {variable: NACTDT, label: New Therapy},
                {variable: DTHDT, label: Death}, {variable: DTHCAUS, label: Cause}, {variable: LSTALVDT, label: Last Alive}]
  - id: "16.2.4"
    kind: listing
    sap: "7.1"
    title: Demographic and Baseline Characteristics
    variables: [{variable: AGE, label: Age}, {variable: SEX, label: Sex}, {variable: RACE, label: Race},
                {variable: WEIGHTBL, label: Weight (kg), decimals: 1}, {variable: ECOGBL, label: ECOG},
                {variable: TUMTYPE, label: Tumor Type}, {variable: PRIORLN, label: Prior Lines},
                {variable: TARGALT, label: Target Alteration}]
  - {id: "16.2.5.1", kind: listing, sap: "7.1", dataset: adex, title: Dosing,
     variables: [{variable: ASTDT, label: From}, {variable: AENDT, label: To}, {variable: EXDOSE, label: Daily Dose (mg)}]}
  - {id: "16.2.5.2", kind: listing, sap: "7.1", dataset: adpc, population: pk, order: [AVISITN, ATPTN],
     title: Plasma Concentrations,
     variables: [{variable: AVISIT, label: Visit}, {variable: ATPT, label: Planned Time},
                 {variable: ARRLT, label: Actual Time (h), decimals: 2}, {variable: AVALC, label: Concentration (ng/mL)}]}
  - {id: "16.2.5.3", kind: listing, sap: "7.1", endpoint: PK, population: pk, order: AVISITN,
     title: Pharmacokinetic Parameters,
     variables: [{variable: AVISIT, label: Visit}, PARAM, {variable: AVAL, label: Value, decimals: 3},
                 {variable: REASON, label: Why It Is Not Summarized}]}
  - {id: "16.2.6.1", kind: listing, sap: "7.1", endpoint: RECIST, order: ADT, title: Tumor Assessments,
     variables: [{variable: AVISIT, label: Visit}, {variable: ADY, label: Day}, SUMDIAM, TRGRESP, NTRGRESP, NEWLES,
                 RECRESP, {variable: AVALC, label: Response From Lesions}, DISAGREE]}
  - {id: "16.2.6.2", kind: listing, sap: "7.1", endpoint: CBOR, title: Confirmed Best Overall Response,
     variables: [{variable: AVALC, label: Response}, {variable: RESPDT, label: First Response},
                 {variable: ADT, label: Best Response}, REASON]}
  - {id: "16.2.6.$n", for_each: *times, kind: listing, sap: "7.1", endpoint: $code, population: $set, title: $Name,
     variables: [{variable: STARTDT, label: Start}, {variable: ADT, label: End}, {variable: AVAL, label: Days},
                 {variable: CNSR, label: Censored, levels: {0: "No", 1: "Yes"}}, EVNTDESC]}
  - {id: "16.2.7.1", kind: listing, sap: ["1.2", "3"], endpoint: DLT, population: dose_finding,
     title: DLT Evaluability and Dose-Limiting Toxicities,
     variables: [{variable: TRTSDT, label: First Dose},
                 {variable: AVALC, label: DLT, levels: {Y: "Yes", N: "No", NE: Not evaluable, PENDING: Pending}},
                 {variable: ADY, label: Day}, DLTTERM, {variable: REASON, label: Criterion or Reason}]}
  - {id: "16.2.7.2", kind: listing, sap: "7.1", dataset: adae, order: ASTDT, title: Adverse Events,
     variables: [{variable: AEDECOD, label: Preferred Term}, {variable: ASTDY, label: Day}, ADURN,
                 {variable: AETOXGR, label: Grade}, {variable: AESER, label: Serious},
                 {variable: AEREL, label: Relationship}, {variable: AEACN, label: Action}, {variable: TRTEMFL, label: Emergent}]}
  - {id: "16.2.8", kind: listing, sap: "7.1", dataset: adlb, order: [PARAM, ADT], title: Laboratory Values,
     variables: [{variable: PARAM, label: Test}, {variable: AVISIT, label: Visit}, {variable: ADT, label: Date},
                 {variable: AVAL, label: Value}, ATOXGRL, ATOXGRH]}
  - {id: "16.2.9", extends: "16.2.8", dataset: advs, title: Vital Signs,
     variables: [{variable: PARAM, label: Test}, {variable: AVISIT, label: Visit}, {variable: ADT, label: Date},
                 {variable: AVAL, label: Value}]}

sap_sections:
  "1.1": Dose levels and accelerated titration
  "1.2": Definition of a dose-limiting toxicity
  "1.3": The 3+3 schema and the maximum tolerated dose
  "1.4": {title: Dose expansion, note: "Its subjects are a cohort of their own in the tables. It names immunogenicity, but no endpoint of it."}
  "2": Study treatment
  "3": Safety monitoring
  "4.1": "Primary objective: safety, tolerability and the MTD"
  "4.2": "Secondary objective: pharmacokinetics"
  "4.3": "Secondary objective: antitumor activity"
  "4.4": "Exploratory objectives: exposure, response and biomarkers"
  "5": Duration and number of patients
  "6": Eligibility
  "7.1": General statistical methods
  "7.2": Analysis sets
  "7.3": Primary analysis
  "7.4": Secondary analyses
  "7.5": Sample size

assumptions:
  - "The synopsis has no section numbers. Those used here number its headings."
  - "1.1 speaks of half-log steps, but its table doubles the dose. The table is followed."
  - "1.3 makes the level under one with 2 DLTs the MTD, and also defines the MTD by at most 1 DLT in 6. That level is
    therefore filled to 6, by cohorts of up to 3, before it is the MTD. So is the highest level if it is tolerated.
    Two DLTs close a level at once, also among fewer than 6."
  - "1.2: a duration counts the first and the last day of the record, which is taken to hold one grade under optimal
    care. An event that has not ended lasts to the last contact, and keeps its subject pending while it could still
    become a DLT. The exceptions for brief or controlled grade 3 events follow from the limit of 3 days. An electrolyte abnormality that is not serious is taken to be asymptomatic."
  - "1.2 does not mention grade 5. A related death in the window is a DLT. Laboratory abnormalities count when they are
    reported as adverse events. The committee's own DLTs come from AESRCDLT."
  - "An event is related if it is at least possibly so, or if its relationship is missing. A related event in the window
    that has no grade keeps its subject pending."
  - "4.1: clinically significant laboratory abnormalities are shown by their CTCAE grades, and as adverse events."
  - "7.2: the window is completed by staying on treatment to day 28; no least number of doses is asked for. Only
    subjects of dose finding are DLT-evaluable. The PK set needs a result after a dose."
  - "The recommended phase 2 dose is the committee's judgment, and is not derived."
  - "4.2 gives no sampling schedule or method. Profiles are on days 1 and 15 of cycle 1, the second at steady state.
    Values below the limit are 0. Results that rest on a terminal fit with an adjusted R² below 0.8, or on an area that
    is more than 20% extrapolated, are listed but not summarized. A profile at another dose than the assigned one is
    only in the listing of concentrations."
  - "4.3: responses are the investigator's, confirmed after 28 days or more. Stable disease needs 49 days. New therapy
    ends the search for a response and censors progression-free survival. Times to event are of the safety set."
  - "4.3 does not define event-free survival. Its events are progression, death, stopping treatment for toxicity and
    new anticancer therapy; others are censored at their last evaluable assessment."
  - "4.4 names no method. Response and toxicity are shown by exposure, split at its median, and by target alteration."
  - "7.3: adverse events are emergent from the first dose to 30 days after the last. Laboratory grades are by CTCAE 5.0."
  - "7.5 leaves its rates and probabilities blank. They are given for a range of rates, and for three invented scenarios."
