# A made-up trial whose board meets every six months, watches safety, and has no rule for efficacy.
title: A daily tablet against placebo in knee osteoarthritis
synthetic: true

arms:
  - {name: Placebo, control: true}
  - {name: Tablet}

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
    open_categories: [Eligibility, Missed assessment]

enrolment: {target: 300, start: 2023-01-09, end: 2024-12-20}

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}

endpoints:
  relief:
    label: Pain halved at week 12
    type: binary
    column: relief
    better: higher
    window_days: 84

rules:
  safety:
    type: fisher
    events:
      - {label: Any serious adverse event, where: {column: serious, is: Y}}
      - {label: Any gastrointestinal event, where: {column: organ_class, is: Gastrointestinal disorders}}

# The board also sees pain relief by arm, to weigh it against harm, but nothing is tested.
routine_reviews: {name: Six-monthly review, every_months: 6, tests: [safety, untested-efficacy]}

reviews:
  - {name: Final analysis, subjects: 300}
