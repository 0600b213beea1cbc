# A made-up trial: does a drug lower 28-day mortality in septic shock?
title: Drug against placebo in septic shock
synthetic: true

arms:
  - {name: Placebo, control: true}
  - {name: Drug}

key:
  assigned: arm

subjects:
  id: subject
  site: site
  enrolled: randomised
  last_seen: last_seen

adverse_events:
  term: term
  organ_class: organ_class
  start: start
  serious: {column: serious, is: Y}
  related: {column: related, is: Y}
  severity: severity
  special_interest:
    Bleeding: {column: term, is: [Gastrointestinal haemorrhage, Intracranial haemorrhage]}
    Arrhythmia: {column: term, is: [Atrial fibrillation, Bradycardia]}
  population: safety

populations:
  safety:
    label: Safety population
    where: {column: dosed, is: Y}
    arm: actual

conduct:
  death_date: death_date
  cause_of_death: cause_of_death
  exposure:
    last_dose: last_dose
    days_after: 21
    doses: [{column: total_dose, label: Total dose (mg)}]
  discontinuation:
    label: Stopped treatment early
    reason: reason_for_stopping
    completed: {column: completed, is: Y}
  deviations:
    category: deviation
    major: {column: major_deviation, is: Y}
    open_categories: [Eligibility, Informed consent, Missed assessment, Prohibited medication]

enrolment:
  target: 1200
  start: 2023-02-01
  end: 2025-07-31

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: lactate, label: Lactate (mmol/L), type: number}
  - {column: infection, label: Source of infection, type: category}

endpoints:
  death:
    label: Death within 28 days
    type: binary
    column: died
    better: lower
    window_days: 28
    expected: {treatment: 0.26, control: 0.35}

rules:
  primary:
    type: boundaries
    endpoint: death
    alpha: 0.025
    power: 0.9
    efficacy: {method: lan-demets-obrien-fleming}
    futility: {method: lan-demets-obrien-fleming, binding: false}
  safety:
    type: fisher
    alpha: 0.05
    events:
      - {label: Any serious adverse event, where: {column: serious, is: Y}}
      - {label: Bleeding, where: {column: term, is: [Gastrointestinal haemorrhage, Intracranial haemorrhage]}}
      - {label: Atrial fibrillation, where: {column: term, is: Atrial fibrillation}}

reviews:
  - {name: First interim review, subjects: 300}
  - {name: Second interim review, subjects: 600}
  - {name: Third interim review, subjects: 900}
  - {name: Final analysis, subjects: 1200}

check:
  scenarios:
    half-the-benefit: {treatment: 0.305, control: 0.35}
