# The made-up truth from which this example's synthetic data is drawn.
code: LYMPH-DEMO
seed: 12
subjects: 18

columns:
  site: {choices: {Site 1: 5, Site 2: 3}}
  age: {mean: 64, sd: 10, least: 25, most: 88}
  sex: {choices: {F: 44, M: 56}}

outcomes:
  response: {rates: {Inhibitor: 0.42}}

adverse_events:
  - {term: Neutropenia, organ_class: Blood and lymphatic system disorders, serious: 0.35, rates: {Inhibitor: 0.35}}
  - {term: Diarrhoea, organ_class: Gastrointestinal disorders, serious: 0.05, rates: {Inhibitor: 0.3}}
  - {term: Pneumonia, organ_class: Infections and infestations, serious: 0.6, rates: {Inhibitor: 0.07}}

conduct:
  course_days: 56
  stopping:
    rates: {Inhibitor: 0.12}
    reasons: {Withdrew consent: 2, Adverse event: 3}
  deviations:
    rate: 0.1
    categories: {Missed assessment: 5, Eligibility: 1}

# The demo's snapshots, each with how far its review has gone.
demo:
  - {subjects: 18, stage: released}
later:
  - {subjects: 43}
