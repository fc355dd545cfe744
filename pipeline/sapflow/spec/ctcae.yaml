# Thresholds of the US National Cancer Institute's CTCAE for grading laboratory values.
#
# The first entry that fits a record's term, version, unit and `when` applies. A value takes the highest
# grade whose condition holds. It is grade 0 if the lowest grade's condition is known not to hold, and
# otherwise not graded. An entry without a unit uses ratios only, and so fits any unit.
#
# AVAL, LLN, ULN, BASE: the value, its limits of normal, and the baseline value.
# BNRIND: LOW, NORMAL or HIGH at baseline. SYMPTOMS, FASTING: 1 or 0, as the spec says.

units:   # each unit of the criteria: other ways to write it, and what to multiply their values by
  g/L: {g/dL: 10, g/100mL: 10, g%: 10, mg/dL: 0.01}
  10^9/L: {GI/L: 1, 10^3/uL: 1, 10^3/mm3: 1, THOU/uL: 1, K/uL: 1, /nL: 1, /uL: 0.001, /mm3: 0.001,
           cells/uL: 0.001, cells/mm3: 0.001, 10^6/L: 0.001}
  mmol/L: {umol/L: 0.001}
  mg/dL: {mg/100mL: 1, mg%: 1, mg/L: 0.1}

criteria:
  # Haematology
  - {term: Anemia, unit: g/L, grades: {1: AVAL < LLN, 2: AVAL < 100, 3: AVAL < 80}}
  - {term: Anemia, unit: mmol/L, grades: {1: AVAL < LLN, 2: AVAL < 6.2, 3: AVAL < 4.9}}
  - {term: Hemoglobin increased, versions: 4.03, unit: g/L, when: BASE > ULN,
     grades: {1: AVAL > BASE, 2: AVAL > BASE + 20, 3: AVAL > BASE + 40}}
  - {term: Hemoglobin increased, unit: g/L, grades: {1: AVAL > ULN, 2: AVAL > ULN + 20, 3: AVAL > ULN + 40}}
  - {term: Hemoglobin increased, versions: 4.03, unit: mmol/L, when: BASE > ULN,   # 1 g/dL is 0.6206 mmol/L
     grades: {1: AVAL > BASE, 2: AVAL > BASE + 1.2412, 3: AVAL > BASE + 2.4824}}
  - {term: Hemoglobin increased, unit: mmol/L, grades: {1: AVAL > ULN, 2: AVAL > ULN + 1.2412, 3: AVAL > ULN + 2.4824}}
  - {term: Neutrophil count decreased, versions: [4.03, 5.0], unit: 10^9/L,
     grades: {1: AVAL < LLN, 2: AVAL < 1.5, 3: AVAL < 1, 4: AVAL < 0.5}}
  - {term: Neutrophil count decreased, versions: 6.0, unit: 10^9/L,
     grades: {1: AVAL < 1.5, 2: AVAL < 1, 3: AVAL < 0.5, 4: AVAL < 0.1}}
  - {term: Platelet count decreased, versions: [4.03, 5.0], unit: 10^9/L,
     grades: {1: AVAL < LLN, 2: AVAL < 75, 3: AVAL < 50, 4: AVAL < 25}}
  - {term: [Thrombocytopenia, Platelet count decreased], versions: 6.0, unit: 10^9/L,
     grades: {1: AVAL < LLN, 2: AVAL < 75, 3: AVAL < 50, 4: AVAL < 10}}
  - {term: White blood cell decreased, unit: 10^9/L, grades: {1: AVAL < LLN, 2: AVAL < 3, 3: AVAL < 2, 4: AVAL < 1}}
  - {term: Leukocytosis, unit: 10^9/L, grades: {3: AVAL > 100}}
  - {term: Lymphocyte count decreased, versions: [4.03, 5.0], unit: 10^9/L,
     grades: {1: AVAL < LLN, 2: AVAL < 0.8, 3: AVAL < 0.5, 4: AVAL < 0.2}}
  - {term: Lymphocyte count increased, unit: 10^9/L, grades: {2: AVAL > 4, 3: AVAL > 20}}
  - {term: CD4 lymphocytes decreased, versions: [4.03, 5.0], unit: 10^9/L,
     grades: {1: AVAL < LLN, 2: AVAL < 0.5, 3: AVAL < 0.2, 4: AVAL < 0.05}}

  # Coagulation, for subjects who are not on anticoagulants
  - {term: INR increased, versions: 4.03, grades: {1: AVAL > ULN, 2: AVAL > 1.5 * ULN, 3: AVAL > 2.5 * ULN}}
  - {term: INR increased, versions: 5.0, grades: {1: AVAL > 1.2, 2: AVAL > 1.5, 3: AVAL > 2.5}}
  - {term: Activated partial thromboplastin time prolonged, versions: [4.03, 5.0],
     grades: {1: AVAL > ULN, 2: AVAL > 1.5 * ULN, 3: AVAL > 2.5 * ULN}}

  # Liver
  - {term: &aminotransferases [Alanine aminotransferase increased, Aspartate aminotransferase increased],
     versions: 5.0, when: BNRIND = 'HIGH',
     grades: {1: AVAL >= 1.5 * BASE, 2: AVAL > 3 * BASE, 3: AVAL > 5 * BASE, 4: AVAL > 20 * BASE}}
  - {term: *aminotransferases, versions: 6.0, when: BNRIND = 'HIGH',
     grades: {1: AVAL >= BASE, 2: AVAL > 1.5 * BASE, 3: AVAL > 2 * BASE, 4: AVAL > 4 * BASE}}
  - {term: *aminotransferases, grades: {1: AVAL > ULN, 2: AVAL > 3 * ULN, 3: AVAL > 5 * ULN, 4: AVAL > 20 * ULN}}
  - {term: Alkaline phosphatase increased, versions: 5.0, when: BNRIND = 'HIGH',
     grades: {1: AVAL >= 2 * BASE, 2: AVAL > 2.5 * BASE, 3: AVAL > 5 * BASE, 4: AVAL > 20 * BASE}}
  - {term: Alkaline phosphatase increased, versions: 6.0, grades: {1: AVAL > ULN and AVAL > BASE}}
  - {term: GGT increased, versions: 5.0, when: BNRIND = 'HIGH',
     grades: {1: AVAL > 2 * BASE, 2: AVAL > 2.5 * BASE, 3: AVAL > 5 * BASE, 4: AVAL > 20 * BASE}}
  - {term: GGT increased, versions: 6.0, when: BNRIND = 'HIGH',
     grades: {1: AVAL >= BASE, 2: AVAL > 1.5 * BASE, 3: AVAL > 3 * BASE, 4: AVAL > 10 * BASE}}
  - {term: [Alkaline phosphatase increased, GGT increased],
     grades: {1: AVAL > ULN, 2: AVAL > 2.5 * ULN, 3: AVAL > 5 * ULN, 4: AVAL > 20 * ULN}}
  - {term: Blood bilirubin increased, versions: 5.0, when: BNRIND = 'HIGH',
     grades: {1: AVAL > BASE, 2: AVAL > 1.5 * BASE, 3: AVAL > 3 * BASE, 4: AVAL > 10 * BASE}}
  - {term: Blood bilirubin increased, versions: 6.0, when: BNRIND = 'HIGH',
     grades: {1: AVAL >= BASE, 2: AVAL > 1.5 * BASE, 3: AVAL > 2.5 * BASE, 4: AVAL > 10 * BASE}}
  - {term: Blood bilirubin increased,
     grades: {1: AVAL > ULN, 2: AVAL > 1.5 * ULN, 3: AVAL > 3 * ULN, 4: AVAL > 10 * ULN}}
  - {term: Hypoalbuminemia, unit: g/L, grades: {1: AVAL < LLN, 2: AVAL < 30, 3: AVAL < 20}}

  # Kidney, muscle and pancreas
  - {term: Creatinine increased, versions: 4.03,
     grades: {1: AVAL > ULN or AVAL > BASE, 2: AVAL > 1.5 * ULN or AVAL > 1.5 * BASE,
              3: AVAL > 3 * ULN or AVAL > 3 * BASE, 4: AVAL > 6 * ULN}}
  - {term: Creatinine increased, versions: 6.0, when: BNRIND ne 'LOW',
     grades: {1: AVAL > ULN, 2: AVAL > 1.5 * ULN, 3: AVAL > 3 * ULN, 4: AVAL > 6 * ULN}}
  - {term: Creatinine increased, versions: [5.0, 6.0],
     grades: {1: AVAL > ULN, 2: AVAL > 1.5 * ULN or AVAL > 1.5 * BASE,
              3: AVAL > 3 * ULN or AVAL > 3 * BASE, 4: AVAL > 6 * ULN}}
  - {term: CPK increased, versions: [4.03, 5.0],
     grades: {1: AVAL > ULN, 2: AVAL > 2.5 * ULN, 3: AVAL > 5 * ULN, 4: AVAL > 10 * ULN}}
  - {term: &pancreas [Lipase increased, Serum amylase increased], versions: [5.0, 6.0], when: SYMPTOMS = 0,
     grades: {1: AVAL > ULN, 2: AVAL > 1.5 * ULN, 3: AVAL > 5 * ULN}}
  - {term: Lipase increased, versions: 6.0,
     grades: {1: AVAL > ULN, 2: AVAL > 1.5 * ULN, 3: AVAL > 3 * ULN, 4: AVAL > 5 * ULN}}
  - {term: *pancreas, grades: {1: AVAL > ULN, 2: AVAL > 1.5 * ULN, 3: AVAL > 2 * ULN, 4: AVAL > 5 * ULN}}

  # Electrolytes. For sodium and potassium, 1 mEq/L is 1 mmol/L.
  - {term: Hyponatremia, versions: 5.0, unit: &ions [mmol/L, mEq/L], when: SYMPTOMS = 0,
     grades: {1: AVAL < LLN, 2: AVAL <= 129, 3: AVAL <= 124, 4: AVAL < 120}}
  - {term: Hyponatremia, versions: 5.0, unit: *ions, grades: {1: AVAL < LLN, 3: AVAL <= 129, 4: AVAL < 120}}
  - {term: Hyponatremia, versions: 6.0, unit: *ions, when: SYMPTOMS = 0,
     grades: {1: AVAL < LLN, 2: AVAL < 130, 3: AVAL < 125, 4: AVAL < 120}}
  - {term: Hyponatremia, unit: *ions, grades: {1: AVAL < LLN, 3: AVAL < 130, 4: AVAL < 120}}
  - {term: Hypernatremia, unit: *ions, grades: {1: AVAL > ULN, 2: AVAL > 150, 3: AVAL > 155, 4: AVAL > 160}}
  - {term: Hypokalemia, unit: *ions, when: SYMPTOMS = 0, grades: {1: AVAL < LLN, 3: AVAL < 3, 4: AVAL < 2.5}}
  - {term: Hypokalemia, unit: *ions, grades: {2: AVAL < LLN, 3: AVAL < 3, 4: AVAL < 2.5}}
  - {term: Hyperkalemia, unit: *ions, grades: {1: AVAL > ULN, 2: AVAL > 5.5, 3: AVAL > 6, 4: AVAL > 7}}
  # Calcium is corrected serum calcium, not ionised.
  - {term: Hypocalcemia, unit: mmol/L, grades: {1: AVAL < LLN, 2: AVAL < 2, 3: AVAL < 1.75, 4: AVAL < 1.5}}
  - {term: Hypocalcemia, unit: mg/dL, grades: {1: AVAL < LLN, 2: AVAL < 8, 3: AVAL < 7, 4: AVAL < 6}}
  - {term: Hypercalcemia, unit: mmol/L, grades: {1: AVAL > ULN, 2: AVAL > 2.9, 3: AVAL > 3.1, 4: AVAL > 3.4}}
  - {term: Hypercalcemia, unit: mg/dL, grades: {1: AVAL > ULN, 2: AVAL > 11.5, 3: AVAL > 12.5, 4: AVAL > 13.5}}
  - {term: Hypomagnesemia, unit: mmol/L, grades: {1: AVAL < LLN, 2: AVAL < 0.5, 3: AVAL < 0.4, 4: AVAL < 0.3}}
  - {term: Hypomagnesemia, unit: mg/dL, grades: {1: AVAL < LLN, 2: AVAL < 1.2, 3: AVAL < 0.9, 4: AVAL < 0.7}}
  - {term: Hypermagnesemia, unit: mmol/L, grades: {1: AVAL > ULN, 3: AVAL > 1.23, 4: AVAL > 3.3}}
  - {term: Hypermagnesemia, unit: mg/dL, grades: {1: AVAL > ULN, 3: AVAL > 3, 4: AVAL > 8}}
  - {term: Hypophosphatemia, versions: 4.03, unit: mmol/L,
     grades: {1: AVAL < LLN, 2: AVAL < 0.8, 3: AVAL < 0.6, 4: AVAL < 0.3}}
  - {term: Hypophosphatemia, versions: 4.03, unit: mg/dL,
     grades: {1: AVAL < LLN, 2: AVAL < 2.5, 3: AVAL < 2, 4: AVAL < 1}}

  # Metabolism
  - {term: Hypoglycemia, unit: mmol/L, grades: {1: AVAL < LLN, 2: AVAL < 3, 3: AVAL < 2.2, 4: AVAL < 1.7}}
  - {term: Hypoglycemia, unit: mg/dL, grades: {1: AVAL < LLN, 2: AVAL < 55, 3: AVAL < 40, 4: AVAL < 30}}
  - {term: Hyperglycemia, versions: [4.03, 6.0], unit: mmol/L, when: FASTING = 1,
     grades: {1: AVAL > ULN, 2: AVAL > 8.9, 3: AVAL > 13.9, 4: AVAL > 27.8}}
  - {term: Hyperglycemia, versions: [4.03, 6.0], unit: mg/dL, when: FASTING = 1,
     grades: {1: AVAL > ULN, 2: AVAL > 160, 3: AVAL > 250, 4: AVAL > 500}}
  - {term: Hyperglycemia, versions: [4.03, 6.0], unit: mmol/L, grades: {3: AVAL > 13.9, 4: AVAL > 27.8}}
  - {term: Hyperglycemia, versions: [4.03, 6.0], unit: mg/dL, grades: {3: AVAL > 250, 4: AVAL > 500}}
  - {term: Cholesterol high, unit: mmol/L, grades: {1: AVAL > ULN, 2: AVAL > 7.75, 3: AVAL > 10.34, 4: AVAL > 12.92}}
  - {term: Cholesterol high, unit: mg/dL, grades: {1: AVAL > ULN, 2: AVAL > 300, 3: AVAL > 400, 4: AVAL > 500}}
  - {term: Hypertriglyceridemia, unit: mmol/L, grades: {1: AVAL > 1.71, 2: AVAL > 3.42, 3: AVAL > 5.7, 4: AVAL > 11.4}}
  - {term: Hypertriglyceridemia, unit: mg/dL, grades: {1: AVAL > 150, 2: AVAL > 300, 3: AVAL > 500, 4: AVAL > 1000}}
