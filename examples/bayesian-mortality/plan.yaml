# Modelled on the analysis plan of the trial BE1116_3006, as first designed. The data is synthetic.
title: Clotting factor concentrate in major trauma, with Bayesian monitoring
synthetic: true

arms:
  - {name: Placebo, control: true}
  - {name: Concentrate}

subjects: {id: subject, site: site, enrolled: randomised, last_seen: last_seen}
adverse_events:
  term: term
  organ_class: organ_class
  start: start
  serious: {column: serious, is: Y}
  fatal: {column: fatal, is: Y}
  population: safety

populations:
  itt: {label: Intention to treat}
  safety: {label: Safety population, where: {column: dosed, is: Y}, arm: actual}

enrolment: {target: 8000, start: 2021-03-01, end: 2025-08-31}

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: injury, label: Kind of injury, type: category}
  - {column: systolic, label: Systolic pressure (mmHg), type: number}

# A subject with no recorded death counts as alive, so a blank is no event.
endpoints:
  six-hours:
    {label: Death within 6 hours, type: binary, column: died_6h, no_event: [N, null], better: lower, population: itt}
  one-day:
    {label: Death within 24 hours, type: binary, column: died_24h, no_event: [N, null], better: lower, population: itt}
  thirty-days:
    label: Death in hospital within 30 days
    type: binary
    column: died_30d
    no_event: [N, null]
    better: lower
    window_days: 30
    population: itt
  procedure:
    label: A procedure to stop bleeding within 24 hours
    type: binary
    column: procedure_24h
    better: lower
    population: itt

rules:
  # The document leaves out its original thresholds. These are inferred from its Tables 4 to 6.
  primary:
    type: bayesian
    endpoint: six-hours
    prior:
      control_log_odds: {mean: 0, sd: 10}
      log_odds_ratio: {mean: 0, sd: 1}
    success: [0.998, 0.993, 0.981]
    futility_below: 0.08
  one-day: {type: bayesian, endpoint: one-day, success: 0.981, after: primary}
  thirty-days: {type: bayesian, endpoint: thirty-days, success: 0.981, after: one-day}
  procedure: {type: bayesian, endpoint: procedure, success: 0.981, after: thirty-days}
  # The divisor counts the board's seven reviews, not the four categories.
  # The document does not print its background rates, so these are made up.
  safety:
    type: fisher
    alpha: 0.05
    divisor: 7
    events:
      - {label: Death in hospital within 30 days, endpoint: thirty-days, background: 0.24}
      - {label: A fatal serious adverse event, where: {column: fatal, is: Y}, background: 0.05}
      - label: A thromboembolic event
        where: {column: term, is: [Deep vein thrombosis, Pulmonary embolism, Ischaemic stroke, Myocardial infarction]}
        background: 0.12
      - label: Another event of special interest
        where: {column: term, is: [Acute respiratory distress syndrome, Multiple organ failure, Acute kidney injury]}
        background: 0.18

reviews:
  - {name: First safety review, subjects: 500, tests: safety, masked: true}
  - {name: Second safety review, subjects: 1000, tests: safety, masked: true}
  - {name: First interim analysis, subjects: 2000, tests: [safety, futility]}
  - {name: Third safety review, subjects: 3000, tests: safety, masked: true}
  - {name: Second interim analysis, subjects: 4000, tests: [safety, futility, efficacy]}
  - {name: Fourth safety review, subjects: 5000, tests: safety, masked: true}
  - {name: Third interim analysis, subjects: 6000, tests: [safety, futility, efficacy]}
  - {name: Final analysis, subjects: 8000, tests: efficacy}
