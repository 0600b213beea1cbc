# The made-up truth from which this example's synthetic data is drawn.
code: MOOD-DEMO
seed: 3
subjects: 205

columns:
  site: {choices: {Site 1: 4, Site 2: 3, Site 3: 3, Site 4: 2}}
  age: {mean: 43, sd: 13, least: 18, most: 75}
  sex: {choices: {F: 66, M: 34}}
  episode: {choices: {First: 35, Recurrent: 65}}

outcomes:
  depression:
    means:
      Placebo: [32, 29, 26.5, 23.5, 21.8, 20.7]
      Drug: [32, 28.5, 25, 21, 18.5, 17]
    sd: [4, 6, 7, 8, 9, 9.5]
    correlation: 0.78
    least: 0
    leaving: 0.16
    missing: 0.02

adverse_events:
  - {term: Nausea, organ_class: Gastrointestinal disorders, serious: 0, rates: {Placebo: 0.08, Drug: 0.19}}
  - {term: Headache, organ_class: Nervous system disorders, serious: 0.01, rates: {Placebo: 0.12, Drug: 0.13}}
  - {term: Insomnia, organ_class: Psychiatric disorders, serious: 0, rates: {Placebo: 0.05, Drug: 0.08}}
  - {term: Suicidal ideation, organ_class: Psychiatric disorders, serious: 0.5, rates: {Placebo: 0.03, Drug: 0.03}}

conduct:
  course_days: 56
  stopping:
    rates: {Placebo: 0.16, Drug: 0.16}
    reasons: {Withdrew consent: 4, Lost to follow-up: 3, Adverse event: 2}
  deviations:
    rate: 0.1
    categories: {Missed assessment: 5, Prohibited medication: 2, Eligibility: 1}

# The demo's snapshots, each with how far its review has gone.
demo:
  - {subjects: 205, stage: released}
later:
  - {subjects: 310}
