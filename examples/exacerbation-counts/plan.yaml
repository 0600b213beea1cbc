# A made-up trial: does an antibody lower the rate of severe asthma exacerbations over a year?
title: Antibody against placebo in severe asthma
synthetic: true

arms:
  - {name: Placebo, control: true}
  - {name: Antibody}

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

conduct:
  discontinuation:
    label: Stopped treatment early
    reason: reason_for_stopping
    completed: {column: completed, is: Y}
  deviations:
    category: deviation
    major: {column: major_deviation, is: Y}
    open_categories: [Eligibility, Missed assessment, Prohibited medication]

# A row for each admission.
tables:
  admissions: {file: admissions}

enrolment:
  target: 800
  start: 2021-03-01
  end: 2024-12-31

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: eosinophils, label: Blood eosinophils, type: category}
  - {column: earlier, label: Exacerbations in the year before, type: category}

endpoints:
  exacerbations:
    label: Severe exacerbations
    type: counts
    column: exacerbations
    time: days_at_risk
    better: lower
    strata: earlier
    # One who leaves early counts for the time followed.
    window_days: 365
    expected: {rate_ratio: 0.72, control_rate: 1.2, dispersion: 0.8, follow_up: 0.93}
  admissions:
    label: Exacerbations that led to hospital
    type: recurrent-events
    table: admissions
    date: admitted
    followed_until: followed_until
    unit: weeks
    better: lower
    strata: earlier
    window_days: 365

rules:
  primary:
    type: boundaries
    endpoint: exacerbations
    efficacy: {method: lan-demets-obrien-fleming}
    futility: {method: hwang-shih-decani, gamma: -4}
  safety:
    type: fisher
    events:
      - {label: Any serious adverse event, where: {column: serious, is: Y}}
      - {label: Injection site reaction, where: {column: term, is: Injection site reaction}}

analyses:
  - {type: subgroups, endpoint: exacerbations, by: [eosinophils, sex], at: [crossing, final]}

reviews:
  - {name: First interim review, subjects: 300}
  - {name: Second interim review, subjects: 500}
  - {name: Final analysis, subjects: 800}

check:
  scenarios:
    fewer-events: {rate_ratio: 0.72, control_rate: 0.8}
