# Modelled on the analysis plan of the PerClot C.L.O.T. trial (NCT02359994). The data is synthetic.
title: Non-inferiority of a haemostatic powder, with blinded re-estimation
synthetic: true

arms:
  - {name: Standard haemostat, code: Standard, control: true}
  - {name: Powder}
key: {assigned: arm, actual: arm_given}

subjects: {id: subject, site: site, enrolled: randomised, last_seen: last_seen}
adverse_events:
  term: term
  organ_class: organ_class
  start: start
  serious: {column: serious, is: Y}
  population: itt

populations:
  itt: {label: Intention to treat}
  treated: {label: Treated subjects, where: {column: treated, is: Y}, arm: actual}
  per-protocol:
    label: Per protocol
    where:
      all: [{column: treated, is: Y}, {column: major_deviation, is: N}]
    arm: actual

# 308 subjects with an outcome, and 5% more for loss.
enrolment: {target: 324, start: 2023-03-01, end: 2024-09-30}

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: surgery, label: Kind of surgery, type: category}

endpoints:
  seven-minutes:
    label: Haemostasis at 7 minutes
    type: binary
    column: haemostasis_7
    better: higher
    margin: 0.10
    expected: {treatment: 0.90, control: 0.90}
    population: treated
    also_in: [itt, per-protocol]
  five-minutes:
    label: Haemostasis at 5 minutes
    type: binary
    column: haemostasis_5
    better: higher
    margin: 0.10
    population: treated

rules:
  # No interim review tests efficacy, so this is one final test at one-sided 0.025.
  primary:
    type: boundaries
    endpoint: seven-minutes
    power: 0.8
    efficacy: {method: lan-demets-obrien-fleming}
  size:
    type: blinded-reestimation
    endpoint: seven-minutes
    power: 0.8
    maximum: 510
    loss: 0.05
    decided_at: last
  low-efficacy:
    type: pooled-rate
    endpoint: seven-minutes
    limit: [0.60, 0.64]
  # The document names Lan-DeMets spending, but prints the bounds of the classical O'Brien-Fleming shape,
  # which would be {method: unified, p: 1}. This follows its words, which give the stricter bounds.
  if-stopping:
    type: boundaries
    endpoint: seven-minutes
    only_if_stopping: true
    maximum: 324
    efficacy: {method: lan-demets-obrien-fleming}

reviews:
  - {name: First re-estimation, subjects: 64, tests: [sample-size, futility, safety]}
  - {name: Second re-estimation, subjects: 162, tests: [sample-size, futility, safety]}
  - {name: Final analysis, subjects: 308}
