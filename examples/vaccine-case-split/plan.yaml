# A made-up trial: is a vaccine's efficacy against confirmed fever above 30%? It is driven by cases.
title: Vaccine against placebo in a season of epidemic fever
synthetic: true

arms:
  - {name: Placebo, control: true}
  - {name: Vaccine}

subjects: {id: subject, site: site, enrolled: randomised, last_seen: last_seen}
# Everyone has the one dose on the day of randomisation, which is day 0.
reading: {count_first_day: false}

adverse_events:
  term: term
  organ_class: organ_class
  start: start
  serious: {column: serious, is: Y}
  related: {column: related, is: Y}
  severity: severity

conduct:
  discontinuation:
    label: Stopped the visits early
    reason: reason_for_stopping
    completed: {column: completed, is: Y}
  deviations:
    category: deviation
    major: {column: major_deviation, is: Y}
    open_categories: [Eligibility, Missed assessment]

enrolment: {target: 3000, start: 2023-01-09, end: 2023-07-31}

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: setting, label: Setting, type: category}

endpoints:
  fever:
    label: Confirmed fever
    type: case-split
    time: days
    status: fever
    at_risk_after_days: 14
    superiority_margin: 0.3
    expected: {efficacy: 0.65}

rules:
  primary:
    type: bayesian
    endpoint: fever
    # Its mean is the vaccine's share of cases at an efficacy of 30%.
    prior: {share_of_cases: {treatment: 0.7, control: 1}}
    success: [0.995, 0.995, 0.985]
    futility_below: 0.05
  safety:
    type: fisher
    events:
      - {label: Any serious adverse event, where: {column: serious, is: Y}}
      - {label: Severe headache, where: {all: [{column: term, is: Headache}, {column: severity, is: Severe}]}}

analyses:
  - {type: subgroups, endpoint: fever, by: [setting, sex], at: [crossing, final]}

reviews:
  - {name: First interim review, events: 40}
  - {name: Second interim review, events: 80}
  - {name: Final analysis, events: 120}

check:
  scenarios:
    weaker: {efficacy: 0.5}
    stronger: {efficacy: 0.8}
