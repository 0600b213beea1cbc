# A made-up trial of two doses against one placebo. Their bounds allow for the control that they share.
title: Two doses of an antibody against placebo in psoriasis
synthetic: true

arms:
  - {name: Placebo, control: true}
  - {name: Low dose}
  - {name: High dose}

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
  clear:
    label: Clear skin at week 4
    type: binary
    column: clear
    better: higher
    window_days: 28
    expected: {control: 0.2, treatment: 0.42}

rules:
  low:
    type: boundaries
    endpoint: clear
    treatment: Low dose
    efficacy: {method: lan-demets-obrien-fleming}
    futility: {method: stated, z: 0.5}
  high:
    type: boundaries
    endpoint: clear
    treatment: High dose
    efficacy: {method: lan-demets-obrien-fleming}
    futility: {method: stated, z: 0.5}

families:
  doses: {shared_control: [low, high]}

reviews:
  - {name: Interim review, subjects: 120}
  - {name: Final analysis, subjects: 300}
