# The made-up truth from which this example's synthetic data is drawn.
code: STROKE-DEMO
seed: 1
subjects: 250

columns:
  site: {choices: {Site 1: 4, Site 2: 3, Site 3: 3, Site 4: 2}}
  age: {mean: 69, sd: 12, least: 18, most: 90}
  sex: {choices: {F: 46, M: 54}}
  onset: {choices: {Under 6 hours: 60, 6 to 24 hours: 40}}

outcomes:
  rankin:
    shares: [0.05, 0.09, 0.12, 0.17, 0.24, 0.12, 0.21]
    odds_ratios: {Medical care: 1, Thrombectomy: 0.58}
    missing: 0.02

adverse_events:
  - {term: Intracranial haemorrhage, organ_class: Nervous system disorders, serious: 0.7, rates: {Medical care: 0.05, Thrombectomy: 0.07}}
  - {term: Pneumonia, organ_class: Infections and infestations, serious: 0.5, rates: {Medical care: 0.15, Thrombectomy: 0.12}}
  - {term: Urinary tract infection, organ_class: Infections and infestations, serious: 0.05, rates: {Medical care: 0.12, Thrombectomy: 0.11}}

conduct:
  course_days: 90
  deaths: [rankin]
  stopping:
    rates: {Medical care: 0.03, Thrombectomy: 0.03}
    reasons: {Withdrew consent: 1, Lost to follow-up: 1}
  deviations:
    rate: 0.06
    categories: {Missed assessment: 4, Eligibility: 1}

# The demo's snapshots, each with how far its review has gone.
demo:
  - {subjects: 250, stage: released}
later:
  - {subjects: 420}
