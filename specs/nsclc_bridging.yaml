# The statistical analysis plan (version 1) of protocol B7391007: PF-06439535 (CN) against bevacizumab-EU, each with
# paclitaxel and carboplatin, in Chinese participants with advanced non-squamous non-small cell lung cancer.
# `--snapshot week25` makes the primary report, and `--snapshot supplemental` that of the extension period.
# `--blinded` pools the arms, for the data review before the database is released.
# The sample data are synthetic. docs/rates-pk-immunogenicity.md describes their columns.
format_version: 1
study:
  protocol: B7391007
  title: PF-06439535 (CN) Against Bevacizumab-EU, With Paclitaxel and Carboplatin, in Advanced Non-Squamous NSCLC
data: ../sample_data/nsclc

conventions: {confidence: 0.9}   # 5.2.1. The tiers of adverse events state their own 95%.

snapshots:   # section 5
  week25: {label: Week 25 Snapshot, per_subject: {date: W25CUTDT, day_before: adex}, omit: "15.*"}
  supplemental: {label: End of Study, outputs: "15.*"}

blinding: {arms: TRT01P, hide: adex.EXTRT}   # sections 4, 4.2 and 5: --blinded makes the report for the blinded data review

cut:
  adsl: {date: RANDDT, clear: {W25DT: , EOTDT: DCTREAS, EOSDT: DCSREAS, DTHDT: DTHCAUS}}
  adex: ASTDT
  addv: ASTDT
  adae: {date: [AESTDTC, AECOLDT], cap: AECOLDT,
         clear: {AEENDTC: {AEOUT: NOT RECOVERED/NOT RESOLVED, AETOXGR: {5: 4}},
                 DTHDT: {AEOUT: {FATAL: NOT RECOVERED/NOT RESOLVED}, AETOXGR: {5: 4}}}}
  adcm: {date: CMSTDTC, clear: CMENDTC}
  admh: MHSTDTC
  adpe: undated
  adrs: ADT
  adlb: ADT
  advs: ADT
  adef: ADT
  adpc: ADT
  adis: ADT
  tu: TUDTC
  tr: TRDTC

datasets:
  adsl:
  tu:        # lesions
  tr:        # their measurements
  admh:
  adpe:
  aeterms: {reference: true}   # the terms of the tier 1 events and of the MedDRA queries
  adrs:
    variables:
      # 1 up to and including the week 25 visit, and 2 after it
      APERIOD: &period {kind: formula, sap: "5.2", label: Period,
                        value: "ifn(W25CUTDT is not missing and ADT > W25CUTDT, 2, 1)"}
  addv:
    variables:
      APERIOD: {<<: *period, value: "ifn(W25CUTDT is not missing and ASTDT > W25CUTDT, 2, 1)"}
  adex:
    keys: [USUBJID, EXCAT, ASTDT]
    variables:
      APERIOD: {<<: *period, value: "ifn(W25CUTDT is not missing and ASTDT >= W25CUTDT, 2, 1)"}
      ${f}FL:
        for_each:
          - {f: IRR, What: Infusion-Related Reaction, holds: AEIRRFL = 'Y'}
          - {f: ANA, What: Anaphylactic Reaction, holds: SMQANAFL = 'Y'}
          - {f: HYP, What: Hypersensitivity, holds: SMQHYPFL = 'Y'}
        kind: flag
        label: $What Flag
        dataset: adae
        where: TRTEMFL = 'Y' and $holds
        match: {INFVISIT: AVISIT}
  adcm:
    variables:
      ASTDT:
        <<: &first_possible {kind: date, sap: "5.3.3", label: Start Date, missing_day: first, missing_month: first}
        of: CMSTDTC
        prefer: ifn(CMCAT = 'NEW ANTICANCER THERAPY', coalesce(TRTSDT, RANDDT), .)
        fallback_if_blank: CMCAT = 'NEW ANTICANCER THERAPY'   # there is no fallback, so an undated one is a finding
      AENDT: {<<: *first_possible, label: End Date, of: CMENDTC, not_before: ASTDT}
      ONTRTFL:
        <<: &on_treatment {kind: on_treatment, sap: "3.5", days_after: 28, last_dose: TR01EDT,
                           before: "min(NACTDT, W25CUTDT) + 1"}
        label: Concomitant Medication Flag
        records: medications
  adae:
    keys: [USUBJID, AESEQ]
    variables:
      ASTDT: {<<: *first_possible, of: AESTDTC, end: AEENDTC,
              prefer: "ifn(AECOLDT is not missing and AECOLDT < TRTSDT, ., TRTSDT)"}
      AENDT: {<<: *first_possible, label: End Date, of: AEENDTC, not_before: ASTDT}
      ASTDY: {kind: study_day, label: Study Day of Start, of: ASTDT}
      AP01EDT: {kind: formula, label: Last Onset That Belongs to Period 1, value: "W25CUTDT - ifn(AEIRRFL = 'Y', 1, 0)"}
      APERIOD: {<<: *period, value: "ifn(W25CUTDT is not missing and coalesce(ASTDT, AECOLDT) > AP01EDT, 2, 1)"}
      TRTEMFL:
        <<: *on_treatment
        sap: ["3.5", "3.5.1", "5.3.3"]
        label: Treatment Emergent Flag
        date: coalesce(ASTDT, ifn(AECOLDT < TRTSDT or APERIOD = 2, AECOLDT, .))
        end: ifn(AENDTF = '', AENDT, .)
        time: timepart(AESTDTC)
        first_dose_time: TRTSTM
        before: min(NACTDT, AP01EDT) + 1
      EXTEMFL: {kind: on_treatment, sap: "5.2", label: Emergent in Extension Period Flag, days_after: 28,
                date: "coalesce(ASTDT, AECOLDT, RANDDT)", first_dose: "ifn(missing(TR02SDT), ., AP01EDT + 1)",
                before: NACTDT + 1}
      TIER1: {kind: lookup, sap: "3.5.1", label: Tier 1 Event, dataset: aeterms, where: LIST = 'TIER 1',
              match: {AEDECOD: AEDECOD}, value: CATEGORY}
      SMQ${q}FL:
        for_each: [{q: ANA, Query: Anaphylactic reaction}, {q: ANG, Query: Angioedema}, {q: HYP, Query: Hypersensitivity}]
        kind: flag
        sap: "6.6.1.1"
        label: $Query Query Flag
        dataset: aeterms
        where: LIST = 'QUERY' and CATEGORY = '$Query'
        match: {AEDECOD: AEDECOD}
      INFVIS$d: {for_each: {d: [0, 1]}, kind: lookup, label: Visit of a Dose $d Days Before Onset, dataset: adex,
                 where: EXDOSE > 0 and APERIOD = 1, match: {ASTDT: ASTDT - $d}, value: AVISIT}
      INFVISIT: {kind: formula, sap: "6.6.1.1", label: Visit of the Dose Within 1 Day, value: "coalescec(INFVIS0, INFVIS1)"}
  adlb:
    keys: [USUBJID, PARAMCD, AVISIT]
    variables:
      <<: &change_from_baseline
        ABLFL: {kind: baseline_flag, sap: ["6.6.2", "6.6.4"], label: Baseline Record Flag, order: ASEQ}
        BASE: {kind: baseline, label: Baseline Value, order: ASEQ}
        CHG: {kind: formula, label: Change from Baseline, value: "ifn(ADT > TRTSDT, AVAL - BASE, .)"}
        ONTRTFL: {<<: *on_treatment, label: On Treatment Flag, records: measurements}
        ANRIND: {kind: normal_range, label: Reference Range Indicator}
        BNRIND: {extends: BASE, label: Baseline Reference Range Indicator, fetch: ANRIND}
      ONEXTFL: {kind: on_treatment, sap: "5.2", label: In Extension Period Flag, records: measurements, days_after: 28,
                first_dose: TR02SDT, before: NACTDT + 1}
      ATOXDSCL:
        kind: recode
        label: Toxicity Description Low
        of: PARAMCD
        otherwise: ""
        values: {HGB: Anemia, PLAT: Platelet count decreased, WBC: White blood cell decreased,
                 NEUT: Neutrophil count decreased, SODIUM: Hyponatremia, K: Hypokalemia}
      ATOXDSCH:
        kind: recode
        label: Toxicity Description High
        of: PARAMCD
        otherwise: ""
        values: {ALT: Alanine aminotransferase increased, AST: Aspartate aminotransferase increased,
                 BILI: Blood bilirubin increased, CREAT: Creatinine increased, SODIUM: Hypernatremia, K: Hyperkalemia}
      ATOXGR$s: {for_each: &sides [{s: L, side: Low}, {s: H, side: High}], kind: ctcae_grade, sap: "6.6.2",
                 label: Toxicity Grade $side, term: ATOXDSC$s, version: "4.03"}
      BTOXGR$s: {for_each: *sides, extends: BASE, label: Baseline Toxicity Grade $side, fetch: ATOXGR$s}
  adef:      # left ventricular ejection fraction
    keys: [USUBJID, PARAMCD, AVISIT]
    variables:
      <<: *change_from_baseline
      DECLINE: {kind: categories, label: Absolute Decline, of: -CHG, cuts: [1, 10, 20],
                labels: [No decline, Decline of <10 points, Decline of 10 to <20 points, Decline of ≥20 points]}
  advs:
    variables: {APERIOD: *period}
  adis:      # antibodies
    variables: {APERIOD: *period}
  adpc:
    variables:
      APERIOD: *period
      AVAL: {kind: numeric_result, sap: "5.3.2", label: Concentration (µg/mL), of: AVALC, below: zero, not_done: [ND, NS]}
      DOSETM: {kind: lookup, label: Start of Infusion, dataset: adex, where: &bevacizumab EXCAT = 'BEVACIZUMAB' and EXDOSE > 0,
               match: {AVISIT: AVISIT}, value: ASTTM}
      DOSEDT: {extends: DOSETM, label: Date of Infusion, value: ASTDT}
      ACTMIN: {kind: formula, label: Minutes From Start of Infusion, value: 1440 * (ADT - DOSEDT) + (ATM - DOSETM) / 60}
      DEVMIN: {kind: formula, label: Deviation From Nominal Time (Minutes), value: ACTMIN - NOMMIN}
      INTEREV: {kind: intercurrent_event, sap: "2.1.2.2", label: Intercurrent Event Before the Sample, estimand: PK,
                same_day: ATPTN = 2}
      EXCLREAS:
        kind: cases
        sap: ["2.1.2.2", "5.3.2"]
        label: Reason for Exclusion
        when:
          Not done or no sample: AVAL is missing
          Anomalous value: ANOMFL = 'Y'
          Drawn after the dose: ATPTN = 1 and DEVMIN > 0
          Drawn over 60 minutes off time: ATPTN = 2 and abs(DEVMIN) > 60
          After an intercurrent event: INTEREV ne ''

variables:
  TRTSDT: &first_dose {kind: lookup, label: Date of First Dose, dataset: adex, where: EXDOSE > 0, value: ASTDT, take: min}
  TRTSTM: {<<: *first_dose, label: Time of First Dose, where: EXDOSE > 0 and ASTDT = TRTSDT,
           value: "coalesce(ASTTM, timepart('1960-01-01T00:00'))"}   # a dose without a time may have been the first
  W25CUTDT: {kind: formula, sap: "5", label: "Week 25 Visit, or Day 200 Without One",
           value: "coalesce(W25DT, RANDDT + 199, TRTSDT + 199)"}
  TRTEDT: {<<: *first_dose, label: Date of Last Dose, take: max}
  TR01EDT: {<<: *first_dose, label: Last Dose Before Week 25, where: EXDOSE > 0 and APERIOD = 1, take: max}
  TR02SDT: {<<: *first_dose, label: First Dose of the Extension, where: EXDOSE > 0 and APERIOD = 2}
  FIRSTBEV: {kind: lookup, label: Bevacizumab Product First Received, dataset: adex, where: *bevacizumab, value: EXTRT,
             take: first, order: ASTDT}
  TRT01A: {kind: formula, sap: "4.1", label: Actual Treatment, value: "coalescec(FIRSTBEV, ifc(missing(TRTSDT), '', TRT01P))"}
  PARTDT: {<<: *first_dose, label: First Incomplete Bevacizumab Dose, where: EXCAT = 'BEVACIZUMAB' and EXCOMPFL = 'N'}
  NACTDT: {<<: *first_dose, label: Start of New Anticancer Therapy, dataset: adcm, where: CMCAT = 'NEW ANTICANCER THERAPY'}
  AGEGR1: {kind: categories, label: Age group (years), of: AGE, cuts: 65}

  # The state at the week 25 visit (6.5.2)
  ${v}FL:
    for_each: [{v: EOT, What: Off Treatment}, {v: EOS, What: Off Study}, {v: DTH, What: Dead}]
    kind: flag
    label: $What by Week 25 Flag
    where: ${v}DT is not missing and (W25CUTDT is missing or ${v}DT <= W25CUTDT)

  # Exposure (6.5.3)
  ${d}CYC:
    for_each: &drugs
      - {n: 1, d: BEV, Drug: Bevacizumab, is: EXCAT = 'BEVACIZUMAB'}
      - {n: 2, d: PAC, Drug: Paclitaxel, is: EXCAT = 'PACLITAXEL'}
      - {n: 3, d: CAR, Drug: Carboplatin, is: EXCAT = 'CARBOPLATIN'}
    kind: lookup
    label: Cycles of $Drug
    dataset: adex
    where: $is and EXDOSE > 0 and APERIOD = 1
    value: AVISITN
    take: count_distinct
  ${d}SDT: {for_each: *drugs, extends: "${d}CYC", label: First Dose of $Drug, value: ASTDT, take: min}
  ${d}EDT: {for_each: *drugs, extends: "${d}SDT", label: Last Dose of $Drug Before Week 25, take: max}
  EXTCYC: {extends: BEVCYC, label: Cycles in the Extension, where: EXDOSE > 0 and APERIOD = 2}

  # Populations (4, 5.3.2)
  MAJORFL: {kind: flag, sap: "4.2", label: Major Protocol Deviation Flag, dataset: addv,
            where: DVCAT = 'MAJOR' and APERIOD = 1}
  PKDEVFL: {extends: MAJORFL, label: Deviation That Affects PK Flag, where: DVPKFL = 'Y' and APERIOD = 1}
  PKDEVDT: {<<: *first_dose, label: First Deviation That Affects PK, dataset: addv, where: DVPKFL = 'Y' and APERIOD = 1}
  PKPOSTFL: {kind: flag, label: Concentration After a Dose Flag, dataset: adpc,
             where: TRTSDT is not missing and AVAL is not missing and APERIOD = 1 and (ADT > TRTSDT or ATPTN = 2)}
  PREDOSE: {kind: lookup, sap: "5.3.2", label: Concentration Before the First Dose, dataset: adpc,
            where: AVISITN = 1 and ATPTN = 1 and ANOMFL ne 'Y' and not (DEVMIN > 0)}
  PEAK: {extends: PREDOSE, label: Peak Concentration in Cycle 1, where: AVISITN = 1 and ATPTN = 2 and ANOMFL ne 'Y'}
  PREDOSFL: {kind: flag, sap: "5.3.2", label: Pre-Dose Above 5% of Peak Flag,
             where: PREDOSE is not missing and PREDOSE > 0 and (PEAK is missing or PREDOSE > 0.05 * PEAK)}
  ITTFL: {kind: flag, label: Intent-To-Treat Population Flag, where: RANDDT is not missing}
  SAFFL: {kind: flag, label: Safety Population Flag, where: TRTSDT is not missing}
  PPROTFL: {kind: flag, label: Per-Protocol Population Flag, where: ITTFL = 'Y' and BEVCYC > 0 and MAJORFL = 'N'}
  PKFL: {kind: flag, label: Pharmacokinetics Population Flag, where: PPROTFL = 'Y' and PKPOSTFL = 'Y' and PKDEVFL = 'N'}
  PKEXCL: {kind: cases, label: Reason for Exclusion From PK Summary,
           when: {Not in the PK population: PKFL = 'N', Pre-dose above 5% of peak: PREDOSFL = 'Y'}}

  ADAPOSFL: {kind: flag, label: ADA Positive at Any Time Flag, endpoint: ADA, where: BASEC = 'POSITIVE' or POSTC = 'POSITIVE'}
  ADANEGFL: {extends: ADAPOSFL, label: ADA Negative at Some Time Flag, where: BASEC = 'NEGATIVE' or POSTC = 'NEGATIVE'}
  ADASTAT: {kind: cases, sap: "6.2.3", label: ADA Status, when: {ADA positive: ADAPOSFL = 'Y', ADA negative: ADANEGFL = 'Y'}}
  BOR: {kind: lookup, label: Best Overall Response, endpoint: BOR, value: AVALC}

populations:
  everyone: {label: All Participants}
  itt: {sap: ["4", "4.1"], label: Intent-to-Treat Population, where: ITTFL = 'Y'}
  per_protocol: {sap: ["4", "4.1", "4.2"], label: Per-Protocol Population, within: itt, where: PPROTFL = 'Y'}
  safety: {sap: ["4", "4.1"], label: Safety Population, where: SAFFL = 'Y'}
  pk: {sap: "4", label: Pharmacokinetics Population, within: per_protocol, where: PKFL = 'Y'}
  pk_summary: {sap: "5.3.2", label: "Pharmacokinetics Population, Without Pre-Dose Values Above 5% of Peak", within: pk,
               where: PREDOSFL = 'N'}
  ada_positive: {label: ADA-Positive Participants of the Safety Population, within: safety, where: ADAPOSFL = 'Y'}
  extension: {sap: "5.2", label: Participants Treated in the Extension Period, within: safety,
              where: TR02SDT is not missing}

columns:
  planned: {variable: TRT01P, levels: &arms [PF-06439535 (CN), Bevacizumab-EU], total: true}
  actual: {variable: TRT01A, levels: *arms, total: true}
  actual_arms: &actual_arms {variable: TRT01A, levels: *arms}
  actual_by_ada: [*actual_arms, {variable: ADASTAT, total: true, missing: No result}]

strata:
  crf: {label: CRF, factors: {SEX: Sex, SMOKFL: Smoking history}}

endpoints:
  OVR: {kind: tumor_assessments, sap: "5.3.1", label: Overall Response per Investigator, population: itt,
        where: APERIOD = 1, origin: RANDDT, blank_response: NE}
  BOR:
    kind: best_overall_response
    sap: ["3.1", "5.3.1", "6.1.1.1", Appendix 1]
    label: Best Overall Response by Week 19, Confirmed by Week 25
    assessments: OVR
    new_therapy: NACTDT
    confirm: {days: 28, max_ne: any, by_day: 200}
    sd_minimum_days: 35
    respond_by_day: 147
    pd_by_day: 105
    windows:
      - {target: 42, from: 22, to: 63, label: Assessment 1}
      - {target: 84, from: 64, to: 105, label: Assessment 2}
      - {target: 126, from: 106, to: 147, label: Assessment 3}
      - {target: 168, from: 148, to: 200, label: Assessment 4}
  SDIAM: {kind: sum_of_diameters, label: Sum of Diameters (mm), population: itt, origin: RANDDT}
  RECIST: {kind: recist_response, label: Overall Response From the Lesions, population: itt, lesions: SDIAM,
           recorded: {dataset: adrs, visit: AVISIT, date: ADT, response: AVALC}}
  ADA:
    kind: antibody_response
    sap: ["2.1.2.3", "6.2.3"]
    label: Anti-Drug Antibody Status
    population: safety
    where: PARAMCD = 'ADA' and APERIOD = 1
    neutralizing: PARAMCD = 'NAB' and APERIOD = 1
    not_done: ND
    titer: TITER

estimands:
  ORR:
    sap: "2.1.1"
    label: Primary
    population: itt
    columns: planned
    control: Bevacizumab-EU
    endpoint: BOR
    intercurrent_events:
      New anticancer therapy: {strategy: hypothetical, date: NACTDT}
      Concomitant therapy: treatment_policy
      Non-adherence to the randomized treatment: treatment_policy
    summary: risk_ratio
  ORRDIFF: {extends: ORR, label: "Primary, as a difference", summary: risk_difference}
  ORRPP: {extends: ORR, sap: "4", label: "Sensitivity: per protocol", population: per_protocol}
  ORRSTRAT: {extends: ORR, sap: "3.4.1", label: "Sensitivity: stratified", strata: crf}
  SAFETY:
    sap: ["2.1.2.1", "6.2.1"]
    label: Safety
    population: safety
    columns: actual
    control: Bevacizumab-EU
    intercurrent_events:
      Concomitant therapy: treatment_policy
      Non-adherence to the randomized treatment: treatment_policy
      Discontinuation of treatment: treatment_policy
    summary: descriptive
    in_words:
      variable: Adverse events and laboratory abnormalities of the on-treatment period, up to week 25
      summary: Counts and percentages in each arm and in total, and the risk differences of tier 1 and tier 2 events
  PK:
    sap: ["2.1.2.2", "6.2.2"]
    label: Pharmacokinetics
    population: pk_summary
    columns: actual
    control: Bevacizumab-EU
    intercurrent_events:
      Deviation that affects PK: {strategy: hypothetical, date: PKDEVDT}
      New anticancer therapy: {strategy: hypothetical, date: NACTDT}
      Incomplete dose: {strategy: hypothetical, date: PARTDT}
      Discontinuation of treatment: treatment_policy
    summary: descriptive
    in_words: {variable: Trough and apparent peak serum concentrations, summary: Descriptive statistics in each arm}
  IMMUNO:
    extends: SAFETY
    sap: ["2.1.2.3", "6.2.3"]
    label: Immunogenicity
    in_words: {variable: Anti-drug and neutralizing antibodies up to week 25, summary: The percentage positive in each arm}

defaults:
  outputs: {population: safety, columns: actual}
  rate_comparison: {label: Objective response, measures: [risk_ratio, risk_difference]}
  listing:
    keys: [{variable: TRT01A, label: Initial arm}, &subject {variable: USUBJID, label: Participant}]

outputs:
  # 14.1 Conduct, baseline and exposure
  - id: "14.1.1"
    kind: summary_table
    sap: ["4", "4.1", "6.5.2"]
    title: Disposition up to Week 25
    <<: &as_randomized {population: itt, columns: planned}
    rows:
      - label: Randomized
        population: itt
        rows:
          - {label: Treated, population: safety}
          - {label: Not treated, where: TRTSDT is missing}
      - label: Analyzed
        rows:
          - {label: "Efficacy: intent to treat", population: itt}
          - {label: "Efficacy: per protocol", population: per_protocol}
          - {label: Safety, population: safety}
          - {label: Pharmacokinetics, population: pk}
      - label: Treatment period
        rows:
          - {label: Ongoing, population: safety, where: EOTFL = 'N'}
          - {label: Discontinued, where: EOTFL = 'Y', rows: [{variable: DCTREAS, label: Reason, where: EOTFL = 'Y'}]}
      - label: Follow-up period
        rows:
          - {label: Ongoing, where: EOTFL = 'Y' and EOSFL = 'N'}
          - {label: Ended, where: EOSFL = 'Y', rows: [{variable: DCSREAS, label: Reason, where: EOSFL = 'Y'}]}
  - {id: "14.1.1.1", kind: summary_table, sap: "4.1", title: Bevacizumab Product Received by Randomized Treatment,
     <<: *as_randomized, rows: [{variable: FIRSTBEV, label: First product, levels: *arms, missing: None}]}
  - {id: "14.1.2", kind: incidence_table, sap: "4.2", title: Protocol Deviations up to Week 25, <<: *as_randomized,
     dataset: addv, where: APERIOD = 1, terms: [DVCAT, DVTERM], order: [alphabetical, frequency],
     stub: "Category\n  Deviation", any_label: Participants with at least one}
  - id: "14.1.3"
    kind: summary_table
    sap: ["3.4.1", "3.4.3", "6.5.1"]
    title: Demographic and Baseline Characteristics
    <<: *as_randomized
    rows:
      - {variable: AGE, label: Age (years)}
      - AGEGR1
      - &sex {variable: SEX, label: Sex, levels: {M: Male, F: Female}}
      - {variable: ETHNIC, label: Ethnicity}
      - {variable: HEIGHTBL, label: Height (cm)}
      - {variable: WEIGHTBL, label: Weight (kg)}
      - &smoking {variable: SMOKFL, label: Smoking history, levels: {Y: "Yes", N: "No"}}
      - {variable: ECOGBL, label: ECOG performance status, levels: [0, 1]}
      - {variable: STAGE, label: Stage}
      - label: Prior therapy for cancer
        rows:
          - {label: Surgery, where: PRSURGFL = 'Y'}
          - {label: Radiotherapy, where: PRRADFL = 'Y'}
          - {label: Systemic therapy, where: PRSYSFL = 'Y'}
  - {id: "14.1.4", kind: incidence_table, sap: ["3.4.3", "6.5.1"], title: Medical History, <<: *as_randomized,
     dataset: admh, terms: [MHBODSYS, MHDECOD], stub: "System organ class\n  Preferred term",
     any_label: Participants with at least one}
  - id: "14.1.5.$n"
    for_each: *drugs
    kind: summary_table
    sap: "6.5.3"
    title: Exposure to $Drug up to Week 25
    rows:
      - {variable: "${d}CYC", label: Cycles administered, where: "${d}CYC > 0",
         statistics: &cycles [n, sum, mean_sd, median, min_max]}
      - {variable: "${d}CYC || ''", label: Participants by number of cycles, where: "${d}CYC > 0"}
      - {variable: "(${d}EDT - ${d}SDT + 1) / 7", label: Duration of treatment (weeks), where: "${d}CYC > 0",
         decimals: &one_place {mean: 1, sd: 2, median: 1, min: 1, max: 1}}
    footnotes: &exposure_note "Sum: all the cycles administered. Duration is (last dose - first dose + 1 day) / 7."
  - id: "14.1.6.$n"
    for_each:
      - {n: 1, What: Prior, where: "coalesce(ASTDT, AENDT, TRTSDT) < TRTSDT"}
      - {n: 2, What: Concomitant, where: ONTRTFL = 'Y'}
    kind: incidence_table
    sap: "6.5.4"
    title: $What Medications
    dataset: adcm
    where: CMCAT = 'GENERAL' and $where
    terms: [CMCLAS, CMDECOD]
    stub: "Class\n  Generic name"
    any_label: Participants with at least one

  # 14.2 Efficacy
  - {id: "14.2.1", kind: estimand_table, sap: ["2.1.1", "2.1.2.1", "2.1.2.2", "2.1.2.3"], title: Estimands,
     population: null, estimands: [ORR, SAFETY, PK, IMMUNO]}
  - {id: "14.2.1.1", extends: "14.2.1", sap: ["2.1.1", Appendix 2], title: Variants of the Primary Estimand,
     estimands: [ORRDIFF, ORRPP, ORRSTRAT], differences_from: ORR}
  - {id: "14.2.2", kind: rate_comparison, sap: ["5.2.1", "6.1.1.1", Appendix 2, Appendix 3], estimand: ORR,
     title: "Objective Response by Week 19, Confirmed by Week 25: Main Analysis"}
  - {id: "14.2.3", kind: response_table, sap: ["5.2.1", "6.1.1.1"], endpoint: BOR, <<: *as_randomized,
     title: "Best Overall Response by Week 19, Confirmed by Week 25",
     rates: {Objective response (CR or PR): [CR, PR], Complete response: CR, Partial response: PR}}
  - {id: "14.2.4", extends: "14.2.2", sap: "4", estimand: ORRPP,
     title: "Objective Response by Week 19, Confirmed by Week 25: Per-Protocol Analysis"}
  - {id: "14.2.5", extends: "14.2.2", sap: ["3.4.1", Appendix 4], estimand: ORRSTRAT,
     title: "Objective Response by Week 19, Confirmed by Week 25: Stratified Analysis"}
  - {id: "14.2.6", extends: "14.2.2", sap: "3.4.1", subgroups: &covariates [*sex, *smoking],
     title: "Objective Response by Week 19, Confirmed by Week 25, by Sex and by Smoking History"}
  - {id: "14.2.7", kind: rate_forest_plot, sap: "3.4.1", estimand: ORR, measure: risk_ratio,
     subgroups: *covariates, title: Risk Ratio of Objective Response by Sex and by Smoking History}

  # 14.3 Safety
  - id: "14.3.1.1"
    kind: summary_table
    sap: ["2.1.2.1", "3.5", "6.2.1"]
    title: Overview of Treatment-Emergent Adverse Events
    rows:
      - label: Any adverse event
        <<: &emergent {dataset: adae, where: TRTEMFL = 'Y'}
        rows:
          - {<<: *emergent, label: Grade 3 or higher, where: &severe TRTEMFL = 'Y' and AETOXGR is not missing and AETOXGR >= 3}
          - {<<: *emergent, label: Serious, where: &serious TRTEMFL = 'Y' and AESER = 'Y'}
          - {<<: *emergent, label: Fatal, where: TRTEMFL = 'Y' and AEOUT = 'FATAL'}
          - {<<: *emergent, label: Treatment-related, where: &related TRTEMFL = 'Y' and AEREL = 'RELATED'}
          - {<<: *emergent, label: Bevacizumab-related, where: &bevacizumab_related TRTEMFL = 'Y' and AERELBEV = 'Y'}
          - {<<: *emergent, label: Leading to a delay, where: &delay TRTEMFL = 'Y' and AEACN = 'DRUG INTERRUPTED'}
          - {<<: *emergent, label: Leading to dose reduction, where: &reduction TRTEMFL = 'Y' and AEACN = 'DOSE REDUCED'}
          - {<<: *emergent, label: Leading to permanent discontinuation,
             where: &withdrawal TRTEMFL = 'Y' and AEACN = 'DRUG WITHDRAWN'}
          - {<<: *emergent, label: Infusion-related reaction, where: &reaction TRTEMFL = 'Y' and AEIRRFL = 'Y'}
          - {<<: *emergent, label: Cardiotoxicity, where: TRTEMFL = 'Y' and TIER1 = 'Cardiotoxicity'}
      - {label: Died by week 25, where: DTHFL = 'Y', rows: [{variable: DTHCAUS, label: Cause, where: DTHFL = 'Y'}]}
    footnotes: &period_note >-
      Treatment-emergent: from the first dose to 28 days after the last, the start of new anticancer therapy or the
      week 25 visit, whichever is first.
  - id: "14.3.1.2.$n"
    for_each:
      - {n: 1, What: Adverse Events, where: TRTEMFL = 'Y'}
      - {n: 2, What: Treatment-Related Adverse Events, where: *related}
      - {n: 3, What: Bevacizumab-Related Adverse Events, where: *bevacizumab_related}
      - {n: 4, What: Adverse Events of Grade 3 or Higher, where: *severe}
      - {n: 5, What: Serious Adverse Events, where: *serious}
      - {n: 6, What: Adverse Events Leading to a Delay, where: *delay}
      - {n: 7, What: Adverse Events Leading to Dose Reduction, where: *reduction}
      - {n: 8, What: Adverse Events Leading to Permanent Discontinuation, where: *withdrawal}
      - {n: 9, What: Infusion-Related Reactions, where: *reaction}
    kind: incidence_table
    sap: ["3.5", "6.6.1"]
    title: Treatment-Emergent $What by System Organ Class, Preferred Term and Maximum CTCAE Grade
    where: $where
    grades: AETOXGR
    any_label: Participants with any event
    footnotes: *period_note
  - {id: "14.3.1.3", kind: incidence_table, sap: ["2.1.2.1", "6.6.1"], where: TRTEMFL = 'Y', footnotes: *period_note,
     any_label: Participants with any event, title: Treatment-Emergent Adverse Events by System Organ Class and Preferred Term}
  - {id: "14.3.1.4", extends: "14.3.1.3", sap: "6.6.1", terms: AEDECOD, grades: {variable: AETOXGR, layout: rows},
     title: "Treatment-Emergent Adverse Events by Preferred Term and Maximum CTCAE Grade, in Decreasing Frequency"}
  - &tiers
    id: "14.3.2.1"
    kind: tier_table
    sap: ["2.1.2.1", "3.5.1", "5.2.3", "6.2.1", "6.6.1"]
    title: Treatment-Emergent Adverse Events in Three Tiers
    where: TRTEMFL = 'Y'
    control: Bevacizumab-EU
    confidence: 0.95
    common_percent: 10
    prespecified:
      Arterial thromboembolism: TIER1 = 'Arterial thromboembolism'
      Bleeding: TIER1 = 'Bleeding'
      Cardiotoxicity: TIER1 = 'Cardiotoxicity'
      Gastrointestinal perforation: TIER1 = 'Gastrointestinal perforation'
      Hypertension: TIER1 = 'Hypertension'
      Proteinuria: TIER1 = 'Proteinuria'
      Venous thromboembolism: TIER1 = 'Venous thromboembolism'
    footnotes: *period_note
  - {<<: *tiers, id: "14.3.2.2", kind: tier_plot, sap: "6.6.1", title: Risk Differences of Tier 1 and Tier 2 Adverse Events}
  - id: "14.3.3.$n"
    for_each:
      - {n: 1, What: All Causalities, population: safety, also: TRTEMFL = 'Y'}
      - {n: 2, What: Bevacizumab-Related, population: safety, also: *bevacizumab_related}
      - {n: 3, What: "All Causalities, in ADA-Positive Participants", population: ada_positive, also: TRTEMFL = 'Y'}
    kind: summary_table
    sap: "6.6.1.1"
    title: "Treatment-Emergent Adverse Events in the Anaphylactic Reaction and Hypersensitivity Queries: $What"
    population: $population
    rows:
      - {label: Anaphylactic reaction, dataset: adae, where: $also and SMQANAFL = 'Y',
         rows: [&terms {variable: AEDECOD, label: Preferred term, dataset: adae, where: $also and SMQANAFL = 'Y',
                        missing: null, denominator: column}]}
      - {label: Hypersensitivity, dataset: adae, where: $also and SMQHYPFL = 'Y',
         rows: [{<<: *terms, where: $also and SMQHYPFL = 'Y'}]}
      - {label: Either query, dataset: adae, where: $also and (SMQANAFL = 'Y' or SMQHYPFL = 'Y'),
         rows: [{<<: *terms, where: $also and (SMQANAFL = 'Y' or SMQHYPFL = 'Y')}]}
    footnotes: *period_note
  - {id: "14.3.3.4", extends: "14.3.1.4", sap: "6.6.1.1",
     where: &anaphylaxis "TRTEMFL = 'Y' and INFVISIT ne '' and (SMQANAFL = 'Y' or SMQANGFL = 'Y' or SMQHYPFL = 'Y')",
     title: "Potential Anaphylaxis: Events in the Anaphylactic Reaction, Angioedema or Hypersensitivity Query Within 1 Day
       of a Dose"}
  - id: "14.3.3.5"
    kind: visit_count_table
    sap: ["6.2.3", "6.6.1.1"]
    title: Summary of Anti-Drug Antibody (ADA) and Clinical Outcomes Associated With Immunogenicity by Visit and Overall
    columns: actual_by_ada
    dataset: adex
    where: EXCAT = 'BEVACIZUMAB' and EXDOSE > 0 and APERIOD = 1
    parameter: "'Within 1 day of each infusion, and overall'"
    counts:
      IRR: IRRFL = 'Y'
      Anaphylactic reaction: ANAFL = 'Y'
      Hypersensitivity: HYPFL = 'Y'
      IRR and either query: IRRFL = 'Y' and (ANAFL = 'Y' or HYPFL = 'Y')
    rows:
      - label: Overall, percentage of N
        rows:
          - {label: IRR, dataset: adae, where: *reaction}
          - {label: Anaphylactic reaction, dataset: adex, where: ANAFL = 'Y'}
          - {label: Hypersensitivity, dataset: adex, where: HYPFL = 'Y'}
          - {label: IRR and either query, dataset: adex, where: IRRFL = 'Y' and (ANAFL = 'Y' or HYPFL = 'Y')}
    footnotes: ["IRR: infusion-related reaction, as recorded on the CRF.",
                &ada_note "ADA positive: in any sample up to week 25, that at baseline included."]
  - id: "14.3.4.1"
    kind: visit_table
    sap: "6.6.2"
    title: Hematology and Chemistry and Their Change From Baseline by Visit
    <<: &by_visit {dataset: adlb, baseline: ABLFL = 'Y', where: ONTRTFL = 'Y'}
    values: &change {Value: AVAL, Change from baseline: CHG}
  - {id: "14.3.4.2", kind: worst_grade_table, sap: "6.6.2", where: ONTRTFL = 'Y',
     title: Laboratory Values by Worst CTCAE Grade on Treatment}
  - id: "14.3.4.3.$n"
    for_each:
      - {n: 1, s: L, What: Hematology, tests: "'HGB', 'PLAT', 'NEUT'"}
      - {n: 2, s: H, What: Chemistry, tests: "'ALT', 'AST', 'BILI', 'CREAT'"}
    kind: visit_count_table
    sap: "6.6.2"
    title: "$What: Shift of CTCAE Grade From Baseline to Each Visit"
    dataset: adlb
    where: ONTRTFL = 'Y' and PARAMCD in ($tests)
    parameter: ATOXDSC$s
    value: ATOXGR$s
    shift_from: BTOXGR$s
    levels: {0: Grade 0, 1: Grade 1, 2: Grade 2, 3: Grade 3, 4: Grade 4}
  - id: "14.3.4.4"
    kind: visit_count_table
    sap: "6.6.2"
    title: Laboratory Tests Without a CTCAE Scale Against Their Normal Range by Visit
    dataset: adlb
    baseline: ABLFL = 'Y' and ATOXDSCL = '' and ATOXDSCH = ''
    where: ONTRTFL = 'Y' and ATOXDSCL = '' and ATOXDSCH = ''
    value: ANRIND
    levels: &range {LOW: Below normal, NORMAL: Normal, HIGH: Above normal}
  - {id: "14.3.5.1", kind: visit_table, sap: ["3.5", "6.6.4"], <<: *by_visit, dataset: adef, values: *change,
     title: Left Ventricular Ejection Fraction and Its Change From Baseline by Visit}
  - {id: "14.3.5.2", kind: visit_count_table, sap: "6.6.4", dataset: adef, where: ONTRTFL = 'Y', value: DECLINE,
     title: Absolute Decline in Left Ventricular Ejection Fraction From Baseline by Visit}
  - {id: "14.3.5.3", extends: "14.3.5.2", value: ANRIND, shift_from: BNRIND, levels: *range,
     title: Shift of Left Ventricular Ejection Fraction From Baseline by Visit}

  # 14.4 Pharmacokinetics and immunogenicity
  - id: "14.4.1"
    kind: concentration_table
    sap: ["2.1.2.2", "5.3.2", "6.2.2"]
    title: Trough and Apparent Peak Serum Concentrations
    population: pk_summary
    columns: actual_arms
    where: EXCLREAS = '' and APERIOD = 1
    timepoint: ATPT
    below_limit: "AVALC =: '<'"
    statistics: [n, mean_sd, cv, median, min_max]
    decimals: *one_place
    footnotes: Listing 16.2.5.2 gives the reason for each value that is left out.
  - {id: "14.4.2", kind: antibody_table, sap: ["2.1.2.3", "6.2.3"], endpoint: ADA,
     title: "Anti-Drug and Neutralizing Antibodies: Incidence, Titer, Onset and Duration"}
  - {id: "14.4.3", kind: visit_count_table, sap: "6.2.3", title: Anti-Drug and Neutralizing Antibodies by Visit,
     dataset: adis, where: APERIOD = 1 and AVALC ne 'ND', value: AVALC, levels: {POSITIVE: Positive, NEGATIVE: Negative},
     footnotes: Only samples that are positive for anti-drug antibodies are tested for neutralizing ones.}
  - {id: "14.4.4", extends: "14.4.1", sap: "6.2.3", columns: actual_by_ada, title: Serum Concentrations by ADA Status,
     statistics: [n, mean_sd, cv, median], footnotes: *ada_note}
  - id: "14.4.5"
    kind: summary_table
    sap: "6.2.3"
    title: Response and Adverse Events by ADA Status
    columns: actual_by_ada
    rows:
      - {label: Objective response, where: "BOR in ('CR', 'PR')"}
      - {label: Adverse event of grade 3 or higher, dataset: adae, where: *severe}
      - {label: Serious adverse event, dataset: adae, where: *serious}
      - {label: Infusion-related reaction, dataset: adae, where: *reaction}
    footnotes: *ada_note

  # 16.2 Listings
  - id: "16.2.1"
    kind: listing
    sap: ["4.1", "6.5.2"]
    title: Disposition up to Week 25
    population: everyone
    keys: &randomized_keys [{variable: TRT01P, label: Randomized to}, *subject]
    variables:
      - {variable: RANDDT, label: Randomized}
      - {variable: TRT01A, label: Received}
      - {variable: TRTSDT, label: First dose}
      - {variable: TR01EDT, label: Last dose}
      - {variable: "ifc(EOTFL = 'Y', DCTREAS, '')", label: End of treatment}
      - {variable: "ifc(EOSFL = 'Y', DCSREAS, '')", label: End of study}
  - {id: "16.2.2", kind: listing, sap: "4.2", title: Protocol Deviations up to Week 25, population: everyone,
     keys: *randomized_keys, dataset: addv, where: APERIOD = 1, order: ASTDT,
     variables: [{variable: ASTDT, label: Date}, {variable: DVTERM, label: Deviation},
                 {variable: DVCAT, label: Category}, {variable: DVPKFL, label: Affects PK}]}
  - {id: "16.2.3", kind: listing, sap: "4", title: Participants Outside an Analysis Set, population: everyone,
     keys: *randomized_keys, where: PKFL = 'N',
     variables: [{variable: ITTFL, label: ITT}, {variable: SAFFL, label: Safety}, {variable: PPROTFL, label: Per protocol},
                 {variable: PKFL, label: PK}, {variable: MAJORFL, label: Major deviation},
                 {variable: PKDEVFL, label: Deviation affecting PK}, {variable: PKPOSTFL, label: Post-dose value}]}
  - {id: "16.2.4", kind: listing, sap: "6.6.5", title: Physical Examination at Screening, dataset: adpe,
     variables: [{variable: PETEST, label: Body system}, {variable: AVALC, label: Result}]}
  - {id: "16.2.5.1", kind: listing, sap: "5.3.2", title: Quantifiable Concentrations Before the First Dose,
     where: PREDOSE is not missing and PREDOSE > 0,
     variables: [{variable: PREDOSE, label: Pre-dose (µg/mL)}, {variable: PEAK, label: Cycle 1 peak (µg/mL)},
                 {variable: 100 * PREDOSE / PEAK, label: "% of peak", decimals: 1},
                 {variable: PREDOSFL, label: Left out of the summary}]}
  - id: "16.2.5.2"
    kind: listing
    sap: ["5.3.2", "6.2.2"]
    title: Serum Concentrations
    dataset: adpc
    where: APERIOD = 1
    order: [AVISITN, ATPTN]
    variables: [&visit {variable: AVISIT, label: Visit}, &timepoint {variable: ATPT, label: Nominal time},
                &date {variable: ADT, label: Date}, &time {variable: "substr(ATM || '', 1, 5)", label: Time},
                &concentration {variable: AVALC, label: µg/mL},
                &left_out {variable: "coalescec(PKEXCL, ifc(INTEREV = '', EXCLREAS, INTEREV))", label: Left out}]
    footnotes: "<: below the lower limit of quantification, which follows. ND: not done. NS: no sample."
  - {id: "16.2.5.3", extends: "16.2.5.2", sap: "6.2.2", title: Deviations From the Nominal Sampling Time,
     where: APERIOD = 1 and DEVMIN is not missing and DEVMIN ne 0,
     variables: [*visit, *timepoint, {variable: NOMMIN, label: Nominal}, {variable: ACTMIN, label: Actual},
                 {variable: DEVMIN, label: Deviation}, *left_out],
     footnotes: Times are minutes from the start of the infusion.}
  - {id: "16.2.5.4", kind: listing, sap: "6.2.3", title: Antibody Results of ADA-Positive Participants,
     population: ada_positive, dataset: adis, where: APERIOD = 1, order: [ADT, PARAMCD],
     variables: [*visit, *date, {variable: PARAM, label: Assay}, {variable: AVALC, label: Result},
                 {variable: TITER, label: Titer}]}
  - {id: "16.2.6.1", kind: listing, sap: "6.1.1.1", title: "Best Overall Response by Week 19, Confirmed by Week 25",
     population: itt, keys: *randomized_keys, endpoint: BOR,
     variables: [{variable: AVALC, label: Response}, {variable: AVISIT, label: Window}, {variable: ADY, label: Day},
                 {variable: REASON, label: Rule}]}
  - {id: "16.2.6.2", extends: "16.2.6.1", sap: "5.3.1", endpoint: RECIST, where: DISAGREE is not missing, order: ADT,
     title: Recorded Responses That Disagree With the Lesions,
     variables: [*visit, {variable: RECRESP, label: Recorded}, {variable: AVALC, label: From lesions},
                 {variable: SUMBASE, label: Baseline sum}, {variable: SUMNADIR, label: Nadir},
                 {variable: SUMDIAM, label: Sum}, {variable: DISAGREE, label: Disagreement}]}
  - id: "16.2.7.1"
    kind: listing
    sap: "6.6.1"
    title: Adverse Events up to Week 25
    dataset: adae
    where: APERIOD = 1
    order: [ASTDT, AESEQ]
    variables: [&term {variable: "AEDECOD || ifc(TRTEMFL = 'Y', '', '*')", label: Preferred term},
                &onset {variable: AESTDTC, label: Start}, {variable: ASTDY, label: Day},
                &end {variable: AEENDTC, label: End}, &grade {variable: AETOXGR, label: Grade},
                &flags {variable: "AESER || '/' || ifc(AEREL = 'RELATED', 'Y', 'N') || '/' || AERELBEV", label: S/T/B},
                &action {variable: lowcase(AEACN), label: Action}]
    footnotes: &listing_note "*: outside the on-treatment period. S/T/B: serious, treatment-related, bevacizumab-related."
  - {id: "16.2.7.2", extends: "16.2.7.1", sap: "6.6.1.1", title: Events to Assess for Potential Anaphylaxis,
     where: *anaphylaxis,
     variables: [ADASTAT, *term, {variable: INFVISIT, label: Dose}, *onset, *grade, *flags, {variable: AEIRRFL, label: IRR}]}
  - {id: "16.2.7.3", extends: "16.2.7.1", sap: "4.1", where: APERIOD = 1 and TRT01A ne TRT01P,
     title: Adverse Events of Participants Who Did Not Receive a Randomized Treatment}
  - {id: "16.2.8.1", kind: listing, sap: "6.6.3", title: Vital Signs up to Week 25, dataset: advs, where: APERIOD = 1,
     order: [ADT, PARAM], variables: [*visit, *date, {variable: PARAM, label: Measurement}, {variable: AVAL, label: Value}]}
  - {id: "16.2.8.2", kind: listing, sap: "6.6.4", title: Left Ventricular Ejection Fraction Below Normal on Treatment,
     dataset: adef, where: ONTRTFL = 'Y' and ANRIND = 'LOW', order: ADT,
     variables: [*visit, *date, {variable: METHOD, label: Method}, {variable: BASE, label: Baseline (%)},
                 {variable: AVAL, label: Value (%)}]}

  # 15 The supplemental report: the extension period, across all participants
  - id: "15.1"
    kind: summary_table
    sap: ["5", "5.2"]
    title: Exposure and Disposition in the Extension Period
    <<: &extension {population: extension, columns: null}
    rows:
      - {variable: EXTCYC, label: Cycles administered, statistics: *cycles}
      - {variable: (TRTEDT - TR02SDT + 1) / 7, label: Duration of treatment (weeks), decimals: *one_place}
      - {variable: DCTREAS, label: End of treatment, missing: Ongoing}
      - {label: Died, where: DTHDT is not missing, rows: [{variable: DTHCAUS, label: Cause, where: DTHDT is not missing}]}
    footnotes: *exposure_note
  - id: "15.2.$n"
    for_each:
      - {n: 1, What: Adverse Events, also: EXTEMFL = 'Y'}
      - {n: 2, What: Bevacizumab-Related Adverse Events, also: AERELBEV = 'Y'}
      - {n: 3, What: Serious Adverse Events, also: AESER = 'Y'}
      - {n: 4, What: Adverse Events Leading to Permanent Discontinuation, also: AEACN = 'DRUG WITHDRAWN'}
    kind: incidence_table
    sap: ["5", "5.2"]
    title: $What With Onset in the Extension Period, by Maximum CTCAE Grade
    <<: *extension
    where: EXTEMFL = 'Y' and $also
    grades: AETOXGR
    any_label: Participants with any event
    footnotes: Onset is after the week 25 visit, and up to 28 days after the last dose or the start of new anticancer therapy.
  - {id: "15.3", kind: worst_grade_table, sap: "5.2", <<: *extension, where: ONEXTFL = 'Y',
     title: Laboratory Values by Worst CTCAE Grade in the Extension Period}
  - {id: "15.4.1", extends: "16.2.7.1", sap: "5.2", title: Adverse Events After Week 25, where: APERIOD = 2,
     variables: [{variable: "AEDECOD || ifc(EXTEMFL = 'Y', '', '*')", label: Preferred term}, *onset, *end, *grade,
                 *flags, *action],
     footnotes: "*: not on treatment in the extension period. S/T/B: serious, treatment-related, bevacizumab-related."}
  - {id: "15.4.2", extends: "16.2.5.2", sap: "5.2", title: Serum Concentrations After Week 25, where: APERIOD = 2,
     variables: [*visit, *date, *time, *concentration]}
  - {id: "15.4.3", extends: "16.2.5.4", sap: "5.2", title: Antibody Results After Week 25, population: safety,
     where: APERIOD = 2}
  - {id: "15.4.4", kind: listing, sap: ["5", "5.2"], title: Deaths After Week 25, where: DTHDT is not missing and DTHFL = 'N',
     variables: [{variable: TR02SDT, label: First dose of the extension}, {variable: TRTEDT, label: Last dose},
                 {variable: DTHDT, label: Death}, {variable: DTHCAUS, label: Cause}]}

sap_sections:
  "1": {title: Version history, note: This spec follows version 1.}
  "2.1": {title: "Objectives, endpoints and estimands"}
  "2.1.1": Primary estimand
  "2.1.2.1": Estimand for safety
  "2.1.2.2": Estimand for pharmacokinetics
  "2.1.2.3": Estimand for immunogenicity
  "2.2": {title: Study design, note: It asks for no output.}
  "3.1": Primary endpoint
  "3.2": {title: Secondary endpoints, note: The outputs are under 6.2 and 6.6.}
  "3.3": &none {title: Other endpoints, note: None is planned.}
  "3.4.1": Covariates
  "3.4.2": &redacted {title: (Redacted), note: The published SAP withholds this section.}
  "3.4.3": Other baseline variables
  "3.5": Safety endpoints and the on-treatment period
  "3.5.1": Adverse events and their tiers
  "4": Analysis sets
  "4.1": {title: Treatment misallocations, note: Participant profiles are optional; their adverse events are listed.}
  "4.2": Protocol deviations
  "5": {title: General methodology, note: "The snapshots week25 and supplemental make its two reports."}
  "5.1": {title: Hypotheses and decision rules, note: "The study is descriptive, with no test and no decision rule."}
  "5.2": General methods and treatment periods
  "5.2.1": Binary endpoints
  "5.2.2": {title: Continuous endpoints, note: "Each summary gives mean, SD, median, minimum and maximum."}
  "5.2.3": Categorical endpoints
  "5.3.1": Missing response data
  "5.3.2": Missing and unquantifiable concentrations
  "5.3.3": Missing dates
  "6.1.1.1": Main analysis of the objective response rate
  "6.1.1.2": *redacted
  "6.2.1": Safety endpoints
  "6.2.2": {title: Pharmacokinetic endpoints, note: Population PK modeling is reported apart from the study report.}
  "6.2.3": Immunogenicity endpoints
  "6.3": *none
  "6.4": {title: Subset analyses, note: The published SAP withholds this section. See 3.4.1.}
  "6.5.1": Baseline summaries
  "6.5.2": Study conduct and disposition
  "6.5.3": Exposure
  "6.5.4": Prior and concomitant medications
  "6.6.1": Adverse events
  "6.6.1.1": Anaphylaxis
  "6.6.2": Laboratory data
  "6.6.3": Vital signs
  "6.6.4": Left ventricular ejection fraction
  "6.6.5": Physical examination
  "7": {title: Interim analyses, note: None is planned.}
  Appendix 1: Assessment windows
  Appendix 2: Summary of efficacy analyses
  Appendix 3: Miettinen and Nurminen's method without strata
  Appendix 4: Miettinen and Nurminen's method with strata

assumptions:
  - "2.1.2 gives the secondary estimands all randomized participants, but 4 and 6.2 analyze the safety and PK populations.
    Those are used. 2.1.2.2 leaves the PK events to be defined: samples are left out after a deviation that affects PK,
    new anticancer therapy or an incomplete dose, but not after the end of treatment, when 3.2 schedules one."
  - "3.4.1: the analyses that use the covariates are withheld. The stratified method of Appendix 4 is applied over sex
    and smoking history at 90%, and the main analysis is repeated in each of their levels. The weights are iterated
    until they settle, and no zero is replaced by 0.001 as in the appendix's macros."
  - "3.5: the investigational product is any of the three drugs. The on-treatment period includes the 28th day after
    the last dose, and the first day of new anticancer therapy. An event on the day of the first dose is emergent
    unless recorded times show that it began before the infusion."
  - "3.5.1: the list of tier 1 events is not public, and MedDRA's queries are licensed. The sample's term lists are
    invented. Tier 3 is withheld; it is taken to be all other terms, with counts alone."
  - "4 requires randomization for the safety population, but 4.1 reports those treated without it. 4.1 is followed."
  - "4, 4.1: the wrong product excludes from the per-protocol population only if it is recorded as a major deviation. A
    participant given chemotherapy alone is outside it, and in the randomized arm for safety. Any deviation that is
    marked as affecting PK excludes from the PK population."
  - "5: the week 25 visit's day belongs to the primary report, but for its dose and any infusion-related
    reaction. Without that visit, day 200 (the end of its window in Appendix 1) stands for it. Outputs 14 and 16 keep
    to this even without a snapshot, though end dates and outcomes of events are then as last known. In the snapshot, an
    event that turns fatal later is ongoing at grade 4."
  - "5.2 does not name the limited summaries of the supplemental report. Exposure, deaths, adverse events and worst
    laboratory grades are given."
  - "5.2.1 names no interval for one arm's rate. Clopper-Pearson's is used."
  - "5.3.2: a sample is left out if a trough was drawn after the infusion began, or a peak over 60 minutes from its
    nominal time. A quantifiable pre-dose value without a cycle 1 peak cannot be shown to be within 5%, so it excludes
    the participant."
  - "5.3.3: the time from the first dose is one of the durations that must not be negative. So an event or new anticancer
    therapy dated only by the month or year of the first dose starts on that day, and the event is emergent, as an
    undated one is. Neither is emergent if it was collected, or is known to have ended, before the first dose."
  - "6.1.1.1, Appendix 1: days count from randomization, which is day 1. Week 19 ends with the third window (day 147),
    and week 25 with the fourth (day 200). Of several scans in a window, the worst evaluable one counts. Outside the
    windows only progression counts."
  - "6.1.1.1, Table 2: any number of NE may lie between a response and its confirmation, but no SD. NE, NE, PD is not
    evaluable, as is any first progression after day 105 with no response or lasting SD before it. PR after CR is
    progression, and a finding. The investigator's responses are analyzed; the lesions only check them."
  - "6.2.3: a sample on the day of the first dose precedes it. A titer 4 times the baseline's is boosted, and a response
    over 16 weeks or at the last sample is persistent."
  - "6.5.3: duration of treatment runs from the first dose to the last, both days included."
  - "6.6.1: p-values are two-sided, from the exact test that the interval inverts."
  - "6.6.1.1: within 24 hours or 1 day is an onset, recorded or imputed, on the day of a dose or the next. ADA positive
    means in any sample."
  - "6.6.2, 6.6.4: the tests selected for shift tables are hemoglobin, platelets, neutrophils, ALT, AST, bilirubin and
    creatinine. Declines of ejection fraction are cut at 10 and 20 points, and its shifts go by the normal range."
