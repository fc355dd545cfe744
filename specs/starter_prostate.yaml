# A starter for a prostate cancer study: response, PSA, rPFS, OS and dose intensity.
# Copy it, point `data` (or --data) at your datasets, and run `sapflow check` on it.
format_version: 1
study: {protocol: STARTER-PROSTATE, title: "Response, PSA and Survival in Prostate Cancer"}
data: ../sample_data/starter_prostate   # synthetic

conventions:
  duration_adds_one_day: true   # a time to event is end - start + 1

datasets:
  adsl:   # USUBJID, ARM, TRTSDT, TRTEDT, DTHDT, LSTALVDT, NACTDT, BLASSFL, MEASFL, HEIGHTBL, WEIGHTBL
  adrs:   # USUBJID, PARAMCD, ADT, AVALC
  adlb:   # USUBJID, PARAMCD, ADT, AVAL
  adex: {keys: [USUBJID, EXTRT, ASTDT]}   # and AENDT, EXDOSE (mg a day)

cut:   # for --cutoff: the date that places each record, and the dates to roll back
  adsl: {date: TRTSDT, clear: [DTHDT, NACTDT], cap: [LSTALVDT, TRTEDT]}
  adrs: ADT
  adlb: ADT
  adex: {date: ASTDT, cap: AENDT}

populations:
  treated: {label: All Treated Subjects, where: TRTSDT is not missing}
  evaluable: {label: Treated Subjects With Measurable Disease, within: treated, where: MEASFL = 'Y'}

columns:
  arm: {variable: ARM, total: true}
  arm_only: ARM

endpoints:   # each name is a PARAMCD; time runs from TRTSDT unless `origin` says otherwise
  OVR: {kind: tumor_assessments, label: Overall Response, where: PARAMCD = 'OVR', disease_after_cr: as_recorded}
  CBOR:
    kind: best_overall_response
    label: Confirmed Best Overall Response
    population: evaluable
    assessments: OVR
    confirm: {days: 28, max_ne: 1, max_sd: 0}
    sd_minimum_days: 49
    new_therapy: NACTDT
  RPFS:
    kind: progression_free_survival
    label: Radiographic Progression-Free Survival
    assessments: OVR
    censor: {no_baseline: true, has_baseline: BLASSFL = 'Y', new_therapy: NACTDT}
  DOR: {kind: duration_of_response, label: Duration of Response, response: CBOR, ends_with: RPFS}
  OS: {kind: overall_survival, label: Overall Survival}

  PSA: {kind: measurements, label: PSA (ng/mL), dataset: adlb, where: PARAMCD = 'PSA', adam: adpsa}
  PSAPROG:
    kind: psa_progression
    label: PSA Progression
    measurements: PSA
    rise_percent: 25
    rise: 2
    from_days: 84
    confirm_days: 21
  PSA50:
    kind: psa_response
    label: Confirmed PSA Response
    measurements: PSA
    decline_percent: 50
    confirm_days: 21
    confirm_by: consecutive   # every value up to the confirming one must hold the decline
    before: PSAPROG
  PSABEST: {kind: best_change, label: Best PSA Change (%), measurements: PSA}
  TTPSA: {kind: time_to_psa_progression, label: Time to PSA Progression, progression: PSAPROG}

  DOSING:   # gives NDOSES, CUMDOSE, TRTDURD and RDI for each drug
    kind: exposure
    body_surface: mosteller
    drugs:
      NIVOLUMAB:
        planned_dose: 480
        cycle_days: 28
        regimens: {where: ARM = 'B', planned_dose: 360, cycle_days: 21}
      DOCETAXEL: {planned_dose: 75, per: m2, cycle_days: 21}
      RUCAPARIB: {planned_dose: 1200, cycle_days: 1}
      ENZALUTAMIDE: {planned_dose: 160, cycle_days: 1}

defaults:
  outputs: {population: treated, columns: arm}

outputs:
  - {id: "14.1.1", kind: exposure_table, endpoint: DOSING, title: Exposure and Relative Dose Intensity}
  - {id: "14.2.1", kind: response_table, endpoint: CBOR, population: evaluable, title: Best Overall Response}
  - {id: "14.2.2", kind: rate_table, endpoints: PSA50, title: PSA Response}
  - {id: "14.2.3", kind: waterfall_plot, endpoint: PSABEST, columns: arm_only, references: -50, title: Best PSA Change}
  - {id: "14.2.4", kind: survival_table, endpoint: RPFS, rates_at_months: [6, 12],
     title: Radiographic Progression-Free Survival}
  - {id: "14.2.5", kind: kaplan_meier_plot, endpoint: RPFS, columns: arm_only,
     title: Radiographic Progression-Free Survival}
