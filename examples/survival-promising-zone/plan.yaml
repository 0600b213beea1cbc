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
  related: {column: related, is: Y}
  severity: severity
  special_interest:
    Infection: {column: term, is: [Pneumonia, Sepsis]}

tables:
  laboratory: {}

conduct:
  death_date: death_date
  cause_of_death: cause_of_death
  exposure:
    last_dose: last_dose
    days_after: 30
    doses: [{column: total_dose, label: Total dose (mg)}]
  discontinuation:
    label: Stopped treatment early
    reason: reason_for_stopping
    completed: {column: completed, is: Y}
  deviations:
    category: deviation
    major: {column: major_deviation, is: Y}
    open_categories: [Eligibility, Informed consent, Missed assessment, Prohibited medication]
  laboratory:
    table: laboratory
    test: test
    tests: {ALT: Alanine aminotransferase, AST: Aspartate aminotransferase, BILI: Bilirubin, CREAT: Creatinine}
    value: result
    lower: lower_limit
    upper: upper_limit
    date: sampled
    liver: {alt: ALT, ast: AST, bilirubin: BILI}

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
