# Modelled on the analysis plan of the A-TREAT trial. The data is synthetic.
title: Tranexamic acid against bleeding, monitored for harm
synthetic: true

arms:
  - {name: Placebo, control: true}
  - {name: Tranexamic acid, code: TXA}

# The 30 days of follow-up run from activation, so that is the date which counts as enrolment.
subjects:
  id: subject
  where: {column: activated, is: Y}
  site: site
  enrolled: activation
  last_seen: last_seen
adverse_events:
  term: term
  organ_class: organ_class
  start: start
  serious: {column: serious, is: Y}
  population: safety

populations:
  activated: {label: Activated subjects}
  safety: {label: Safety population, where: {column: dosed, is: Y}}

enrolment: {target: 330, start: 2022-06-15, end: 2025-02-28}

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: therapy, label: Therapeutic group, type: category}
  - {column: platelets, label: Platelets (thousands per µL), type: number}

endpoints:
  bleeding:
    label: Bleeding of WHO grade 2 or worse within 30 days
    type: binary
    column: bleeding
    better: lower
    window_days: 30
    population: activated
    measure: odds-ratio
    test: score
    covariates:
      - {column: site, type: category}
      - {column: therapy, type: category}
    expected: {treatment: 0.40, control: 0.57}

rules:
  # The document's z is positive for harm. Here positive z always favours treatment, so its signs are reversed.
  primary:
    type: boundaries
    endpoint: bleeding
    alpha: 0.025
    power: 0.88
    efficacy: {method: unified, p: 1}
    harm: {method: unified, p: 1, alpha: 0.20}
    ordering: likelihood-ratio
    effect_scale: expected-rates

# No interim review tests efficacy, so the trial can stop early only for harm.
reviews:
  - {name: First interim review, subjects: 165, tests: [harm, safety]}
  - {name: Second interim review, subjects: 248, tests: [harm, safety]}
  - {name: Final analysis, subjects: 330}
