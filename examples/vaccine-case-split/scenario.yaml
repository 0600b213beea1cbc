# The made-up truth from which this example's synthetic data is drawn.
code: VACCINE-DEMO
seed: 6
subjects: 2400

columns:
  site: {choices: {Site 1: 4, Site 2: 3, Site 3: 3, Site 4: 2}}
  age: {mean: 38, sd: 13, least: 18, most: 75}
  sex: {choices: {F: 52, M: 48}}
  setting: {choices: {Urban: 60, Rural: 40}}

# The true efficacy is 65%.
outcomes:
  fever: {yearly_rates: {Placebo: 0.16, Vaccine: 0.056}, early_rate: 0.16}

adverse_events:
  - {term: Injection site pain, organ_class: General disorders, serious: 0, rates: {Placebo: 0.03, Vaccine: 0.09}}
  - {term: Headache, organ_class: Nervous system disorders, serious: 0.01, rates: {Placebo: 0.04, Vaccine: 0.05}}
  - {term: Gastroenteritis, organ_class: Infections and infestations, serious: 0.3, rates: {Placebo: 0.012, Vaccine: 0.012}}

conduct:
  course_days: 180
  stopping:
    rates: {Placebo: 0.03, Vaccine: 0.03}
    reasons: {Withdrew consent: 3, Moved away: 2}
  deviations:
    rate: 0.03
    categories: {Missed assessment: 5, Eligibility: 1}

# The demo's snapshots, each with how far its review has gone.
demo:
  - {subjects: 2400, stage: released}
later:
  - {subjects: 3000, events: 80}
  - {subjects: 3000, events: 120}
