# A two-stage SMART in BRAF wild-type metastatic melanoma, after the hypothetical design of Kidwell, Postow and
# Panageas (Clin Cancer Res 2018; 24: 730-736). `sapflow design specs/melanoma_smart.yaml` prints its planning figures.
format_version: 1
study: {protocol: MELANOMA-SMART, title: Immunotherapy Pathways in BRAF Wild-Type Metastatic Melanoma}
data: ../sample_data/melanoma_smart   # synthetic

datasets:
  adsl:

cut:   # for --cutoff
  adsl:
    date: RANDDT
    clear: {RESPDT: [RESPW12, PCHGW12, TRT02P], RAND2DT: TRT02P, DTHDT: [], EOSDT: {EOSSTT: Ongoing}}
    cap: LSTALVDT

blinding: {arms: TRT01P}   # for --blinded

populations:
  itt: {label: All Randomized Subjects, where: RANDDT is not missing}

columns:
  arm: {variable: TRT01P, levels: [Anti-PD-1, Combination], total: true}

endpoints:
  OS: {kind: overall_survival, label: Overall Survival, sap: Outcome, origin: RANDDT}

designs:
  smart:
    kind: smart
    arms:   # first treatment > outcome at week 12 > second treatments
      Anti-PD-1:
        Non-responder: [Ipilimumab, Anti-PD-1 + ipilimumab]   # subgroups 1 and 2
        Responder: [Continue, Discontinue]                    # 3 and 4
      Combination:
        Non-responder: Standard of care                       # 5
        Responder: [Continue, Discontinue]                    # 6 and 7
    first_treatment: TRT01P
    response: RESPW12
    second_treatment: TRT02P
    second_stage_date: RAND2DT
    planning:
      alpha: 0.05
      power: [0.8, 0.9]
      accrual_months: 12
      follow_up_months: 30
      response_rates:
        Anti-PD-1: {Non-responder: 0.6, Responder: 0.4}
        Combination: {Non-responder: 0.6, Responder: 0.4}
      comparisons:   # survival at 1 year, the control first
        - {survival: {Anti-PD-1: 0.68, Combination: 0.80}}
        - {response: Responder, survival: {Discontinue: 0.68, Continue: 0.80}}
        - {response: Non-responder, survival: {Ipilimumab: 0.68, Anti-PD-1 + ipilimumab: 0.74}}
      simulation:
        subjects: 570
        second_stage_weeks: 12
        subgroup_survival: [0.68, 0.78, 0.705, 0.68, 0.78, 0.83, 0.68]   # gives the pathways 69, 68, 75, 74, 80, 74%

defaults:
  outputs: {population: itt, design: smart, endpoint: OS}

outputs:
  - {id: "9.1", kind: design_plot, sap: Figure 2, designs: smart, population: null, title: Study Design}
  - id: "9.2"
    kind: design_table
    sap: [Pathways, Table 1, Inflation, Simulation]
    designs: smart
    population: null
    title: Design and Sample Size
  - {id: "14.1.1", kind: smart_flow, sap: Figure 2, title: Flow of Subjects Through Both Stages}
  - id: "14.1.2"
    kind: summary_table
    sap: Outcome
    title: Baseline Characteristics, Response at Week 12 and Status
    columns: arm
    rows:
      - {variable: AGE, label: Age (years)}
      - {variable: SEX, label: Sex, levels: {M: Male, F: Female}}
      - {variable: ECOG, label: ECOG performance status, levels: ["0", "1"]}
      - {variable: PDL1, label: PD-L1}
      - {variable: LDH, label: Lactate dehydrogenase}
      - {variable: RESPW12, label: Response at week 12, missing: Not assessed}
      - {variable: EOSSTT, label: Status}
  - id: "14.2.1"
    kind: smart_comparison
    sap: Question 1
    title: Overall Survival by First Treatment
    control: Anti-PD-1
    rates_at_months: [12, 24]
  - id: "14.2.2"
    extends: "14.2.1"
    sap: Question 2
    title: Overall Survival of Responders, by Second Treatment
    response: Responder
    control: Discontinue
  - id: "14.2.3"
    extends: "14.2.1"
    sap: Question 3
    title: Overall Survival of Non-Responders to Anti-PD-1, by Second Treatment
    response: Non-responder
    control: Ipilimumab
  - id: "14.2.4.1"
    kind: smart_survival_table
    sap: [Question 4, Pathways]
    title: Overall Survival by Embedded Pathway
    rates_at_months: [12, 24]
  - id: "14.2.4.2"
    kind: smart_survival_plot
    sap: Question 4
    title: Overall Survival by Embedded Pathway
    y_label: Alive (%)
  - {id: "14.2.4.3", kind: smart_tests, sap: Question 4, title: Comparison of Overall Survival Between Pathways}
  - id: "14.2.5"
    kind: smart_q_learning
    sap: Q-learning
    title: Exploratory Treatment Rules for Overall Survival, by Q-Learning
    horizon_months: 28
    covariates: {PD-L1 positive: "PDL1 = 'Positive'", Elevated LDH: "LDH = 'Elevated'"}
    second_stage_covariates: {"Tumor change at week 12, per 10%": PCHGW12 / 10}
  - id: "16.2.1"
    kind: listing
    sap: Figure 2
    title: Treatment Assignments and Overall Survival
    variables:
      - {variable: TRT01P, label: First treatment}
      - {variable: RESPW12, label: Response at week 12}
      - {variable: RAND2DT, label: Second randomization}
      - {variable: TRT02P, label: Second treatment}
      - {variable: AVAL, label: Days}
      - {variable: EVNTDESC, label: Outcome}

sap_sections:   # the paper does not number its sections
  Figure 1: {title: A generic two-stage SMART, note: "Any design of this form can be declared under designs."}
  Figure 2: The melanoma design and its seven subgroups
  Pathways: The six embedded pathways
  Outcome: Response at week 12, and overall survival
  Toxicity: {title: Removal for toxicity or progression, note: "The paper plans no safety analysis. See the assumptions."}
  Question 1: Which first treatment gives the longer survival
  Question 2: Whether responders should continue
  Question 3: What non-responders to anti-PD-1 should receive
  Question 4: Whether the six pathways differ
  Table 1: Sample sizes of three single trials and of the SMART
  Inflation: Sample size inflated for response rates
  Simulation: Power of the global test
  Q-learning: More individual pathways

assumptions:
  - "The paper states neither alpha nor power. A two-sided 5% is used, with 80% and 90% power and Schoenfeld's
    formula. Nothing is tuned to give its 178, 178, 786 and 570."
  - "It gives no allocation ratio. Every randomization is 1:1 and unstratified."
  - "Its sample sizes assume 40% response to either first treatment, which is used here. Its example of inflation
    has 55% for the combination, as the synthetic data do."
  - "It gives 1-year survival for the six pathways, which leaves two of the seven subgroups' rates open. Subgroups 1
    and 7 get its 68% for ipilimumab and for discontinuation. The pathway rates then require 78% in subgroup 2,
    not the 74% of its third single trial."
  - "Follow-up is at least 28 months in its design and 30 in its sample sizes. Planning uses 30, and Q-learning
    counts survival up to 28."
  - "Survival is followed after removal from treatment for toxicity or progression, and subjects are analyzed as
    randomized."
  - "A subject who dies or leaves before week 12, or is not randomized again, counts in every pathway of the first
    treatment."
  - "Questions 2 and 3 count survival from the second randomization. Question 2 is stratified by first treatment."
  - "No question is named as primary, so no p-value is adjusted for multiplicity."
  - "The global test has 4 degrees of freedom: pathways 1 to 4 are made of four subgroups in such a way that three
    of them determine the fourth. The weighted log-rank tests use a robust variance, because response predicts
    survival."
  - "It names no covariates for Q-learning. PD-L1, LDH and the change in tumor size at week 12 serve as examples.
    An unknown PD-L1 counts as not positive, and an unknown LDH as not elevated."
