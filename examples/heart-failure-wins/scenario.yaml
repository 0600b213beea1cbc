# The made-up truth from which this example's synthetic data is drawn.
code: HEART-DEMO
seed: 1
subjects: 340

columns:
  site: {choices: {Site 1: 4, Site 2: 3, Site 3: 3, Site 4: 2}}
  age: {mean: 69, sd: 11, least: 30, most: 92}
  sex: {choices: {F: 36, M: 64}}
  onset: {choices: {New: 35, Chronic: 65}}

outcomes:
  hierarchy:
    levels:
      - {means: {Placebo: 0.2, Drug: 0.14}}
      - {means: {Placebo: 0.6, Drug: 0.42}}
      - {means: {Placebo: 6, Drug: 10}, sd: 16, missing: 0.05}
    dispersion: 0.8
    follow_up_days: 365

adverse_events:
  - {term: Hypotension, organ_class: Vascular disorders, serious: 0.2, rates: {Placebo: 0.08, Drug: 0.11}}
  - {term: Acute kidney injury, organ_class: Renal and urinary disorders, serious: 0.6, rates: {Placebo: 0.07, Drug: 0.06}}
  - {term: Urinary tract infection, organ_class: Infections and infestations, serious: 0.1, rates: {Placebo: 0.05, Drug: 0.06}}

conduct:
  course_days: 365
  deaths: [hierarchy]
  stopping:
    rates: {Placebo: 0.12, Drug: 0.11}
    reasons: {Withdrew consent: 3, Adverse event: 2}
  deviations:
    rate: 0.08
    categories: {Missed assessment: 4, Eligibility: 1}

# The demo's snapshots, each with how far its review has gone.
demo:
  - {subjects: 340, stage: released}
later:
  - {subjects: 540}
