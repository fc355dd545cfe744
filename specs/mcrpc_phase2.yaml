# The statistical analysis plan (version 2.1) of protocol CA2099KD, NCT03338790: nivolumab with rucaparib
# (cohorts A1, A2), docetaxel (B) or enzalutamide (C) in metastatic castration-resistant prostate cancer.
# The sample data are synthetic. docs/samples.md describes their columns.
format_version: 1
study:
  protocol: CA2099KD
  title: Nivolumab With Rucaparib, Docetaxel or Enzalutamide in Metastatic Castration-Resistant Prostate Cancer
data: ../sample_data/mcrpc

conventions:   # sections 7.1 and 8
  duration_adds_one_day: false
  days_per_month: 30.4375
  days_per_year: 365.25
  km_limits: log-log

datasets:
  adsl:
  adrs:      # soft-tissue responses
  adbone:    # bone scans
  adtu:      # lesions at baseline
  adtr:      # sums of diameters
  psa:
  adpr:      # prior surgery and radiotherapy
  admh:
  adpe:
  aeterms: {reference: true}   # the lists of select and immune-mediated events
  adex:
    keys: [USUBJID, EXTRT, ASTDT]
    variables:
      INFDUR: {kind: formula, label: Infusion Duration (minutes),
               value: "(AENTM - ASTTM) / 60 + 1440 * coalesce(AENDT - ASTDT, 0)"}
      PREVDT: {kind: previous, label: Date of Previous Dose, of: ASTDT, by: EXTRT, order: ASTDT}
      PREVPER: {kind: previous, label: Period of Previous Dose, of: APERIODC, by: EXTRT, order: ASTDT}
      DELAY:
        kind: formula
        label: Length of Delay (days)
        value: ifn(DLYREAS = '', ., ASTDT - PREVDT - ifn(COHORT = 'B' and PREVPER = 'Combination', 21, 28))
  adcm:
    variables:
      ASTDT: {kind: date, sap: "8.1", label: Start Date, of: CMSTDTC, end: CMENDTC, missing_day: middle,
              missing_month: middle, not_after: DCUTDT}
      AENDT: {kind: date, sap: "8.1", label: End Date, of: CMENDTC, missing_day: middle, missing_month: middle,
              not_before: ASTDT, not_after: DCUTDT}
      ONTRTFL: {kind: on_treatment, sap: "7.4.3", label: Concomitant Medication Flag, records: medications,
                days_after: 100, last_dose: OFFDT}
  adae:
    keys: [USUBJID, AESEQ]
    variables:
      ASTDT: {kind: date, label: Start Date, of: AESTDTC, end: AEENDTC, missing_day: first, missing_month: first,
              prefer: TRTSDT}
      AENDT: {kind: date, label: End Date, of: AEENDTC, missing_day: last, missing_month: last, not_before: ASTDT,
              not_after: "min(DTHDT, DCUTDT)"}
      ASTDY: {kind: study_day, sap: "8", label: Study Day of Start, of: ASTDT}
      TRTEMFL: {kind: on_treatment, sap: "6.1.2", label: Emergent Within 30 Days Flag, days_after: 30, last_dose: OFFDT,
                time: timepart(AESTDTC), first_dose_time: TRTSTM, episodes: {by: [AEDECOD, AEREL], grade: AETOXGR}}
      TE100FL: {extends: TRTEMFL, label: Emergent Within 100 Days Flag, days_after: 100}
      TECOMBFL: {extends: TRTEMFL, label: Emergent in Combination Period Flag, last_dose: OFFCDT,
                 before: "ifn(timepart(AESTDTC) is not missing and timepart(AESTDTC) < MONOSTM, MONOSDT + 1, MONOSDT)"}
      TEMONOFL: {kind: on_treatment, sap: "6.1.2", label: Emergent in Monotherapy Period Flag, days_after: 30,
                 first_dose: MONOSDT, last_dose: OFFDT, time: timepart(AESTDTC), first_dose_time: MONOSTM}
      SELCAT: {kind: lookup, label: Select Event Category, dataset: aeterms, where: LIST = 'SELECT',
               match: {AEDECOD: AEDECOD}, value: CATEGORY}
      IMMCAT: {extends: SELCAT, label: Immune-Mediated Event Category, where: LIST = 'IMMUNE'}
      IMMFL: {kind: flag, label: Immune-Modulating Medication Flag, dataset: adcm, match: {CMAESEQ: AESEQ},
              where: &immune_modulating "CMCLAS in ('Corticosteroids', 'Immunosuppressants')"}
      IMAEFL: {kind: flag, label: Immune-Mediated Event Flag,
               where: "TE100FL = 'Y' and IMMCAT ne '' and (IMMFL = 'Y' or IMMCAT = 'Endocrine')"}
  adlb:
    keys: [USUBJID, PARAMCD, AVISIT]
    variables:
      <<: &change_from_baseline
        ABLFL: {kind: baseline_flag, sap: "6.1.1", label: Baseline Record Flag, order: ASEQ}
        BASE: {kind: baseline, label: Baseline Value, order: ASEQ}
        CHG: {kind: formula, label: Change from Baseline, value: "ifn(ADT > TRTSDT, AVAL - BASE, .)"}
        ONTRTFL: {kind: on_treatment, sap: "6.1.2", label: On Treatment Within 30 Days Flag, records: measurements,
                  days_after: 30, last_dose: OFFDT}
      ONT100FL: {extends: ONTRTFL, label: On Treatment Within 100 Days Flag, days_after: 100}
      ONCOMBFL: {extends: ONTRTFL, label: In Combination Period Flag, last_dose: OFFCDT, before: MONOSDT + 1}
      ONMONOFL: {extends: ONTRTFL, label: In Monotherapy Period Flag, first_dose: MONOSDT}
      ANRIND: {kind: normal_range, label: Reference Range Indicator}
      BNRIND: {extends: BASE, label: Baseline Reference Range Indicator, fetch: ANRIND}
      ATOXDSCL:
        kind: recode
        label: Toxicity Description Low
        of: PARAMCD
        otherwise: ""
        values: {HGB: Anemia, PLAT: Platelet count decreased, WBC: White blood cell decreased,
                 NEUT: Neutrophil count decreased, LYM: Lymphocyte count decreased, SODIUM: Hyponatremia,
                 K: Hypokalemia}
      ATOXDSCH:
        kind: recode
        label: Toxicity Description High
        of: PARAMCD
        otherwise: ""
        values: {INR: INR increased, ALT: Alanine aminotransferase increased, AST: Aspartate aminotransferase increased,
                 ALP: Alkaline phosphatase increased, BILI: Blood bilirubin increased, CREAT: Creatinine increased,
                 SODIUM: Hypernatremia, K: Hyperkalemia, LIPASE: Lipase increased, AMYLASE: Serum amylase increased}
      ATOXGR$s: {for_each: &sides [{s: L, side: Low}, {s: H, side: High}], kind: ctcae_grade, sap: "4.4",
                 label: Toxicity Grade $side, term: ATOXDSC$s, version: "4.03"}
      BTOXGR$s: {for_each: *sides, extends: BASE, label: Baseline Toxicity Grade $side, fetch: ATOXGR$s}
      MTOXGR$s: {for_each: *sides, extends: BTOXGR$s, sap: "6.1.1", label: Monotherapy Baseline Grade $side,
                 origin: MONOSDT, where: COMBEDT is not missing and ADT > COMBEDT}
  advs:
    keys: [USUBJID, PARAMCD, AVISIT]
    variables: *change_from_baseline
  adpc:
    variables:
      AVAL: {kind: numeric_result, label: Concentration (ng/mL), of: AVALC, below: zero}

cut:
  adsl:
    date: RFICDT
    clear:
      TRTSDT: [TRTEDT, EOTSTT]
      TRTEDT: []   # and is then taken from the doses
      EOTDT: {EOTSTT: ONGOING, DCTREAS: }
      PDDTC: []
      DTHDTC: DTHCAUS
      LSTALVDT: {LSTALVDT: DCUTDT, DTHDTC: , DTHCAUS: }   # alive later, so a partly dated death was later too
  adrs: ADT
  adbone: ADT
  adtr: ADT
  psa: ADT
  adlb: ADT
  advs: ADT
  adpc: ADT
  adpr: PRENDT
  admh: MHSTDTC
  adtu: undated
  adpe: undated
  adex: {date: ASTDT, cap: AENDT}
  adcm: {date: CMSTDTC, clear: CMENDTC}
  adae:
    date: AESTDTC
    clear:
      AEENDTC: {AEOUT: NOT RECOVERED/NOT RESOLVED, AETOXGR: {5: 4}}
      DTHDTC: {AEOUT: {FATAL: NOT RECOVERED/NOT RESOLVED}, AETOXGR: {5: 4}}

snapshots:   # sections 1 and 7.10. Table 14.1.0 gives the dates; --cutoff moves them
  safety:
    label: Safety Review
    cutoff: 2018-06-30
    outputs: ["14.1.0", "14.1.1.*", "14.1.3.*", "14.1.4.1", "14.1.6.*", "14.3.1.2.*", "14.3.2.*", "14.3.3.*",
              "14.3.4.1.*", "14.3.4.4", "16.2.7.*", "16.2.8"]
  interim:
    label: Interim Analysis
    cutoff: 2019-02-28
    # For one arm alone, add as in: and COHORT = 'B'
    subjects: {where: TRTSDT is not missing and TRTSDT <= DCUTDT - 112,
               label: First Dosed at Least 16 Weeks Before the Cutoff}
    outputs: ["14.1.0", "14.1.3.2", "14.1.3.3", "14.1.4.*", "14.1.6.*", "14.2.*", "14.3.*", "16.2.6.*", "16.2.7.*"]
  second_interim: {extends: interim, label: Second Interim Analysis, cutoff: 2019-08-31}
  final: {label: Final Analysis, omit: "14.1.0"}

blinding:   # section 2.3: --blinded makes the study team's report
  hide: [HRDIRT, HRDCRF]

variables:
  # Dates
  LDOSEDT: {kind: lookup, label: Last Dose in the Dosing Records, dataset: adex, value: AENDT, take: max,
            where: EXCAT = 'STUDY DRUG' and EXDOSE > 0}
  TRTEDT: {kind: formula, label: Date of Last Dose, value: "coalesce(TRTEDT, LDOSEDT)"}
  OFFDT: {kind: formula, sap: "8", label: Last Dose if Off Study Therapy,
          value: "ifn(EOTSTT in ('', 'ONGOING'), ., TRTEDT)"}
  DTHDT: {kind: date, sap: "8.1", label: Date of Death, of: DTHDTC, missing_day: first, not_before: LSTALVDT,
          fallback: LSTALVDT, fallback_if_blank: DTHCAUS ne ''}
  PDDT: {kind: date, sap: "8.1", label: Recorded Date of Progression, of: PDDTC, missing_day: first,
         not_after: "ifn(DTHDTF = '', DTHDT, .)"}
  DIAGDT: {kind: date, sap: "8.1", label: Date of Initial Diagnosis, of: DIAGDTC, missing_day: middle,
           missing_month: middle}
  NACTDT: {kind: lookup, label: Start of Subsequent Therapy, dataset: adcm, value: ASTDT, take: min,
           where: &subsequent CMCAT = 'SUBSEQUENT CANCER THERAPY'}
  COMBEDT: {kind: lookup, sap: "6.1.2", label: Last Dose of Combination, dataset: adex, value: AENDT, take: max,
            where: EXCAT = 'STUDY DRUG' and APERIODC = 'Combination' and EXDOSE > 0}
  MONOSDT: {kind: lookup, sap: "6.1.2", label: First Dose of Monotherapy, dataset: adex, value: ASTDT, take: first,
            order: ASTDT, where: APERIODC = 'Monotherapy' and EXDOSE > 0}
  MONOSTM: {extends: MONOSDT, label: Time of First Dose of Monotherapy, value: ASTTM}
  OFFCDT: {kind: formula, label: Last Dose if Off the Combination,
           value: "ifn(OFFDT is missing and MONOSDT is missing, ., COMBEDT)"}
  ${d}SDT:
    for_each: &drugs
      - {n: 1, d: NIVO, DRUG: NIVOLUMAB, Drug: Nivolumab}
      - {n: 2, d: RUCA, DRUG: RUCAPARIB, Drug: Rucaparib}
      - {n: 3, d: DOCE, DRUG: DOCETAXEL, Drug: Docetaxel}
      - {n: 4, d: ENZA, DRUG: ENZALUTAMIDE, Drug: Enzalutamide}
    kind: lookup
    label: First Dose of $Drug
    dataset: adex
    where: EXTRT = '$DRUG' and EXDOSE > 0
    value: ASTDT
    take: min
  ${d}EDT: {for_each: *drugs, extends: "${d}SDT", label: Last Dose of $Drug, value: AENDT, take: max}
  ICMONTH: {kind: formula, label: Month of Consent, value: "substr(RFICDT || '', 1, 7)"}

  # Baseline characteristics (7.3.2)
  HRD: {kind: cases, sap: "6.2", label: HRD Status per IRT,
        when: {HRD+: HRDIRT = 'Positive', HRD-/Not evaluable: TRTSDT is not missing}}
  HRDC: {kind: cases, label: HRD Status per CRF, when: {HRD+: HRDCRF = 'Positive', HRD-/Not evaluable: TRTSDT is not missing}}
  HRDIRT3: {kind: recode, label: HRD per IRT (3 Levels), of: HRDIRT, otherwise: Not evaluable,
            values: {Positive: Positive, Negative: Negative}}
  HRDCRF3: {extends: HRDIRT3, label: HRD per CRF (3 Levels), of: HRDCRF}
  AGEGR1: {kind: categories, label: Age category I, of: AGE, cuts: 70}
  AGEGR2: {kind: categories, label: Age category II, of: AGE, cuts: [65, 75]}
  RACEGR1: {kind: recode, label: Race, of: RACE, otherwise: Others,
            values: {White: White, Black or African American: Black or African American}}
  DIAGYRS: {kind: formula, label: Years since initial diagnosis, value: (TRTSDT - DIAGDT) / 365.25}
  DIAGGR: {kind: categories, label: Years since diagnosis (category), of: DIAGYRS, cuts: [1, 2, 3, 4, 5]}
  GLEASGR: {kind: categories, label: Gleason score, of: GLEASON, cuts: 7, cut_belongs: below, missing: Not reported}
  BONEGR: {kind: categories, label: Number of bone lesions, of: BONELES, cuts: [1, 4], labels: ["0", 1 to 3, ≥4],
           missing: Not reported}
  PSABL: {kind: baseline, sap: "6.1.1", label: Baseline PSA (ng/mL), dataset: psa, order: ASEQ}
  PSAGR: {kind: median_split, label: Baseline PSA, of: PSABL, population: treated, missing: Not reported}
  LDHBL: {kind: baseline, label: Baseline LDH, dataset: adlb, where: PARAMCD = 'LDH', order: ASEQ}
  HGBBL: {extends: LDHBL, label: Baseline Hemoglobin (g/L), where: PARAMCD = 'HGB',
          fetch: "AVAL * ifn(lowcase(AVALU) = 'g/l', 1, ifn(lowcase(AVALU) = 'g/dl', 10, .))"}
  ${t}ULN: {for_each: {t: [ALP, LDH]}, kind: baseline, label: Baseline $t over ULN, dataset: adlb,
            where: PARAMCD = '$t', order: ASEQ, fetch: AVAL / ANRHI}
  LDHGR1: {kind: categories, label: LDH I, of: LDHULN, cuts: 1, cut_belongs: below, labels: [≤ULN, ">ULN"],
           missing: Not reported}
  LDHGR2: {extends: LDHGR1, label: LDH II, cuts: 2, labels: [≤2 × ULN, ">2 × ULN"]}
  LDHGR3: {kind: categories, label: LDH (IU/L), of: LDHBL, cuts: 200, missing: Not reported}
  HGBGR: {kind: categories, label: Hemoglobin (g/dL), of: HGBBL / 10, cuts: 11, missing: Not reported}
  ALPGR: {kind: categories, label: Alkaline phosphatase, of: ALPULN, cuts: 1.5, labels: [<1.5 × ULN, ≥1.5 × ULN],
          missing: Not reported}
  VISCFL: {kind: flag, label: Visceral metastases, dataset: adtu,
           where: "TULOC in ('Lung', 'Liver', 'Adrenal gland', 'Other soft tissue')"}
  BISPHFL: {kind: flag, label: Baseline bisphosphonate use, dataset: adcm,
            where: CMCLAS = 'Bisphosphonates' and ASTDT <= TRTSDT and (AENDT is missing or AENDT >= TRTSDT)}
  NSITES: {kind: lookup, label: Number of disease sites, dataset: adtu, value: TULOC, take: count_distinct}
  SUMDIAM: {kind: lookup, label: Sum of target diameters (mm), dataset: adtu, where: TUROLE = 'TARGET',
            value: DIAMETER, take: sum}

  # Subsequent therapy (7.4.5)
  SUBFL: {kind: flag, label: Subsequent Therapy Flag, dataset: adcm, where: *subsequent}
  SUB${k}FL:
    for_each: [{k: I, type: Immunotherapy}, {k: C, type: Chemotherapy}, {k: H, type: Hormonal}]
    kind: flag
    label: Subsequent $type Flag
    dataset: adcm
    where: CMCAT = 'SUBSEQUENT CANCER THERAPY' and CMCLAS = '$type'
  SUBTYPE:
    kind: cases
    label: Type of subsequent therapy
    when:
      Immunotherapy only: SUBIFL || SUBCFL || SUBHFL = 'YNN'
      Chemotherapy only: SUBIFL || SUBCFL || SUBHFL = 'NYN'
      Hormonal only: SUBIFL || SUBCFL || SUBHFL = 'NNY'
      Immunotherapy and chemotherapy: SUBIFL || SUBCFL || SUBHFL = 'YYN'
      Immunotherapy and hormonal: SUBIFL || SUBCFL || SUBHFL = 'YNY'
      Hormonal and chemotherapy: SUBIFL || SUBCFL || SUBHFL = 'NYY'
      Immunotherapy, hormonal and chemotherapy: SUBIFL || SUBCFL || SUBHFL = 'YYY'
      Other: SUBFL = 'Y'

  # Results that other outputs use (the investigator's, and with B the central review's)
  CBOR$r: {for_each: &reviews [{r: "", n: 1, by: Investigator, who: INVESTIGATOR, recorded: PDDT, if: null},
                               {r: B, n: 2, by: Central Review, who: INDEPENDENT ASSESSOR, recorded: null,
                                if: &if_reviewed {rate_of: READBFL = 'N', population: treated, below: 100}}],
           kind: lookup, label: Best Response per $by, endpoint: CBOR$r, value: AVALC}
  RESPDT$r: {for_each: *reviews, kind: lookup, label: First Response per $by, endpoint: CBOR$r, value: RESPDT}
  PROGDT$r: {for_each: *reviews, kind: lookup, label: Progression per $by, endpoint: OVR$r, value: ADT,
             where: AVALC = 'PD' and ANL01FL = 'Y'}
  READBFL: {kind: flag, label: Read by Central Review Flag, endpoint: OVRB}
  PKFL: {kind: flag, label: Pharmacokinetic Population Flag, dataset: adpc, where: AVAL is not missing}

populations:
  enrolled: {sap: "6.3", label: All Enrolled Subjects}
  treated: {sap: "6.3", label: All Treated Subjects, within: enrolled, where: TRTSDT is not missing}
  evaluable: {sap: "6.3", label: Response-Evaluable Subjects, within: treated, where: MEASFL = 'Y'}
  responders$r: {for_each: *reviews, label: Subjects With a Confirmed Response per $by, within: treated,
                 where: "CBOR$r in ('CR', 'PR')"}
  reviewed: {label: Treated Subjects With a Central Review, within: treated, where: READBFL = 'Y'}
  arm_b: {label: Treated Subjects in Arm B, within: treated, where: COHORT = 'B'}
  monotherapy: {label: Subjects in Arm B Treated With Nivolumab Monotherapy, within: arm_b,
                where: MONOSDT is not missing}
  on_$d: {for_each: *drugs, label: Subjects Treated With $Drug, within: treated, where: "${d}SDT is not missing"}
  pk: {sap: "6.3", label: Treated Subjects With Concentration Data, within: treated, where: PKFL = 'Y'}

columns:
  cohort: &cohort {variable: COHORT, levels: {A1: Cohort A1, A2: Cohort A2, B: Cohort B, C: Cohort C}}
  cohort_total: &cohort_total {<<: *cohort, total: All Cohorts}
  hrd: HRD
  hrd_total: &hrd_total {variable: HRD, total: true}
  cohort_by_hrd: [*cohort_total, *hrd_total]
  cohort_by_crf: [*cohort_total, {variable: HRDC, total: true}]
  strata: [*cohort, *hrd_total]

endpoints:
  BONE$r:
    for_each: *reviews
    kind: bone_scans
    sap: "4.2.1"
    label: Bone Response per $by
    dataset: adbone
    where: EVAL = '$who'
    new_lesions: NEWLES
    flare_until_day: 84
    confirm_days: 42
    no_lesions_at_baseline: BONELES = 0
  PCWG$r:
    for_each: *reviews
    kind: pcwg3_response
    label: Soft Tissue and Bone per $by
    soft_tissue: {dataset: adrs, where: PARAMCD = 'SFTRESP' and EVAL = '$who'}
    bone: BONE$r
    target_lesions: MEASFL = 'Y'
    progression_date: $recorded
  PCWGS: {extends: PCWG, label: "Soft Tissue and Bone, From Scans Alone", progression_date: null}
  OVRS:
    kind: tumor_assessments
    label: Overall Response per Investigator, From Scans Alone
    endpoint: PCWGS
    codes: {PDu: NON-CR/NON-PD}
    disease_after_cr: as_recorded
    adequate: SFTRESP ne 'NE' or BONERESP ne 'NE'
  OVR: {extends: OVRS, label: Overall Response per Investigator, endpoint: PCWG, progression_date: PDDT}
  OVRB: {extends: OVRS, label: Overall Response per Central Review, endpoint: PCWGB}
  CBOR$r:
    for_each: *reviews
    kind: best_overall_response
    sap: "4.1.1"
    label: Confirmed Best Overall Response per $by
    population: treated
    assessments: OVR$r
    confirm: {days: 28, max_ne: 1, max_sd: 0}
    sd_minimum_days: 49
    new_therapy: NACTDT
  RPFS$r:
    for_each: *reviews
    kind: progression_free_survival
    sap: "4.2.1"
    label: Radiographic Progression-Free Survival per $by
    population: treated
    assessments: OVR$r
    censor: {no_baseline: true, new_therapy: NACTDT}
  RPFSS: {extends: RPFS, label: Radiographic Progression-Free Survival From Scans Alone, assessments: OVRS}
  DOR$r: {for_each: *reviews, kind: duration_of_response, sap: "4.2.2", label: Duration of Response per $by,
          response: CBOR$r, ends_with: RPFS$r}
  TTR$r: {for_each: *reviews, kind: time_to_response, sap: "4.2.2", label: Time to Response per $by,
          response: CBOR$r, non_responders: censor}
  OS: {kind: overall_survival, sap: "4.2.4", label: Overall Survival, population: treated}
  TUMOR: {kind: measurements, label: Sum of Diameters (mm), dataset: adtr, adam: adtumor, population: treated}
  TUMORB: {kind: best_change, label: Best Change in Sum of Diameters (%), measurements: TUMOR,
           until: "min(PROGDT, NACTDT)"}

  PSA: {kind: measurements, label: PSA (ng/mL), dataset: psa, adam: adpsa, population: treated, order: ASEQ}
  PSAPROG: {kind: psa_progression, sap: "4.2.3", label: PSA progression, measurements: PSA, from_days: 84}
  PSA50: {kind: psa_response, sap: "4.1.2", label: Confirmed PSA response, measurements: PSA, before: PSAPROG}
  PSABEST: {kind: best_change, label: Best Change in PSA (%), measurements: PSA}
  TTPSA: {kind: time_to_psa_progression, sap: "4.2.3", label: Time to PSA Progression, progression: PSAPROG}

  DOSING:
    kind: exposure
    sap: ["6.2", "7.4.1"]
    where: EXCAT = 'STUDY DRUG'
    end: ifn(EXTRT in ('NIVOLUMAB', 'DOCETAXEL'), ASTDT, AENDT)   # an infusion past midnight is one dose
    drugs:
      NIVOLUMAB:
        label: Nivolumab
        planned_dose: 480
        cycle_days: 28
        regimens: {where: COHORT = 'B' and APERIODC = 'Combination', planned_dose: 360, cycle_days: 21}
      RUCAPARIB: {label: Rucaparib, planned_dose: 1200, cycle_days: 1}
      DOCETAXEL: {label: Docetaxel, planned_dose: 75, per: m2, cycle_days: 21}
      ENZALUTAMIDE: {label: Enzalutamide, planned_dose: 160, cycle_days: 1}
  DOSCOMB: {extends: DOSING, population: arm_b, where: EXCAT = 'STUDY DRUG' and APERIODC = 'Combination'}
  DOSMONO: {extends: DOSING, population: arm_b, where: EXCAT = 'STUDY DRUG' and APERIODC = 'Monotherapy'}
  DOT:
    kind: time_to_event
    sap: "7.4.1"
    label: Duration of Study Therapy
    population: treated
    adds_one_day: true
    events: {date: TRTEDT, where: OFFDT is not missing, description: Off study therapy}
    censor_at: {date: TRTEDT, description: Still on study therapy}
  DOT$d:
    for_each: *drugs
    extends: DOT
    label: Duration of $Drug
    population: on_$d
    origin: ${d}SDT
    events: {date: "${d}EDT",
             where: OFFDT is not missing or ('$d' = 'DOCE' and MONOSDT is not missing)}
    censor_at: {date: "${d}EDT"}

  SELTIME: {kind: event_timing, where: TRTEMFL = 'Y' and AEREL = 'RELATED', category: SELCAT,
            unresolved: AEOUT = 'FATAL', medicated: IMMFL = 'Y'}
  IMMTIME: {extends: SELTIME, where: IMAEFL = 'Y', category: IMMCAT}
  LIVER: {kind: liver_tests, where: ONTRTFL = 'Y', alp_below: null}

  DV:
    kind: deviations
    label: Relevant Protocol Deviation
    population: treated
    criteria:
      Eligibility:
        No signed informed consent: TRTSDT is not missing and (RFICDT is missing or RFICDT > TRTSDT)
        ECOG performance status of 2 or more: ECOGBL >= 2
        No M1 disease: MSTATEN ne 'M1'
        Testosterone above 50 ng/dL: TESTOBL > 50
        Prior checkpoint or co-stimulation therapy:
          {dataset: adcm, where: "CMCAT =: 'PRIOR' and CMCLAS = 'Checkpoint inhibitors'"}
        Pelvic radiotherapy in the last 3 months:
          dataset: adpr
          where: TRTSDT > . and PRCAT = 'RADIOTHERAPY' and PRLOC = 'Pelvis' and PRENDT >= TRTSDT - 3 * 30.4375
        "Arm A: prior PARP inhibitor, mitoxantrone, cyclophosphamide or platinum":
          subjects: COHORT in ('A1', 'A2')
          dataset: adcm
          where: >-
            CMCAT =: 'PRIOR' and (CMCLAS in ('PARP inhibitors', 'Platinum compounds')
            or CMDECOD in ('Mitoxantrone', 'Cyclophosphamide'))
        "Arm A1: no prior taxane for mCRPC":
          {subjects: COHORT = 'A1', dataset: adcm, absent: true,
           where: "CMCAT =: 'PRIOR' and CMCLAS = 'Taxanes' and SETTING = 'mCRPC'"}
        "Arm A2: prior chemotherapy that is not allowed": &chemotherapy
          subjects: COHORT = 'A2'
          dataset: adcm
          where: >-
            CMCAT =: 'PRIOR' and CMCLAS in ('Taxanes', 'Platinum compounds', 'Other chemotherapy')
            and (SETTING = 'mCRPC' or (CMDECOD = 'Docetaxel' and TRTSDT > . and AENDT > TRTSDT - 28))
        "Arm B: prior chemotherapy for metastatic disease":
          subjects: COHORT = 'B'
          dataset: adcm
          where: "CMCAT =: 'PRIOR' and CMCLAS in ('Taxanes', 'Platinum compounds', 'Other chemotherapy')"
        "Arm B: no prior abiraterone or enzalutamide": &no_hormonal
          subjects: COHORT = 'B'
          dataset: adcm
          where: "CMCAT =: 'PRIOR' and CMDECOD in ('Abiraterone', 'Enzalutamide')"
          absent: true
        "Arm C: prior chemotherapy that is not allowed": {<<: *chemotherapy, subjects: COHORT = 'C'}
        "Arm C: prior enzalutamide":
          {subjects: COHORT = 'C', dataset: adcm, where: "CMCAT =: 'PRIOR' and CMDECOD = 'Enzalutamide'"}
        "Arm C: 5-alpha reductase inhibitor, estrogen or cyproterone in the 4 weeks before screening":
          subjects: COHORT = 'C'
          dataset: adcm
          where: >-
            (CMCLAS in ('5-alpha reductase inhibitors', 'Estrogens') or CMDECOD = 'Cyproterone')
            and ASTDT <= RFICDT and (AENDT is missing or AENDT >= RFICDT - 28)
        "Arm C: no prior abiraterone or enzalutamide": {<<: *no_hormonal, subjects: COHORT = 'C'}
        BPI-SF item 3 score of 5 or more: BPI3BL >= 5
      On study:
        Prohibited or restricted treatment during study therapy:
          dataset: adcm
          where: >-
            (CMCLAS = 'Live vaccines' or (CMCAT = 'SUBSEQUENT CANCER THERAPY' and ASTDT is not missing))
            and (OFFDT is missing or ASTDT <= OFFDT) and (AENDT is missing or AENDT >= TRTSDT)

designs:   # sections 5 and 7.10; `sapflow design specs/mcrpc_phase2.yaml` prints them
  precision:
    kind: exact_intervals
    sap: "5"
    subjects:   [30, 30, 39, 39, 50, 50, 51, 51, 60, 60, 65, 65, 85, 85, 100, 100]
    responders: [6,  11, 10, 15, 10, 15, 18, 23, 43, 48, 26, 31, 53, 58, 78,  83]
  power_$cohort:
    for_each:
      - {cohort: A1, n: 48, p0: 0.10, p1: 0.25}
      - {cohort: A2, n: 60, p0: 0.21, p1: 0.36}
      - {cohort: B, n: 51, p0: 0.21, p1: 0.36}
      - {cohort: C, n: 39, p0: 0.10, p1: 0.25}
    kind: binomial_power
    sap: "5"
    label: Cohort $cohort
    subjects: $n
    p0: $p0
    p1: $p1
    alpha: 0.10
    methods: [arcsine, exact]
  expansion_$i:
    for_each:
      - {i: 1, label: A1 or A2 HRD+, p0: 0.28, n: [46, 29], responders: [20, 14]}
      - {i: 2, label: A1 HRD-, p0: 0.14, n: [34, 20], responders: [10, 7]}
      - {i: 3, label: A2 HRD-, p0: 0.21, n: [41, 24], responders: [15, 10]}
      - {i: 4, label: "B or C, all comers", p0: 0.21, n: [41, 24], responders: [15, 10]}
    kind: exact_intervals
    sap: "7.10"
    label: $label
    p0: $p0
    subjects: $n
    responders: $responders

defaults:
  outputs:
    population: treated
    columns: cohort_by_hrd
    footnotes: &hrd_note "HRD: homologous recombination deficiency, per IRT."
    more_than: 10
    subgroups:   # section 7.5
      - AGEGR1
      - AGEGR2
      - RACEGR1
      - &region {variable: REGION, label: Region, levels: [US, EU, ROW]}
      - GLEASGR
      - {variable: CELLEN, label: Cell type at study entry, missing: Not reported}
      - {variable: BRAINFL, label: Brain metastasis, levels: &yes_no {Y: "Yes", N: "No"}}
      - {variable: ECOGBL, label: ECOG performance status}
      - BONEGR
      - PSAGR
      - {variable: HRDIRT3, label: HRD status per IRT}
      - {variable: HRDCRF3, label: HRD status per CRF}
      - LDHGR1
      - LDHGR2
      - {variable: VISCFL, levels: *yes_no}
      - {variable: MEASIRT, label: Measurable disease per IRT, levels: *yes_no}
      - {variable: BISPHFL, levels: *yes_no}
  listing:
    keys: [{variable: COHORT, label: Cohort}, {variable: HRD, label: HRD}, {variable: USUBJID, label: Subject}]
  kaplan_meier_plot: {by: cohort, columns: hrd_total, tick_every: 3}
  forest_plot: {by: strata}
  waterfall_plot: {by: cohort, columns: hrd}
  spider_plot: {by: cohort, columns: hrd}
  swimmer_plot: {by: cohort, columns: hrd}

outputs:
  # 14.0 Planning figures
  - {id: "14.0.1", kind: design_table, sap: "5", designs: precision, population: null, footnotes: [],
     title: Exact 95% CI for ORR and PSA Response Rate (SAP Table 5-2)}
  - {id: "14.0.2", extends: "14.0.1", designs: [power_A1, power_A2, power_B, power_C],
     title: Power for ORR in Subjects With Measurable Disease at Baseline (SAP Table 5-3)}
  - {id: "14.0.3", extends: "14.0.1", sap: "7.10", designs: [expansion_1, expansion_2, expansion_3, expansion_4],
     footnotes: "HRD: homologous recombination deficiency.",
     title: Exact 95% CI for Potential Observed ORR and Sample Size (SAP Table 7.10-1)}

  # 14.1 Conduct, population and exposure
  - id: "14.1.0"
    kind: trigger_table
    sap: ["1", "7.10"]
    title: Triggers of the Interim and Final Analyses
    population: null
    columns: cohort_total
    footnotes: []
    triggers:
      - label: "Safety review: 8 weeks since the first dose"
        date: TRTSDT + 56
        subjects: {Cohort A1: 15, Cohort A2: 15, Cohort B: 15, Cohort C: 15, All Cohorts: 50}
        whichever_first: true
        repeat_months: 6
      - label: "Interim analysis: 16 weeks, in half of the planned subjects"
        date: TRTSDT + 112
        subjects: &planned {Cohort A1: 80, Cohort A2: 100, Cohort B: 85, Cohort C: 65}
        percent: 50
      - {label: "Second interim analysis: 16 weeks, in all subjects", date: TRTSDT + 112, subjects: *planned,
         everyone: true}
      - {label: "Final analysis: 12 months, in all subjects", date: TRTSDT + 365, subjects: *planned, everyone: true}
  - id: "14.1.1.$n"
    for_each: [{n: 1, population: enrolled, Who: Enrolled}, {n: 2, population: treated, Who: Treated}]
    kind: summary_table
    sap: "7.2.1"
    title: Accrual of $Who Subjects by Country, Site and Month
    population: $population
    columns: null
    footnotes: []
    rows:
      - {variable: COUNTRY, label: Country}
      - {variable: "COUNTRY || ', site ' || SITEID", label: Site}
      - {variable: ICMONTH, label: Month of informed consent}
  - {id: "14.1.2", kind: deviation_table, sap: "7.2.2", endpoint: DV, title: Relevant Protocol Deviations}
  - id: "14.1.3.1"
    kind: summary_table
    sap: "7.3.1"
    title: Disposition of Enrolled Subjects
    population: enrolled
    columns: null
    footnotes: []
    rows:
      - {label: Treated, population: treated}
      - label: Not treated
        where: TRTSDT is missing
        rows: [{variable: NTRTREAS, label: Reason, where: TRTSDT is missing}]
  - id: "14.1.3.2"
    kind: summary_table
    sap: "7.3.1"
    title: Discontinuation of Study Therapy
    rows:
      - {label: Still on study therapy, where: OFFDT is missing}
      - {label: Completed study therapy, where: EOTSTT = 'COMPLETED'}
      - label: Discontinued study therapy
        where: &discontinued OFFDT is not missing and EOTSTT ne 'COMPLETED'
        rows: [{variable: DCTREAS, label: Reason, where: *discontinued}]
  - id: "14.1.3.3"
    kind: summary_table
    sap: "6.3"
    title: Analysis Populations
    rows:
      - {label: Treated, population: treated}
      - {label: Response evaluable, population: evaluable}
      - {label: Pharmacokinetic (rucaparib or enzalutamide), population: pk}
      - {label: Treated with nivolumab monotherapy, population: monotherapy}
  - id: "14.1.4.1"
    kind: summary_table
    sap: "7.3.2"
    title: Demographic Characteristics
    rows:
      - {variable: AGE, label: Age (years)}
      - AGEGR1
      - AGEGR2
      - {variable: RACE, label: Race, levels: [White, Black or African American, Asian,
         American Indian or Alaska Native, Native Hawaiian or Other Pacific Islander, Other]}
      - *region
  - id: "14.1.4.2"
    kind: summary_table
    sap: "7.3.2"
    title: Baseline Disease Characteristics
    rows:
      - {variable: DIAGYRS, decimals: &one_place {mean: 1, sd: 2, median: 1, min: 1, max: 1}}
      - DIAGGR
      - {variable: STAGEDX, label: Stage at initial diagnosis, levels: [I, IIA, IIB, III, IV], missing: Not reported}
      - {variable: MSTATDX, label: M status at initial diagnosis, levels: [M0, M1, Unknown], missing: Not reported}
      - {variable: CELLDX, label: Cell type at initial diagnosis, missing: Not reported}
      - GLEASGR
      - {variable: STAGEEN, label: Stage at study entry, missing: Not reported}
      - {variable: MSTATEN, label: M status at study entry, missing: Not reported}
      - {variable: CELLEN, label: Cell type at study entry, missing: Not reported}
      - {variable: BRAINFL, label: History of brain metastasis, levels: *yes_no}
      - {variable: HEIGHTBL, label: Height (cm)}
      - {variable: WEIGHTBL, label: Weight (kg), decimals: *one_place}
      - {variable: ECOGBL, label: ECOG performance status, levels: [0, 1, 2, 3, 4]}
      - BONEGR
      - {variable: PSABL, decimals: {mean: 1, sd: 1, median: 1, min: 1, max: 1}}
      - PSAGR
      - {variable: HRDIRT3, label: HRD status per IRT}
      - {variable: HRDCRF3, label: HRD status per CRF}
      - LDHGR1
      - LDHGR2
      - HGBGR
      - ALPGR
      - LDHGR3
      - {variable: VISCFL, levels: *yes_no}
      - {variable: MEASIRT, label: Measurable disease per IRT, levels: *yes_no}
      - {variable: BISPHFL, levels: *yes_no}
      - {variable: SMOKING, label: Smoking status, missing: Not reported}
  - id: "14.1.4.3"
    kind: summary_table
    sap: "7.3.2"
    title: Tumor Lesions at Baseline per Investigator
    rows:
      - {label: With any lesion, dataset: adtu}
      - &sites {variable: TULOC, label: Site of any lesion, dataset: adtu, missing: null, denominator: column}
      - {variable: NSITES, levels: [0, 1, 2, 3, 4, 5, 6, 7]}
      - {label: With a target lesion, dataset: adtu, where: TUROLE = 'TARGET'}
      - {<<: *sites, label: Site of a target lesion, where: TUROLE = 'TARGET'}
      - {variable: SUMDIAM, missing: null}
  - id: "14.1.4.4"
    kind: concordance_table
    sap: "7.3.2"
    title: Concordance of HRD Status Between IRT and CRF
    compare: {label: HRD status, of: {IRT: HRDIRT3, CRF: HRDCRF3}}
    footnotes: [*hrd_note, Not evaluable includes not reported.]
  - id: "14.1.5.1"
    kind: summary_table
    sap: "7.3.4"
    title: Prior Cancer Therapy
    rows:
      - label: Prior systemic therapy
        dataset: adcm
        where: &prior CMCAT = 'PRIOR CANCER THERAPY'
      - label: Prior hormonal therapy
        dataset: adcm
        where: &hormonal >-
          CMCAT = 'PRIOR CANCER THERAPY'
          and CMCLAS in ('Anti-androgens', 'Androgen synthesis inhibitors', 'LHRH/GnRH analogues')
        rows: [{variable: CMCLAS, label: Category, dataset: adcm, where: *hormonal, missing: null, denominator: column}]
      - {label: Prior surgery for cancer, dataset: adpr, where: PRCAT = 'SURGERY'}
      - {label: Prior radiotherapy, dataset: adpr, where: PRCAT = 'RADIOTHERAPY'}
  - &medications
    id: "14.1.5.2"
    kind: incidence_table
    sap: "7.3.4"
    title: Prior Systemic Therapy by Class and Name
    dataset: adcm
    where: *prior
    terms: [CMCLAS, CMDECOD]
    stub: "Class\n  Generic name"
    any_label: Subjects with at least one
  - {id: "14.1.5.3", kind: incidence_table, sap: "7.3.5", title: Abnormal Physical Examination at Baseline,
     dataset: adpe, where: AVALC = 'ABNORMAL', terms: PETEST, stub: Examination, order: alphabetical,
     any_label: Subjects with any abnormality}
  - {id: "14.1.6.1", kind: exposure_table, sap: "7.4.1", endpoint: DOSING, longer_than: [3, 6, 9, 12],
     title: Administration of Study Therapy}
  - {id: "14.1.6.2", extends: "14.1.6.1", endpoint: DOSCOMB, population: arm_b, columns: hrd_total,
     drugs: [NIVOLUMAB, DOCETAXEL], title: Administration of Study Therapy in the Combination Period}
  - {id: "14.1.6.3", extends: "14.1.6.2", endpoint: DOSMONO, population: monotherapy, drugs: NIVOLUMAB,
     title: Administration of Study Therapy in the Monotherapy Period}
  - id: "14.1.6.4.$n"
    for_each:
      - {n: 1, population: treated, columns: cohort_by_hrd, period: "EXDOSE > 0", In: ""}
      - {n: 2, population: arm_b, columns: hrd_total, period: APERIODC = 'Combination', In: " in the Combination Period"}
    kind: summary_table
    sap: "7.4.1"
    title: Duration of Infusions$In
    population: $population
    columns: $columns
    footnotes: [*hrd_note, n counts infusions.]
    rows:
      - &infusions {variable: INFDUR, label: Nivolumab (minutes), dataset: adex, per: record, missing: null,
                    where: EXTRT = 'NIVOLUMAB' and $period}
      - {<<: *infusions, label: Docetaxel (minutes), where: EXTRT = 'DOCETAXEL' and $period}
  - {id: "14.1.6.4.3", extends: "14.1.6.4.2", title: Duration of Infusions in the Monotherapy Period,
     population: monotherapy, rows: [{<<: *infusions, where: EXTRT = 'NIVOLUMAB' and APERIODC = 'Monotherapy'}]}
  - id: "14.1.7.0"
    kind: survival_table
    sap: "7.4.1"
    endpoint: DOT
    title: Duration of Study Therapy
    quartiles: false
    rows:
      - {variable: (TRTEDT - TRTSDT + 1) / 30.4375, label: Duration regardless of censoring (months),
         decimals: *one_place}
      - {label: Duration >3 months, where: (TRTEDT - TRTSDT + 1) / 30.4375 > 3}
      - {label: Duration >6 months, where: (TRTEDT - TRTSDT + 1) / 30.4375 > 6}
      - {label: Duration >9 months, where: (TRTEDT - TRTSDT + 1) / 30.4375 > 9}
      - {label: Duration >12 months, where: (TRTEDT - TRTSDT + 1) / 30.4375 > 12}
  - {id: "14.1.7.$n", for_each: *drugs, kind: survival_table, sap: "7.4.1", endpoint: DOT$d, population: on_$d,
     empty_columns: hide, quartiles: false, title: Duration of Treatment With $Drug}
  - id: "14.1.7.5"
    kind: summary_table
    sap: "7.4.1"
    title: Duration of Combination Therapy and of Monotherapy
    population: monotherapy
    columns: hrd_total
    decimals: *one_place
    rows:
      - {variable: (COMBEDT - TRTSDT + 1) / 30.4375, label: Combination therapy (months)}
      - {variable: (TRTEDT - MONOSDT + 1) / 30.4375, label: Nivolumab monotherapy (months)}
  - {id: "14.1.8.0", kind: kaplan_meier_plot, sap: "7.4.1", endpoint: DOT, y_label: On study therapy (%),
     title: Duration of Study Therapy}
  - {id: "14.1.8.$n", for_each: *drugs, extends: "14.1.8.0", endpoint: DOT$d, population: on_$d,
     y_label: On treatment (%), title: Duration of Treatment With $Drug}
  - id: "14.1.9.1.$n"
    for_each: &infused [{n: 1, DRUG: NIVOLUMAB, Drug: Nivolumab}, {n: 2, DRUG: DOCETAXEL, Drug: Docetaxel}]
    kind: modification_table
    sap: "7.4.2.1"
    title: Dose Delays of $Drug
    doses: EXTRT = '$DRUG'
    where: DLYREAS ne ''
    what: dose delay
    reason: DLYREAS
    length: DELAY
    length_cuts: [8, 15, 43]
  - {id: "14.1.9.2.$n", for_each: *infused, kind: modification_table, sap: "7.4.2.2", doses: EXTRT = '$DRUG',
     where: INTREAS ne '', reason: INTREAS, what: interruption, title: Interrupted Infusions of $Drug}
  - {id: "14.1.9.3.$n", for_each: *infused, kind: modification_table, sap: "7.4.2.2", doses: EXTRT = '$DRUG',
     where: RATEREAS ne '', reason: RATEREAS, what: rate reduction, title: Infusion Rate Reductions of $Drug}
  - {id: "14.1.9.4.$n", for_each: [{n: 1, DRUG: DOCETAXEL, Drug: Docetaxel}, {n: 2, DRUG: RUCAPARIB, Drug: Rucaparib}],
     kind: modification_table, sap: "7.4.2.3", doses: EXTRT = '$DRUG', where: REDREAS ne '', reason: REDREAS,
     what: dose reduction, title: Dose Reductions of $Drug}
  - {<<: *medications, id: "14.1.10", sap: "7.4.3", where: &concomitant CMCAT = 'GENERAL' and ONTRTFL = 'Y',
     title: Concomitant Medications}
  - id: "14.1.11"
    kind: summary_table
    sap: "7.4.5"
    title: Subsequent Systemic Cancer Therapy
    rows:
      - label: Any subsequent therapy
        where: SUBFL = 'Y'
        rows: [{variable: SUBTYPE, label: Type, where: SUBFL = 'Y'}]
      - {variable: (NACTDT - TRTSDT) / 30.4375, label: Time to first subsequent therapy (months), missing: null,
         statistics: [n, median, min_max], decimals: *one_place}

  # 14.2 Efficacy. A last digit of 1 is the investigator's assessment, and of 2 the central review's.
  - {id: "14.2.1.$n", for_each: *reviews, only_if: $if, kind: response_table, sap: "7.5.1", endpoint: CBOR$r,
     population: evaluable, title: Best Overall Response and Objective Response Rate per $by (PCWG3)}
  - {id: "14.2.1.3.$n", for_each: *reviews, only_if: $if, kind: subgroup_table, sap: ["7.5", "7.5.1"], endpoint: CBOR$r,
     population: evaluable, title: Objective Response Rate per $by in Subgroups}
  - {id: "14.2.1.4.$n", for_each: *reviews, only_if: $if, kind: forest_plot, sap: "7.5.1", endpoint: CBOR$r,
     population: evaluable, x_label: Objective response rate (%), title: Objective Response Rate per $by in Subgroups}
  - id: "14.2.1.5"
    kind: concordance_table
    sap: "7.5.1"
    title: Concordance Between Investigator and Central Review
    population: reviewed
    only_if: *if_reviewed
    compare:
      - {label: Best overall response, of: {Investigator: CBOR, Central review: CBORB},
         levels: {CR: CR or PR, PR: CR or PR, SD: No response, NON-CR/NON-PD: No response, PD: No response,
                  NE: No response}}
      - {label: Progression, of: {Investigator: "ifc(missing(PROGDT), 'No', 'Yes')",
                                  Central review: "ifc(missing(PROGDTB), 'No', 'Yes')"}}
  - {id: "14.2.1.6", kind: waterfall_plot, sap: "7.5.1", endpoint: TUMORB, population: evaluable, references: -30,
     title: Best Change in the Sum of Diameters of Target Lesions}
  - {id: "14.2.2.1", kind: rate_table, sap: "7.5.2", endpoints: PSA50, title: PSA Response Rate,
     rows: [{variable: AVAL, endpoint: PSABEST, label: Best change in PSA (%), statistics: [n, median, min_max],
             decimals: *one_place}]}
  - {id: "14.2.2.2", kind: subgroup_table, sap: "7.5.2", endpoint: PSA50, title: PSA Response Rate in Subgroups}
  - {id: "14.2.2.3", kind: forest_plot, sap: "7.5.2", endpoint: PSA50, x_label: PSA response rate (%),
     title: PSA Response Rate in Subgroups}
  - {id: "14.2.2.4", kind: waterfall_plot, sap: "7.5.2", endpoint: PSABEST, references: -50, title: Best Change in PSA}
  - {id: "14.2.3.$n", for_each: *reviews, only_if: $if, kind: survival_table, sap: "7.5.3", endpoint: RPFS$r,
     rates_at_months: [6, 12], title: Radiographic Progression-Free Survival per $by}
  - {id: "14.2.3.3", extends: "14.2.3.1", endpoint: RPFSS,
     title: "Radiographic Progression-Free Survival per Investigator, With Progression Derived From the Scans"}
  - {id: "14.2.3.4.$n", for_each: *reviews, only_if: $if, kind: kaplan_meier_plot, sap: "7.5.3", endpoint: RPFS$r,
     y_label: Progression-free (%), title: Radiographic Progression-Free Survival per $by}
  - {id: "14.2.3.5.$n", for_each: *reviews, only_if: $if, kind: subgroup_table, sap: "7.5.3", endpoint: RPFS$r,
     rates_at_months: 12, title: Radiographic Progression-Free Survival per $by in Subgroups}
  - {id: "14.2.4.1.$n", for_each: *reviews, only_if: $if, kind: summary_table, sap: "7.5.4", population: responders$r,
     title: Time to Objective Response per $by,
     rows: [{variable: AVAL / 30.4375, endpoint: TTR$r, label: Time to response (months), decimals: *one_place}]}
  - {id: "14.2.4.2.$n", for_each: *reviews, only_if: $if, kind: kaplan_meier_plot, sap: "7.5.4", endpoint: TTR$r,
     y_label: Without a response (%), title: Time to Objective Response per $by}
  - {id: "14.2.4.3.$n", for_each: *reviews, only_if: $if, kind: survival_table, sap: "7.5.4", endpoint: DOR$r,
     population: responders$r, title: Duration of Response per $by}
  - {id: "14.2.4.4", kind: spider_plot, sap: "7.5.4", endpoint: TUMOR, references: [-30, 20],
     title: Change in the Sum of Diameters of Target Lesions Over Time}
  - {id: "14.2.4.5", kind: swimmer_plot, sap: "7.5.4", population: responders, ongoing: OFFDT is missing,
     marks: {First response: RESPDT, Progression: PROGDT, Subsequent therapy: NACTDT, Death: DTHDT},
     title: Time on Study Therapy and Course of Response}
  - {id: "14.2.5.1", kind: survival_table, sap: "7.5.5", endpoint: TTPSA, rates_at_months: [3, 6, 9, 12],
     title: Time to PSA Progression}
  - {id: "14.2.5.2", kind: kaplan_meier_plot, sap: "7.5.5", endpoint: TTPSA, y_label: Without PSA progression (%),
     title: Time to PSA Progression}
  - {id: "14.2.6.1", kind: survival_table, sap: "7.5.6", endpoint: OS, rates_at_months: [6, 12],
     title: Overall Survival}
  - {id: "14.2.6.2", kind: kaplan_meier_plot, sap: "7.5.6", endpoint: OS, y_label: Alive (%), title: Overall Survival}
  - {id: "14.2.6.3", kind: summary_table, sap: "7.5.6", title: Extent of Follow-Up,
     rows: [{variable: AVAL / 30.4375, endpoint: OS, label: First dose to death or last contact (months),
             decimals: *one_place}]}
  - id: "14.2.7.$n"
    for_each:
      - {n: 1, of: "14.2.1.1", What: Best Overall Response per Investigator}
      - {n: 2, of: "14.2.2.1", What: PSA Response Rate}
      - {n: 3, of: "14.2.3.1", What: Radiographic Progression-Free Survival per Investigator}
      - {n: 4, of: "14.2.4.3.1", What: Duration of Response per Investigator}
      - {n: 5, of: "14.2.5.1", What: Time to PSA Progression}
      - {n: 6, of: "14.2.6.1", What: Overall Survival}
    extends: $of
    sap: "6.2"
    title: "$What, by HRD Status per CRF (Sensitivity Analysis)"
    columns: cohort_by_crf
    only_if: {rate_of: HRDIRT3 = HRDCRF3, population: treated, below: 90}
    footnotes: "HRD: homologous recombination deficiency, per CRF."

  # 14.3 Safety
  - id: "14.3.1.1.$n"
    for_each: &windows [{n: 1, flag: TRTEMFL, days: 30}, {n: 2, flag: TE100FL, days: 100}]
    kind: summary_table
    sap: ["7.6", "7.6.5"]
    title: Overview of Adverse Events up to $days Days After the Last Dose
    rows:
      - label: Any adverse event
        dataset: adae
        where: $flag = 'Y'
        rows:
          - {label: Grade 3 or higher, dataset: adae, where: $flag = 'Y' and AETOXGR >= 3}
          - {label: Serious, dataset: adae, where: $flag = 'Y' and AESER = 'Y'}
          - {label: Leading to discontinuation, dataset: adae, where: $flag = 'Y' and AEACN = 'DRUG WITHDRAWN'}
          - {label: Leading to dose delay or reduction, dataset: adae,
             where: "$flag = 'Y' and AEACN in ('DRUG INTERRUPTED', 'DOSE REDUCED')"}
          - {label: Select, dataset: adae, where: $flag = 'Y' and SELCAT ne ''}
      - label: Any drug-related adverse event
        dataset: adae
        where: $flag = 'Y' and AEREL = 'RELATED'
        rows:
          - {label: Grade 3 or higher, dataset: adae, where: $flag = 'Y' and AEREL = 'RELATED' and AETOXGR >= 3}
          - {label: Serious, dataset: adae, where: $flag = 'Y' and AEREL = 'RELATED' and AESER = 'Y'}
          - {label: Leading to discontinuation, dataset: adae,
             where: $flag = 'Y' and AEREL = 'RELATED' and AEACN = 'DRUG WITHDRAWN'}
  - id: "14.3.$n"
    for_each:
      - {n: "1.2.1", sap: "7.6.5", What: Adverse Events, also: TRTEMFL = 'Y'}
      - {n: "1.2.2", sap: "7.6.5", What: Drug-Related Adverse Events, also: AEREL = 'RELATED'}
      - {n: "2.2.1", sap: "7.6.2", What: Serious Adverse Events, also: AESER = 'Y'}
      - {n: "2.2.2", sap: "7.6.2", What: Drug-Related Serious Adverse Events, also: AESER = 'Y' and AEREL = 'RELATED'}
      - {n: "2.3.1", sap: "7.6.3", What: Adverse Events Leading to Discontinuation, also: AEACN = 'DRUG WITHDRAWN'}
      - {n: "2.3.2", sap: "7.6.3", What: Drug-Related Adverse Events Leading to Discontinuation,
         also: AEACN = 'DRUG WITHDRAWN' and AEREL = 'RELATED'}
      - {n: "2.4", sap: "7.6.4", What: Adverse Events Leading to Dose Delay or Reduction,
         also: "AEACN in ('DRUG INTERRUPTED', 'DOSE REDUCED')"}
    kind: incidence_table
    sap: $sap
    title: $What by Worst CTCAE Grade, up to 30 Days After the Last Dose
    where: TRTEMFL = 'Y' and $also
    by: cohort_total
    columns: hrd_total
    grades: {variable: AETOXGR, show: {Grade 3-4: [3, 4], Grade 5: 5}}
  - {id: "14.3.1.2.3", extends: "14.3.1.2.1", where: TE100FL = 'Y',
     title: "Adverse Events by Worst CTCAE Grade, up to 100 Days After the Last Dose"}
  - {id: "14.3.1.2.4", extends: "14.3.1.2.1", where: TE100FL = 'Y' and AEREL = 'RELATED',
     title: "Drug-Related Adverse Events by Worst CTCAE Grade, up to 100 Days After the Last Dose"}
  - {id: "14.3.1.3", kind: incidence_table, sap: "7.6.5", where: TRTEMFL = 'Y', events: true,
     title: "Adverse Events by System Organ Class and Preferred Term, up to 30 Days After the Last Dose"}
  - {id: "14.3.1.4", kind: incidence_table, sap: "7.6.5", where: TRTEMFL = 'Y', terms: AEDECOD,
     grades: {variable: AETOXGR, layout: rows},
     title: "Adverse Events by Preferred Term and Each Worst Grade, up to 30 Days After the Last Dose"}
  - id: "14.3.$n"
    for_each:
      - {n: "1.5.1", of: "1.2.1", What: Adverse Events, where: TECOMBFL = 'Y'}
      - {n: "1.5.2", of: "1.2.2", What: Drug-Related Adverse Events, where: TECOMBFL = 'Y' and AEREL = 'RELATED'}
    extends: "14.3.$of"
    title: $What With Onset in the Combination Period
    population: arm_b
    by: []
    where: $where
  - id: "14.3.$n"
    for_each:
      - {n: "1.5.3", of: "1.2.1", What: Adverse Events, also: TEMONOFL = 'Y'}
      - {n: "1.5.4", of: "1.2.2", What: Drug-Related Adverse Events, also: AEREL = 'RELATED'}
      - {n: "2.2.3", of: "2.2.1", What: Serious Adverse Events, also: AESER = 'Y'}
      - {n: "2.2.4", of: "2.2.2", What: Drug-Related Serious Adverse Events, also: AESER = 'Y' and AEREL = 'RELATED'}
      - {n: "2.3.3", of: "2.3.1", What: Adverse Events Leading to Discontinuation, also: AEACN = 'DRUG WITHDRAWN'}
      - {n: "2.3.4", of: "2.3.2", What: Drug-Related Adverse Events Leading to Discontinuation,
         also: AEACN = 'DRUG WITHDRAWN' and AEREL = 'RELATED'}
    extends: "14.3.$of"
    title: $What With Onset in the Monotherapy Period
    population: monotherapy
    by: []
    where: TEMONOFL = 'Y' and $also
  - {id: "14.3.1.6", kind: incidence_table, sap: "7.6.8", where: TRTEMFL = 'Y', any_label: All events,
     exposure_days: "min(OFFDT + 30, coalesce(DTHDT, LSTALVDT)) - TRTSDT + 1",
     title: "Exposure-Adjusted Rates of Adverse Events, up to 30 Days After the Last Dose"}
  - id: "14.3.1.7.$n"
    for_each:
      - {n: 1, What: Age, by: {variable: AGEGR2, label: Age}}
      - {n: 2, What: Race, by: {variable: RACEGR1, label: Race}}
      - {n: 3, What: Region, by: *region}
    kind: incidence_table
    sap: "7.6.14"
    title: Adverse Events by $What, up to 30 Days After the Last Dose
    where: TRTEMFL = 'Y'
    by: $by
  - id: "14.3.2.1"
    kind: summary_table
    sap: "7.6.1"
    title: Deaths
    rows:
      - label: Died
        where: DTHDT is not missing
        rows: [{variable: DTHCAUS, label: Cause, where: DTHDT is not missing}]
      - label: Died within 30 days of the last dose
        where: &early_30 DTHDT is not missing and DTHDT - TRTEDT <= 30
        rows: [{variable: DTHCAUS, label: Cause, where: *early_30}]
      - label: Died within 100 days of the last dose
        where: &early_100 DTHDT is not missing and DTHDT - TRTEDT <= 100
        rows: [{variable: DTHCAUS, label: Cause, where: *early_100}]
  - {id: "14.3.3.1", extends: "14.3.1.2.1", sap: "7.6.6", where: TRTEMFL = 'Y' and SELCAT ne '',
     terms: [SELCAT, AEDECOD], title: "Select Adverse Events by Worst CTCAE Grade, up to 30 Days After the Last Dose"}
  - {id: "14.3.3.2", extends: "14.3.3.1", where: TRTEMFL = 'Y' and SELCAT ne '' and AEREL = 'RELATED',
     title: "Drug-Related Select Adverse Events by Worst CTCAE Grade, up to 30 Days After the Last Dose"}
  - {id: "14.3.3.3", kind: onset_table, sap: ["7.6.6", "7.6.7"], endpoint: SELTIME,
     title: Onset and Resolution of Drug-Related Select Adverse Events}
  - {id: "14.3.3.4", extends: "14.3.3.1", sap: "7.6.10", where: IMAEFL = 'Y', terms: [IMMCAT, AEDECOD],
     title: "Immune-Mediated Adverse Events by Worst CTCAE Grade, up to 100 Days After the Last Dose"}
  - {id: "14.3.3.5", kind: onset_table, sap: ["7.6.10", "7.6.7"], endpoint: IMMTIME,
     title: Onset and Resolution of Immune-Mediated Adverse Events}
  - {<<: *medications, id: "14.3.3.6", sap: "7.6.7", title: Immune-Modulating Medication for Adverse Events,
     where: "ONTRTFL = 'Y' and CMAESEQ is not missing and CMCLAS in ('Corticosteroids', 'Immunosuppressants')"}
  - {id: "14.3.4.1.$n", for_each: [{n: 1, flag: ONTRTFL, days: 30}, {n: 2, flag: ONT100FL, days: 100}],
     kind: worst_grade_table, sap: "7.6.11", where: $flag = 'Y',
     title: "Laboratory Values by Worst CTCAE Grade, up to $days Days After the Last Dose"}
  - {id: "14.3.4.2.1", kind: shift_table, sap: "7.6.11", where: ONTRTFL = 'Y',
     title: "Shift From Baseline to Worst CTCAE Grade, up to 30 Days After the Last Dose"}
  - {id: "14.3.4.2.2", extends: "14.3.4.2.1", population: arm_b, columns: hrd_total, where: ONCOMBFL = 'Y',
     title: Shift From Baseline to Worst CTCAE Grade in the Combination Period}
  - id: "14.3.4.2.3"
    extends: "14.3.4.2.2"
    title: Shift From the Monotherapy Baseline to Worst CTCAE Grade in the Monotherapy Period
    population: monotherapy
    where: ONMONOFL = 'Y'
    grades: [{term: ATOXDSCL, value: ATOXGRL, baseline: MTOXGRL}, {term: ATOXDSCH, value: ATOXGRH, baseline: MTOXGRH}]
  - id: "14.3.4.2.4"
    extends: "14.3.4.2.1"
    title: Shift of Thyroid and Adrenal Tests Against the Normal Range, up to 30 Days After the Last Dose
    where: ONTRTFL = 'Y' and PARAMCD in ('TSH', 'CORTISOL')
    grades:
      - &range {term: PARAM, value: ANRIND, baseline: BNRIND, suffix: highest,
                levels: {LOW: Low, NORMAL: Normal, HIGH: High}}
      - {<<: *range, suffix: lowest, levels: {HIGH: High, NORMAL: Normal, LOW: Low}}
  - id: "14.3.4.3"
    kind: visit_table
    sap: "7.6.11"
    title: Laboratory Values and Change From Baseline by Visit
    dataset: adlb
    baseline: ABLFL = 'Y'
    where: ONTRTFL = 'Y'
    values: {Value: AVAL, Change from baseline: CHG}
  - {id: "14.3.4.4", kind: liver_table, sap: "7.6.11", endpoint: LIVER,
     title: "Raised Liver Tests, up to 30 Days After the Last Dose"}
  - {id: "14.3.4.5", kind: liver_plot, sap: "7.6.11", endpoint: LIVER, columns: cohort, footnotes: [],
     title: "Peak Total Bilirubin Against Peak Aminotransferase, up to 30 Days After the Last Dose"}
  - {id: "14.3.5", extends: "14.3.4.3", sap: "7.6.12", dataset: advs,
     title: Vital Signs and Pulse Oximetry and Their Change From Baseline by Visit}

  # 14.4 Pharmacokinetics
  - id: "14.4.1"
    kind: visit_table
    sap: "7.8.2"
    title: Trough Plasma Concentrations (ng/mL)
    population: pk
    columns: strata
    dataset: adpc
    empty_columns: hide
    statistics: [n, mean_sd, cv, median, min_max]
    decimals: {mean: 0, sd: 0, median: 0, min: 0, max: 0}
    counts: {Above the limit of quantification: AVAL > 0}
    footnotes: [*hrd_note, &below_limit Values below the limit of quantification count as 0.]
  - {id: "14.4.2", kind: visit_plot, sap: "7.8.2", population: pk, dataset: adpc, columns: cohort,
     y_label: Concentration (ng/mL), footnotes: *below_limit, title: Trough Plasma Concentrations}

  # 16.2 Listings
  - id: "16.2.1.1"
    kind: listing
    sap: "7.2.1"
    title: Accrual
    population: enrolled
    keys: [{variable: COUNTRY, label: Country}, {variable: SITEID, label: Site}, {variable: USUBJID, label: Subject}]
    variables: [{variable: RFICDT, label: Informed consent}, &first_dose {variable: TRTSDT, label: First dose}]
    footnotes: []
  - id: "16.2.1.2"
    kind: listing
    sap: "7.3.1"
    title: Disposition
    population: enrolled
    variables: [*first_dose, MONOSDT, &last_dose {variable: TRTEDT, label: Last dose},
                {variable: DCTREAS, label: Reason for discontinuation}, {variable: NTRTREAS, label: Reason not treated}]
  - {id: "16.2.2", kind: listing, sap: "7.2.2", title: Relevant Protocol Deviations, endpoint: DV,
     variables: [{variable: DVCAT, label: Category}, {variable: DVTERM, label: Deviation}]}
  - {id: "16.2.4.1", kind: listing, sap: "7.3.2", title: Demographic Characteristics,
     variables: [{variable: AGE, label: Age (years)}, AGEGR1, AGEGR2, {variable: RACE, label: Race},
                 {variable: REGION, label: Region}]}
  - id: "16.2.4.2"
    kind: listing
    sap: "7.3.2"
    title: Baseline Disease Characteristics
    variables:
      - {variable: DIAGDTC, label: Initial diagnosis}
      - {variable: DIAGYRS, decimals: 1}
      - {variable: STAGEDX, label: Stage at diagnosis}
      - {variable: MSTATDX, label: M status at diagnosis}
      - {variable: CELLDX, label: Cell type at diagnosis}
      - {variable: GLEASON, label: Gleason score}
      - {variable: STAGEEN, label: Stage at entry}
      - {variable: MSTATEN, label: M status at entry}
      - {variable: CELLEN, label: Cell type at entry}
      - {variable: BRAINFL, label: Brain metastasis}
      - {variable: HEIGHTBL, label: Height (cm)}
      - {variable: WEIGHTBL, label: Weight (kg), decimals: 1}
      - {variable: ECOGBL, label: ECOG}
      - {variable: BONELES, label: Bone lesions}
      - {variable: PSABL, label: PSA (ng/mL), decimals: 2}
      - {variable: LDHBL, label: LDH (U/L)}
      - {variable: HGBBL, label: Hb (g/L)}
      - {variable: ALPULN, label: ALP / ULN, decimals: 2}
      - {variable: VISCFL, label: Visceral}
      - {variable: MEASIRT, label: Measurable per IRT}
      - {variable: BISPHFL, label: Bisphos. use}
      - {variable: SMOKING, label: Smoking}
  - {id: "16.2.4.3", kind: listing, sap: "7.3.2", title: Tumor Lesions at Baseline per Investigator, dataset: adtu,
     order: TUSEQ, variables: [{variable: TUROLE, label: Type}, {variable: TULOC, label: Site},
                               {variable: DIAMETER, label: Diameter (mm)}, SUMDIAM]}
  - {id: "16.2.4.4", kind: listing, sap: "7.3.2", title: HRD Status per IRT and CRF,
     variables: [{variable: HRDIRT, label: IRT}, {variable: HRDCRF, label: CRF},
                 {variable: "ifc(HRDIRT3 = HRDCRF3, 'Yes', 'No')", label: Concordant}]}
  - {id: "16.2.4.5", kind: listing, sap: "7.3.3", title: Medical History, dataset: admh,
     variables: [{variable: MHBODSYS, label: System organ class}, {variable: MHDECOD, label: Condition},
                 {variable: MHSTDTC, label: Since}]}
  - id: "16.2.$n"
    for_each:
      - {n: "4.6", sap: "7.3.4", title: Prior Systemic Therapy, where: *prior}
      - {n: "4.7", sap: "7.3.4", title: Prior Hormonal Therapy, where: *hormonal}
      - {n: "5.7", sap: "7.4.3", title: Concomitant Medications, where: *concomitant}
      - {n: "5.8", sap: ["7.4.3", "7.6.7"], title: Immunosuppressive Agents and Steroids, where: *immune_modulating}
      - {n: "5.9", sap: "7.4.5", title: Subsequent Systemic Cancer Therapy, where: *subsequent}
    kind: listing
    sap: $sap
    title: $title
    dataset: adcm
    where: $where
    order: ASTDT
    variables: [{variable: CMCLAS, label: Class}, {variable: CMDECOD, label: Generic name},
                {variable: CMSTDTC, label: Start}, {variable: CMENDTC, label: End}]
  - id: "16.2.5.1"
    kind: listing
    sap: "7.4"
    title: Dosing and Batches of Study Therapy
    dataset: adex
    where: EXCAT = 'STUDY DRUG'
    order: [EXTRT, ASTDT]
    variables: [&drug {variable: EXTRT, label: Drug}, {variable: APERIODC, label: Period},
                &start {variable: ASTDT, label: Start}, &end {variable: AENDT, label: End},
                &dose {variable: EXDOSE, label: Dose (mg a day)}, INFDUR, {variable: EXLOT, label: Batch}]
  - {id: "16.2.5.2", extends: "16.2.5.1", title: Prednisone and Dexamethasone, population: arm_b,
     where: "EXTRT in ('PREDNISONE', 'DEXAMETHASONE')", variables: [*drug, *start, *end, *dose]}
  - {id: "16.2.5.3", extends: "16.2.5.1", sap: "7.4.2.1", title: Dose Delays, where: DLYREAS ne '',
     variables: [*drug, PREVDT, {variable: ASTDT, label: Date of dose}, DELAY, {variable: DLYREAS, label: Reason}]}
  - {id: "16.2.5.4", extends: "16.2.5.1", sap: "7.4.2.2", title: Interrupted Infusions and Rate Reductions,
     where: INTREAS ne '' or RATEREAS ne '',
     variables: [*drug, *start, INFDUR, {variable: INTREAS, label: Reason for interruption},
                 {variable: RATEREAS, label: Reason for rate reduction}]}
  - {id: "16.2.5.5", extends: "16.2.5.1", sap: "7.4.2.3", title: Dose Reductions, where: REDREAS ne '',
     variables: [*drug, *start, *dose, {variable: REDREAS, label: Reason}]}
  - {id: "16.2.5.6", kind: listing, sap: "7.4.4", title: Subjects Treated Beyond Progression,
     where: PROGDT is not missing and TRTEDT > PROGDT,
     variables: [*first_dose, PROGDT, *last_dose, {variable: TRTEDT - PROGDT, label: Days beyond progression}]}
  - {id: "16.2.6.$n", for_each: *reviews, only_if: $if, kind: listing, sap: "7.5.1",
     title: Responses at Each Time Point per $by, endpoint: PCWG$r, order: ADT,
     variables: [{variable: ADT, label: Date}, SFTRESP, BONERESP, {variable: AVALC, label: Overall response}, CBOR$r]}
  - id: "16.2.6.3"
    kind: listing
    sap: "7.5.3"
    title: Radiographic Progression-Free Survival per Investigator
    endpoint: RPFS
    variables: [*first_dose, {variable: ADT, label: End}, {variable: AVAL, label: Days},
                {variable: CNSR, label: Outcome, levels: {0: Event, 1: Censored}},
                {variable: EVNTDESC, label: Reason}, {variable: CNSDTDSC, label: Censored at}]
  - id: "16.2.7.$n"
    for_each:
      - {n: 1, sap: "7.6.5", title: Adverse Events, where: null}
      - {n: 2, sap: "7.6.2", title: Serious Adverse Events, where: AESER = 'Y'}
      - {n: 3, sap: "7.6.3", title: Adverse Events Leading to Discontinuation, where: AEACN = 'DRUG WITHDRAWN'}
    kind: listing
    sap: $sap
    title: $title
    dataset: adae
    where: $where
    order: [ASTDT, AESEQ]
    variables: [{variable: AEDECOD, label: Preferred term}, {variable: AESTDTC, label: Start},
                {variable: ASTDY, label: Day}, {variable: AEENDTC, label: End}, {variable: AETOXGR, label: Grade},
                {variable: "AESER || '/' || ifc(AEREL = 'RELATED', 'Y', 'N') || '/' || ifc(TRTEMFL = 'Y', 'Y', 'N')",
                 label: S/R/E},
                {variable: lowcase(AEACN), label: Action}]
    footnotes: [*hrd_note, "S/R/E: serious, drug-related, and emergent up to 30 days after the last dose."]
  - {id: "16.2.7.4", kind: listing, sap: "7.6.1", title: Deaths, where: DTHDT is not missing,
     variables: [*last_dose, {variable: DTHDTC, label: Death as recorded}, {variable: DTHDT, label: Death as analyzed},
                 {variable: DTHDT - TRTEDT, label: Days after the last dose}, {variable: DTHCAUS, label: Cause}]}
  - id: "16.2.8"
    kind: listing
    sap: "7.6.11"
    title: Laboratory Values of Grade 3 or 4
    dataset: adlb
    where: ATOXGRL in ('3', '4') or ATOXGRH in ('3', '4')
    order: [PARAM, ADT]
    variables: [{variable: PARAM, label: Test}, {variable: AVISIT, label: Visit}, {variable: ADT, label: Date},
                {variable: AVAL, label: Value}, {variable: "ANRLO || ' to ' || ANRHI", label: Normal range},
                {variable: "ifc(ATOXGRL >= '3', ATOXGRL || ' low', ATOXGRH || ' high')", label: Grade}]

sap_sections:
  "1": Schedule of analyses
  "2.3": {title: Blinding, note: "A blinded run hides HRD status, and pools its groups."}
  "4.1.1": Objective response rate
  "4.1.2": PSA response rate
  "4.2.1": Radiographic progression-free survival
  "4.2.2": Time to and duration of response
  "4.2.3": Time to PSA progression
  "4.2.4": Overall survival
  "4.3": &redacted {title: (Redacted), note: The published SAP withholds this section.}
  "4.4": {title: Safety endpoints, note: The outputs are under 7.6.}
  "4.5": {title: Pharmacokinetics, note: &modeling Population PK modeling is reported apart from the study report.}
  "5": Sample size and power
  "6.1.1": Baseline period
  "6.1.2": On-treatment period
  "6.1.3": {title: Follow-up period, note: No summary is limited to it. The 100-day safety outputs reach into it.}
  "6.2": Treatment regimens and analysis by HRD status
  "6.3": Populations
  "7.1": {title: General methods, note: "Applied throughout, by the spec's conventions and column sets."}
  "7.2.1": Accrual
  "7.2.2": Relevant protocol deviations
  "7.3.1": Disposition
  "7.3.2": Demography and baseline characteristics
  "7.3.3": Medical history
  "7.3.4": Prior therapy
  "7.3.5": Baseline examinations
  "7.4": Extent of exposure
  "7.4.1": Administration of study therapy
  "7.4.2.1": Dose delays
  "7.4.2.2": Interrupted infusions and reduced rates
  "7.4.2.3": Dose reductions
  "7.4.3": Concomitant medications
  "7.4.4": Treatment beyond progression
  "7.4.5": Subsequent cancer therapy
  "7.5": Efficacy subgroups
  "7.5.1": Objective response rate
  "7.5.2": PSA response rate
  "7.5.3": Radiographic progression-free survival
  "7.5.4": Time to and duration of response
  "7.5.5": Time to PSA progression
  "7.5.6": Overall survival
  "7.6": Safety
  "7.6.1": Deaths
  "7.6.2": Serious adverse events
  "7.6.3": Adverse events leading to discontinuation
  "7.6.4": Adverse events leading to dose modification
  "7.6.5": Adverse events
  "7.6.6": Select adverse events
  "7.6.7": Immune-modulating medication
  "7.6.8": Multiple events
  "7.6.9": *redacted
  "7.6.10": Immune-mediated adverse events
  "7.6.11": Laboratory parameters
  "7.6.12": Vital signs and pulse oximetry
  "7.6.13": *redacted
  "7.6.14": Adverse events by subgroup
  "7.7": *redacted
  "7.8.1": {title: Pharmacokinetics of nivolumab, note: *modeling}
  "7.8.2": Pharmacokinetics of rucaparib and enzalutamide
  "7.9": *redacted
  "7.10": {title: Interim analysis, note: The snapshots interim and second_interim carry it out.}
  "8": {title: Conventions, note: "Durations, months and years follow the spec's conventions."}
  "8.1": Partial or missing dates

assumptions:
  - "1, 7.10: subjects count as evaluated or followed from the first dose to the cutoff, even if they left the study.
    An arm is each of the four cohorts, with the planned size of Table 5-1. The SAP does not list the outputs of an
    interim review; the snapshots choose them."
  - "1, 7.10 give no rule for the data cut. The cut day is kept whole, a partial date is taken at its earliest, and
    undated records stay. An event that ends later is unresolved, with its action and grade as last recorded, but
    grade 4 for one that was later fatal. The reason for not being treated has no date, so it stays too."
  - "4.1.1 gives no rule for confirmation or for stable disease. A response is confirmed at least 28 days later,
    with at most one NE and no SD in between. Stable disease needs 49 days from the first dose."
  - "4.1.1, 4.2.1: the investigator's progression is the date on the CRF. Table 14.2.3.3 derives it from the scans
    instead, as is done for the central review. A scan that shows progression before the CRF's date is a finding;
    if it is a bone scan it counts as unconfirmed, and otherwise its time point does not count."
  - "4.1.1, 4.2.1: a soft-tissue and a bone scan within 14 days are one time point, dated at the later evaluable one,
    or at the first that shows progression. The central review's outputs are made once any subject has been read;
    subjects who have not been read then count as having no assessment."
  - "4.2.1 leaves the bone rule to the protocol. The 2+2 rule is used with a flare window of 12 weeks and
    confirmation at least 6 weeks later. Without a scan in that window, new lesions are counted from baseline.
    Unconfirmed bone progression is not an event."
  - "4.1.1: soft-tissue CR with bone disease is PR, and a CR followed by a lesser response stands as recorded."
  - "4.1.2: the confirming PSA value and all before it must hold the decline, and it must precede PSA progression.
    Subsequent therapy does not end the PSA series. Subjects without a baseline PSA are non-responders."
  - "4.2.2: time to and duration of response start at the first response that was later confirmed. In the curves
    of time to response, non-responders are censored at their last evaluable assessment."
  - "4.2.3: week 12 starts 84 days after the first dose. PSA progression is derived from the values, not taken
    from the CRF. Without a decline it needs no confirmation."
  - "5, 7.10: Tables 5-2 and 7.10-1 misprint three upper limits. They are 49.9 for 18 of 51 (printed 44.9), 82.5 for
    43 of 60 (printed 81.5) and 63.4 for 10 of 24 (printed 63.3). The rates of Table 7.10-1 are nominal: its limits
    are those of the whole numbers of responders that are shown here."
  - "5: Table 5-3 cites Fleiss (1981), but its powers of 94%, 91%, 87% and 89% are those of the arcsine approximation.
    The power of the exact test stands beside them."
  - "6.2: the concordance that triggers the analyses by HRD status per CRF is that of all treated subjects.
    They repeat the main efficacy tables."
  - "6.1.1: laboratory and PSA records have no time, so a value on the day of the first dose is a baseline. The
    sequence number stands in for the date of database entry."
  - "7.2.2: the prohibited treatments of the protocol are taken to be live vaccines and other cancer therapy.
    An M status that was not reported at entry counts as no M1 disease."
  - "7.3.2: the category <4 bone lesions is read as 1 to 3. Visceral sites are lung, liver, adrenal gland and
    other soft tissue apart from lymph nodes and the prostate."
  - "7.4.1 asks for cumulative dose in mg/kg, but its tables define it in mg and mg/m², which are used. Body surface
    is by Mosteller. The tables give no intensity formula for nivolumab in arm B: 360 mg every 21 days is planned
    in the combination period, and 480 mg every 28 days afterwards."
  - "7.4.1: only the end of the whole study therapy is recorded. A subject who stops one drug and continues another
    is censored in the duration of the first, except that docetaxel ends when monotherapy starts."
  - "6.1.2, 8: while a subject is still on study therapy, the safety windows have no end. A laboratory value on the
    day of the first monotherapy dose belongs to the combination period, and is the baseline of monotherapy."
  - "8 defines a duration as a difference of dates, which times to event follow. Durations of therapy add one day,
    as Table 7.4.1-1 says."
  - "7.6 defers to a core safety plan that is not public. The customary tables are given instead. Windows end 30
    days after the last dose unless a title says 100."
  - "7.6: a partial start of an event is its first possible day, or the day of the first dose if it can be and
    the event had not ended. An undated event is emergent unless it ended before the first dose. An event that
    continues from before the first dose is emergent only once its grade is worse or its relation to the drug changes,
    although 6.1.2 goes by onset alone."
  - "7.6.6, 7.6.10: the categories come from the study's term list. An immune-mediated event is a listed one within
    100 days that was treated with immune-modulating medication; endocrine events count without it."
  - "7.6.11: where CTCAE grades differ only by symptoms, the higher is given. Hy's law ignores alkaline
    phosphatase, which bone metastases raise."
