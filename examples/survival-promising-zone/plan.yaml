# A made-up trial, driven by events, whose size can grow if the interim result is promising.
title: Overall survival in relapsed leukaemia, with a promising zone
synthetic: true

arms:
  - {name: Standard therapy, code: Standard, control: true}
  - {name: Combination}

subjects: {id: subject, site: site, enrolled: randomised, last_seen: last_seen}
adverse_events:
  term: term
  organ_class: organ_class
  start: start
  serious: {column: serious, is: Y}

enrolment: {target: 450, start: 2021-01-04, end: 2023-06-30}

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: disease, label: State of disease, type: category}

endpoints:
  survival:
    label: Death from any cause
    type: time-to-event
    time: days
    status: died
    better: lower
    strata: disease
    expected: {hazard_ratio: 0.71}

rules:
  primary:
    type: boundaries
    endpoint: survival
    alpha: 0.025
    power: 0.9
    efficacy: {method: lan-demets-obrien-fleming}
  size:
    type: promising-zone
    boundaries: primary
    zone: [0.30, 0.90]
    target_power: 0.90
    maximum: 540
    futility_below: 0.05
    test: weighted
  safety:
    type: fisher
    events:
      - {label: Any serious adverse event, where: {column: serious, is: Y}}
      - {label: Febrile neutropenia, where: {column: term, is: Febrile neutropenia}}

reviews:
  - {name: Interim analysis, events: 180}
  - {name: Final analysis, events: 360}

check:
  scenarios:
    smaller-benefit: {hazard_ratio: 0.77}
    slight-benefit: {hazard_ratio: 0.85}
