# An amendment of plan.yaml after the interim review: the low dose is dropped, and a tablet takes its place.
# `interlock example multi-arm DIR --subjects 300 --amended` writes data to go with it.
title: Two doses of an antibody against placebo in psoriasis
synthetic: true

arms:
  - {name: Placebo, control: true}
  - {name: Low dose}
  - {name: High dose}
  - {name: Tablet}

arm_changes:
  Low dose: {closed: 2024-02-14, dropped: true, size: 46}
  Tablet: {joined: 2024-02-15, size: 54}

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
  # It is compared only with those who get placebo from the day that it joins.
  tablet:
    type: boundaries
    endpoint: clear
    treatment: Tablet
    efficacy: {method: final-only}
    looks: {Final analysis: 108}

# Rules that have shared alpha stay in one family. A dropped arm passes none on, so it keeps very little.
families:
  doses: {holm: {low: 0.02, high: 0.49, tablet: 0.49}}

reviews:
  - {name: Interim review, subjects: 120}
  - {name: Final analysis, subjects: 300}
