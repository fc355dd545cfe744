# PCWG3 response and PSA response in the pharmaverse's simulated data, by the rules of admiralonco's vignette.
# Give --data a folder that holds adam/adsl, sdtm/rs_onco_pcwg3 and sdtm/lb_onco_pcwg3.
format_version: 1
study: {protocol: CDISCPILOT01, title: PCWG3 Response in the Pharmaverse Example Data, synthetic: true}

datasets:
  adsl: adam/adsl
  rs: {file: sdtm/rs_onco_pcwg3, where: RSEVAL = 'INVESTIGATOR', columns: {ADT: RSDTC, AVALC: RSSTRESC}}
  lb: {file: sdtm/lb_onco_pcwg3, columns: {ADT: LBDTC, AVAL: LBSTRESN}}

populations:
  randomized: {label: All Randomized Subjects, where: RANDDT is not missing}

endpoints:
  OVRLRESC:
    kind: pcwg3_response
    label: Overall Response
    soft_tissue: {dataset: rs, where: RSTESTCD = 'SFTSRESP'}
    bone: {dataset: rs, where: RSTESTCD = 'BONERESP'}   # as collected; see bone_scans for the 2+2 rule
    within_days: 0
  OVR:
    kind: tumor_assessments
    endpoint: OVRLRESC
    codes: {PDu: SD}
    disease_after_cr: as_recorded
    after_progression: count
  BOR: {kind: best_overall_response, label: Best Overall Response, assessments: OVR, sd_minimum_days: 0,
        no_assessment: MISSING}
  CBOR: {extends: BOR, label: Confirmed Best Overall Response, confirm: {days: 28, max_ne: 0}}
  PSA: {kind: measurements, label: PSA, dataset: lb, where: LBTESTCD = 'PSA', adam: adpsa}
  PSA${percent}URS:
    for_each: &declines {percent: [50, 90]}
    kind: psa_response
    label: PSA decline of $percent%, unconfirmed
    measurements: PSA
    decline_percent: $percent
    confirm_days: null
    no_values: MISSING
  PSA${percent}CRS:
    for_each: *declines
    extends: PSA${percent}URS
    label: PSA decline of $percent%, confirmed
    confirm_days: 21
    confirm_by: any

outputs:
  - {id: "14.2.1", kind: response_table, population: randomized, endpoint: CBOR, title: Confirmed Best Overall Response}
  - {id: "14.2.2", kind: rate_table, population: randomized, endpoints: [PSA50CRS, PSA90CRS], title: PSA Response}
