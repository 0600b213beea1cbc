# A made-up phase 2 trial with one arm: Simon's optimal two-stage design, a toxicity bound and a pause rule.
title: An oral kinase inhibitor in relapsed lymphoma, in two stages
synthetic: true

arms:
  - {name: Inhibitor}

subjects:
  id: subject
  site: site
  enrolled: enrolled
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
    open_categories: [Eligibility, Missed assessment]

enrolment: {target: 43, start: 2023-02-06, end: 2024-11-29}

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}

endpoints:
  response:
    label: Response by week 8
    type: binary
    column: response
    better: higher
    window_days: 56

rules:
  # It stops at 3 responses or fewer in 13, and succeeds at 13 or more in 43.
  primary:
    {type: one-sample, endpoint: response, method: simon-optimal, null_rate: 0.2, expected_rate: 0.4, alpha: 0.05, power: 0.8}
  # These two are judged on every snapshot as well.
  toxicity:
    {type: toxicity, events: {label: Serious events, where: {column: serious, is: Y}}, rate: 0.2, alpha: 0.05}
  pause:
    {type: pause, events: {label: Severe events, where: {column: severity, is: Severe}}, at_least: 3, of_one: term}

reviews:
  - {name: First stage, subjects: 13}
  - {name: Final analysis, subjects: 43}
