# The made-up truth from which this example's synthetic data is drawn.
code: POWDER-DEMO
seed: 1
subjects: 65

columns:
  site: {choices: {Site 1: 4, Site 2: 4, Site 3: 3, Site 4: 3, Site 5: 2, Site 6: 2, Site 7: 1, Site 8: 1}}
  age: {mean: 61, sd: 12, least: 22, most: 90}
  sex: {choices: {F: 42, M: 58}}
  surgery: {choices: {Cardiac: 30, General: 40, Urological: 30}}
  treated: {choices: {Y: 99, N: 1}}
  major_deviation: {choices: {Y: 4, N: 96}}
wrongly_treated: 0.01

# Both haemostats work less often than the plan expects, so the trial needs more subjects.
outcomes:
  seven-minutes: {rates: {Standard haemostat: 0.85, Powder: 0.85}, missing: 0.01}
  five-minutes: {rates: {Standard haemostat: 0.76, Powder: 0.76}, missing: 0.01, follows: seven-minutes}

adverse_events:
  - {term: Anaemia, organ_class: Blood and lymphatic system disorders, serious: 0.1, rates: {Standard haemostat: 0.14, Powder: 0.15}}
  - {term: Atrial fibrillation, organ_class: Cardiac disorders, serious: 0.3, rates: {Standard haemostat: 0.08, Powder: 0.08}}
  - {term: Nausea, organ_class: Gastrointestinal disorders, serious: 0, rates: {Standard haemostat: 0.18, Powder: 0.17}}
  - {term: Pyrexia, organ_class: General disorders, serious: 0.05, rates: {Standard haemostat: 0.07, Powder: 0.09}}
  - {term: Wound infection, organ_class: Infections and infestations, serious: 0.4, rates: {Standard haemostat: 0.04, Powder: 0.04}}
  - {term: Post procedural haemorrhage, organ_class: Procedural complications, serious: 0.7, rates: {Standard haemostat: 0.03, Powder: 0.03}}
  - {term: Deep vein thrombosis, organ_class: Vascular disorders, serious: 0.6, rates: {Standard haemostat: 0.015, Powder: 0.015}}

conduct:
  course_days: 29
  stopping:
    rates: {Standard haemostat: 0.05, Powder: 0.05}
    reasons: {Lost to follow-up: 5, Withdrew consent: 3, Adverse event: 1}
  deviations:
    rate: 0.1
    categories: {Missed assessment: 5, Eligibility: 2, Prohibited medication: 2, Informed consent: 1, Procedure not followed: 2}

# The demo's snapshots, each with how far its review has gone.
demo:
  - {subjects: 65, stage: signed}
  - {subjects: 165, stage: accepted}
later:
  - {subjects: 404}
