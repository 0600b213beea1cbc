# The made-up truth from which this example's synthetic data is drawn.
code: ASTHMA-DEMO
seed: 1
subjects: 510

columns:
  site: {choices: {Site 1: 4, Site 2: 3, Site 3: 3, Site 4: 2, Site 5: 2}}
  age: {mean: 51, sd: 14, least: 18, most: 80}
  sex: {choices: {F: 62, M: 38}}
  eosinophils: {choices: {High: 55, Low: 45}}
  earlier: {choices: {Two: 60, Three or more: 40}}

outcomes:
  exacerbations: {rates: {Placebo: 1.2, Antibody: 0.87}, dispersion: 0.8, follow_up_days: 365, leaving: 0.14, missing: 0.005}
  admissions:
    {among: exacerbations, share: 0.25, rates: {Placebo: 1.2, Antibody: 0.87}, dispersion: 0.8, follow_up_days: 365, leaving: 0.14}

adverse_events:
  - {term: Nasopharyngitis, organ_class: Infections and infestations, serious: 0, rates: {Placebo: 0.2, Antibody: 0.19}}
  - {term: Pneumonia, organ_class: Infections and infestations, serious: 0.8, rates: {Placebo: 0.03, Antibody: 0.025}}
  - {term: Headache, organ_class: Nervous system disorders, serious: 0.01, rates: {Placebo: 0.09, Antibody: 0.1}}
  - {term: Injection site reaction, organ_class: General disorders, serious: 0, rates: {Placebo: 0.03, Antibody: 0.06}}
  - {term: Arthralgia, organ_class: Musculoskeletal disorders, serious: 0.02, rates: {Placebo: 0.03, Antibody: 0.04}}

conduct:
  course_days: 365
  stopping:
    rates: {Placebo: 0.15, Antibody: 0.13}
    reasons: {Withdrew consent: 4, Lost to follow-up: 3, Adverse event: 1}
  deviations:
    rate: 0.1
    categories: {Missed assessment: 5, Prohibited medication: 2, Eligibility: 1}

# The demo's snapshots, each with how far its review has gone.
demo:
  - {subjects: 510, stage: released}
later:
  - {subjects: 710}
  - {subjects: 800}
