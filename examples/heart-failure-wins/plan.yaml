# A made-up trial: do patients with heart failure live longer, stay out of hospital, or feel better on a new drug?
title: A new drug against placebo in heart failure
synthetic: true

arms:
  - {name: Placebo, control: true}
  - {name: Drug}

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

conduct:
  died: {column: died, is: Y}
  discontinuation:
    label: Stopped treatment early
    reason: reason_for_stopping
    completed: {column: completed, is: Y}
  deviations:
    category: deviation
    major: {column: major_deviation, is: Y}
    open_categories: [Eligibility, Missed assessment]

enrolment:
  target: 540
  start: 2022-10-01
  end: 2024-05-31

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: onset, label: Heart failure, type: category}

endpoints:
  hierarchy:
    label: Death, admissions and symptoms
    type: win-ratio
    levels:
      - {label: Death, type: time-to-event, time: days_followed, status: died}
      - label: Admissions for heart failure
        type: counts
        column: admissions
        time: days_counted
        window_days: 180
        better: lower
      - label: Change in symptom score
        type: continuous
        column: symptom_change
        window_days: 180
        better: higher
        least_difference: 5
    strata: onset
    expected: {win_ratio: 1.45, tied_pairs: 0.12}

rules:
  primary:
    type: boundaries
    endpoint: hierarchy
    efficacy: {method: lan-demets-obrien-fleming}
    futility: {method: hwang-shih-decani, gamma: -4}
  safety:
    type: fisher
    events:
      - {label: Any serious adverse event, where: {column: serious, is: Y}}

analyses:
  - {type: subgroups, endpoint: hierarchy, by: [onset, sex], at: [crossing, final]}

reviews:
  - {name: Interim review, subjects: 340}
  - {name: Final analysis, subjects: 540}

check:
  scenarios:
    more-ties: {win_ratio: 1.45, tied_pairs: 0.25}
