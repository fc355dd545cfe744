# A phase 2 platform in lung, gastric and renal cancer: twelve single-arm rules, each applied to every arm of its track.
#   sapflow design specs/platform_phase2.yaml lung_1b                  plans one rule, without data
#   sapflow run specs/platform_phase2.yaml --snapshot review_2022      says where each arm stood then
format_version: 1
study: {protocol: PLATFORM-2, title: "Combination Immunotherapy in Lung, Gastric and Renal Cancer"}
data: ../sample_data/platform   # synthetic

datasets:
  adsl:   # one record for each entry to an arm; PREVID links a re-randomized subject to the earlier one
  adrs:

snapshots:
  review_2022: {label: Review of June 2022, cutoff: 2022-06-30}
  review_2023: {label: Review of December 2023, cutoff: 2023-12-29}

cut:
  adsl: {date: RANDDT, clear: {TRTSDT: , EOTDT: [EOTREAS], DTHDT: }, cap: LSTALVDT}
  adrs: ADT

variables:
  BESTRESP: {kind: lookup, label: Confirmed Best Overall Response, endpoint: BOR, value: AVALC}
  LASTRESP: {kind: lookup, label: Latest Evaluable Response, endpoint: OVR, value: AVALC, where: AVALC ne 'NE',
             take: last, order: ADT}

populations:
  treated: {label: All Treated Subjects, where: TRTSDT is not missing}
  $name:
    for_each: &tumors
      - {name: lung, tumor: Lung}
      - {name: gastric, tumor: Gastric}
      - {name: renal, tumor: Renal}
    label: Treated Subjects, $tumor Cancer
    within: treated
    where: TUMOR = '$tumor'
  ${name}_responders: {for_each: *tumors, label: "Responders, $tumor Cancer", within: $name,
                       where: "BESTRESP in ('CR', 'PR')"}
  lung_1b: {within: lung, where: TRACK = 'Track 1b'}
  lung_2: {within: lung, where: TRACK = 'Track 2'}
  lung_3: {within: lung, where: TRACK = 'Track 3'}
  lung_4: {within: lung, where: TRACK = 'Track 4' and PDL1 is not missing}
  lung_4_low: {within: lung_4, where: PDL1 < 1}
  lung_4_middle: {within: lung_4, where: PDL1 >= 1 and PDL1 < 50}
  lung_4_high: {within: lung_4, where: PDL1 >= 50}
  lung_5: {within: lung, where: TRACK = 'Track 5'}
  gastric_1: {within: gastric, where: TRACK = 'Track 1' and PDL1 is not missing}
  gastric_1_positive: {within: gastric_1, where: PDL1 >= 1}
  gastric_1_negative: {within: gastric_1, where: PDL1 < 1}
  gastric_2: {within: gastric, where: TRACK = 'Track 2'}
  renal_1: {within: renal, where: TRACK = 'Track 1'}
  renal_2: {within: renal, where: TRACK = 'Track 2'}

columns:
  arms: TRT01P

endpoints:
  OVR: {kind: tumor_assessments, label: Overall Response, where: PARAMCD = 'OVR'}
  BOR: {kind: best_overall_response, sap: "1", label: Confirmed Best Overall Response, assessments: OVR, confirm: 28}
  PFS: {kind: progression_free_survival, sap: "1", label: Progression-Free Survival, assessments: OVR}
  DOR: {kind: duration_of_response, sap: "1", label: Duration of Response, response: BOR, ends_with: PFS}

designs:
  lung_1b:
    kind: multistage
    sap: "2"
    label: Lung track 1b, PD-L1 positive
    population: lung_1b
    subjects: [20, 35, 50, 70]
    futile_at_most: [3, 6, 11, 13]
    efficacious_at_least: [null, 11, null, 14]
    p0: 0.14
    p1: 0.35
    alpha: 0.03
    power: 0.93
  lung_2:
    extends: lung_1b
    label: Lung track 2, PD-L1 negative
    population: lung_2
    futile_at_most: [2, 4, 8, 9]
    efficacious_at_least: [null, 9, null, 10]
    p0: 0.10
    p1: 0.30
    alpha: 0.044
    power: 0.95
  $track:
    kind: multistage
    sap: $sap
    label: $label
    population: $track
    subjects: $n
    futile_at_most: $futile
    efficacious_at_least: $efficacious
    p0: $p0
    p1: $p1
    alpha: $alpha
    power: 0.90
    for_each:
      - {track: lung_3, label: Lung track 3, sap: "2",
         n: [12, 35], futile: [1, 5], efficacious: 6, p0: 0.10, p1: 0.30, alpha: 0.10}
      - {track: lung_4_low, label: "Lung track 4, PD-L1 <1%", sap: "2",
         n: [19, 36], futile: [3, 10], efficacious: 11, p0: 0.20, p1: 0.40, alpha: 0.10}
      - {track: lung_4_middle, label: "Lung track 4, PD-L1 1% to <50%", sap: "2",
         n: [28, 41], futile: [11, 20], efficacious: 21, p0: 0.40, p1: 0.60, alpha: 0.10}
      - {track: lung_4_high, label: "Lung track 4, PD-L1 ≥50%", sap: "2",
         n: [16, 25], futile: [11, 20], efficacious: 21, p0: 0.70, p1: 0.90, alpha: 0.10}
      - {track: lung_5, label: Lung track 5, sap: "2",
         n: 35, futile: 7, efficacious: 8, p0: 0.10, p1: 0.30, alpha: 0.10}
      - {track: gastric_1_positive, label: "Gastric track 1, PD-L1 positive", sap: "3",
         n: [24, 63], futile: [8, 24], efficacious: 25, p0: 0.30, p1: 0.50, alpha: 0.05}
      - {track: gastric_1_negative, label: "Gastric track 1, PD-L1 negative", sap: "3",
         n: [19, 44], futile: [3, 10], efficacious: 11, p0: 0.15, p1: 0.35, alpha: 0.05}
      - {track: gastric_2, label: Gastric track 2, sap: "3",
         n: [21, 41], futile: [1, 4], efficacious: 5, p0: 0.05, p1: 0.20, alpha: 0.05}
      - {track: renal_1, label: Renal track 1, sap: "4",
         n: [24, 63], futile: [8, 24], efficacious: 25, p0: 0.30, p1: 0.50, alpha: 0.05}
      - {track: renal_2, label: Renal track 2, sap: "4",
         n: [21, 41], futile: [1, 4], efficacious: 5, p0: 0.05, p1: 0.20, alpha: 0.05}
  simon_$name:   # the searches that the two-stage rules came from
    kind: simon
    label: $label
    p0: $p0
    p1: $p1
    alpha: $alpha
    power: 0.90
    for_each:
      - {name: a, label: Lung track 3, p0: 0.10, p1: 0.30, alpha: 0.10}
      - {name: b, label: "Lung track 4, PD-L1 <1%", p0: 0.20, p1: 0.40, alpha: 0.10}
      - {name: c, label: "Lung track 4, PD-L1 1% to <50%", p0: 0.40, p1: 0.60, alpha: 0.10}
      - {name: d, label: "Lung track 4, PD-L1 ≥50%", p0: 0.70, p1: 0.90, alpha: 0.10}
      - {name: e, label: "Gastric 1, PD-L1 positive; renal 1", p0: 0.30, p1: 0.50, alpha: 0.05}
      - {name: f, label: "Gastric 1, PD-L1 negative", p0: 0.15, p1: 0.35, alpha: 0.05}
      - {name: g, label: Gastric 2; renal 2, p0: 0.05, p1: 0.20, alpha: 0.05}

defaults:
  endpoints: {population: treated}
  outputs: {columns: arms, empty_columns: hide}
  stage_decisions:
    endpoint: BOR
    entered: TRTSDT
    pending: EOTDT is missing and DTHDT is missing and (LSTALVDT - TRTSDT < 224 or LASTRESP in ('CR', 'PR'))
    unevaluable: replaced
    previous_id: PREVID
    rerandomized_limit: 6

outputs:
  - id: "14.0.1.$n"
    for_each: &studies
      - {n: 1, sap: "2", study: lung, name: Lung Cancer,
         designs: [lung_1b, lung_2, lung_3, lung_4_low, lung_4_middle, lung_4_high, lung_5]}
      - {n: 2, sap: "3", study: gastric, name: Gastric Cancer, designs: [gastric_1_positive, gastric_1_negative, gastric_2]}
      - {n: 3, sap: "4", study: renal, name: Renal Cell Carcinoma, designs: [renal_1, renal_2]}
    kind: design_table
    sap: $sap
    designs: $designs
    title: "$name: Decision Rules and Their Exact Error Rates"
  - {id: "14.0.2.$n", for_each: *studies, kind: design_plot, sap: $sap, designs: $designs,
     title: "$name: Operating Characteristics"}
  - {id: "14.0.3", kind: design_table, sap: "1", title: Simon's Optimal and Minimax Designs for the Same Rates,
     designs: [simon_a, simon_b, simon_c, simon_d, simon_e, simon_f, simon_g]}
  - {id: "14.2.1.$n", for_each: *studies, kind: stage_decisions, sap: ["1", $sap], population: $study,
     designs: $designs, title: "$name: Decisions by Track and Arm"}
  - {id: "14.2.2.$n", for_each: *studies, kind: response_table, sap: "1", population: $study, by: TRACK,
     endpoint: BOR, title: "$name: Confirmed Best Overall Response"}
  - {id: "14.2.3.$n", for_each: *studies, kind: survival_table, sap: "1", population: $study, by: TRACK,
     endpoint: PFS, rates_at_months: 6, title: "$name: Progression-Free Survival"}
  - {id: "14.2.4.$n", for_each: *studies, kind: survival_table, sap: "1", population: "${study}_responders", by: TRACK,
     endpoint: DOR, title: "$name: Duration of Response"}
  - id: "16.2.6"
    kind: listing
    sap: "1"
    population: treated
    title: Entry and Confirmed Best Overall Response
    endpoint: BOR
    variables:
      - {variable: TUMOR, label: Tumor}
      - {variable: TRACK, label: Track}
      - {variable: TRT01P, label: Arm}
      - {variable: PREVID, label: Earlier entry}
      - {variable: TRTSDT, label: First dose}
      - {variable: EOTDT, label: End of treatment}
      - {variable: AVALC, label: Response}
      - REASON

sap_sections:   # the design document has no numbers; these follow its order
  "1":
    title: Sample size, continuation and early termination
    note: Safety and biomarkers also inform a decision, but the document defines no analysis of them.
  "2": Non-small cell lung cancer
  "3": Gastric cancer
  "4": Renal cell carcinoma
  "5": {title: References, note: They ask for no analysis.}

assumptions:
  - >-
    Lung track 4 is futile below, and succeeds above, 10 of 36, 20 of 41 and 20 of 25, which leaves those counts
    undecided. They are futile here. Alpha is then 8.6%, 9.5% and 9.0%, within the stated 10%, and the rules are
    Simon's minimax designs; as successes they would give 15.7%, 15.5% and 18.5%.
  - >-
    Lung track 5 is monitored as written, at 8 or more of 35. That has an alpha of 2.0% and a power of 86.7%, not the
    stated 10% and 90%, which is a finding. With 7 or more they would be 5.5% and 93.5%.
  - In lung tracks 1b and 2, a count at stage 2 that is efficacious ends the arm, and does not lead to stage 3.
  - False-positive rates are one-sided and hold for each arm of a track. Nothing adjusts for the number of arms.
  - A response is a CR or PR by RECIST 1.1 that is confirmed at least 28 days later. SD needs 42 days.
  - >-
    A stage is judged on its planned number of subjects, in order of first dose. Subjects enrolled beyond it count in
    the next stage, if the arm goes on.
  - >-
    A subject without a response is pending while on treatment and followed for less than 32 weeks, which allows a
    response at week 24 to be confirmed; or for longer, while the latest scan shows a response that awaits
    confirmation. A subject who ends as not evaluable is replaced by the next.
  - >-
    The number of re-randomized subjects is limited but not stated: up to 6 count in an arm of a track. Each entry
    has its own USUBJID and baseline, and nobody counts twice in the same arm of a track.
  - PD-L1 positive means an expression of 1% or more.
