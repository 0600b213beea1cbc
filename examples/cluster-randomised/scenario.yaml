# The made-up truth from which this example's synthetic data is drawn.
code: WARDS-DEMO
seed: 1
subjects: 650

columns:
  ward:
    choices: {
      Ward 1: 5, Ward 2: 3, Ward 3: 4, Ward 4: 6, Ward 5: 4, Ward 6: 2, Ward 7: 5, Ward 8: 4,
      Ward 9: 3, Ward 10: 6, Ward 11: 4, Ward 12: 4, Ward 13: 3, Ward 14: 5, Ward 15: 2, Ward 16: 4,
      Ward 17: 6, Ward 18: 3, Ward 19: 4, Ward 20: 5, Ward 21: 4, Ward 22: 3, Ward 23: 5, Ward 24: 2,
      Ward 25: 4, Ward 26: 6, Ward 27: 3, Ward 28: 4, Ward 29: 5, Ward 30: 4}
  age: {mean: 61, sd: 15, least: 18, most: 92}
  sex: {choices: {F: 52, M: 48}}
  surgery: {choices: {Planned: 65, Emergency: 35}}

outcomes:
  infection: {rates: {Usual care: 0.24, Care bundle: 0.15}, missing: 0.015}

# On the scale of the outcome itself, this is an intracluster correlation of about 0.025.
cluster_effects: {infection: 0.05}

adverse_events:
  - {term: Nausea, organ_class: Gastrointestinal disorders, serious: 0.01, rates: {Usual care: 0.14, Care bundle: 0.14}}
  - {term: Pneumonia, organ_class: Infections and infestations, serious: 0.8, rates: {Usual care: 0.03, Care bundle: 0.03}}
  - {term: Skin irritation, organ_class: Skin disorders, serious: 0, rates: {Usual care: 0.02, Care bundle: 0.04}}
  - {term: Postoperative bleeding, organ_class: Procedural complications, serious: 0.5, rates: {Usual care: 0.04, Care bundle: 0.04}}

conduct:
  course_days: 30
  stopping:
    rates: {Usual care: 0.03, Care bundle: 0.03}
    reasons: {Withdrew consent: 4, Lost to follow-up: 5}
  deviations:
    rate: 0.06
    categories: {Missed assessment: 5, Eligibility: 1}

# The demo's snapshots, each with how far its review has gone.
demo:
  - {subjects: 650, stage: released}
later:
  - {subjects: 1230}
