# The made-up truth from which this example's synthetic data is drawn. The tablet joins only under amendment.yaml.
code: SKIN-DEMO
seed: 9
subjects: 132

columns:
  site: {choices: {Site 1: 4, Site 2: 3, Site 3: 3}}
  age: {mean: 46, sd: 13, least: 18, most: 80}
  sex: {choices: {F: 38, M: 62}}

outcomes:
  clear: {rates: {Placebo: 0.2, Low dose: 0.22, High dose: 0.43, Tablet: 0.4}, missing: 0.01}

adverse_events:
  - term: Upper respiratory infection
    organ_class: Infections and infestations
    serious: 0.03
    rates: {Placebo: 0.1, Low dose: 0.12, High dose: 0.16, Tablet: 0.12}
  - term: Headache
    organ_class: Nervous system disorders
    serious: 0.01
    rates: {Placebo: 0.08, Low dose: 0.08, High dose: 0.08, Tablet: 0.12}

conduct:
  course_days: 28
  stopping:
    rates: {Placebo: 0.08, Low dose: 0.06, High dose: 0.05, Tablet: 0.07}
    reasons: {Withdrew consent: 3, Lost to follow-up: 2, Adverse event: 1}
  deviations:
    rate: 0.08
    categories: {Missed assessment: 5, Eligibility: 1}

# The demo's snapshots, each with how far its review has gone.
demo:
  - {subjects: 132, stage: released}
later:
  - {subjects: 300}
