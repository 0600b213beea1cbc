# A made-up trial: does removing the clot leave people less disabled 90 days after a large stroke?
title: Thrombectomy against medical care in large stroke
synthetic: true

arms:
  - {name: Medical care, control: true}
  - {name: Thrombectomy}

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
  death_date: died_on
  discontinuation:
    label: Left the trial early
    reason: reason_for_stopping
    completed: {column: completed, is: Y}
  deviations:
    category: deviation
    major: {column: major_deviation, is: Y}
    open_categories: [Eligibility, Missed assessment]

enrolment:
  target: 420
  start: 2022-01-10
  end: 2024-06-30

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: onset, label: Time from onset, type: category}

derived:
  died_90: {type: within, event: died_on, since: randomised, days: 90}

endpoints:
  rankin:
    label: Modified Rankin scale at 90 days
    type: ordinal
    column: mrs_90
    grades:
      - {code: 0, label: No symptoms}
      - {code: 1, label: No significant disability}
      - {code: 2, label: Slight disability}
      - {code: 3, label: Moderate disability}
      - {code: 4, label: Moderately severe disability}
      - {code: 5, label: Severe disability}
      - {code: 6, label: Dead}
    better: lower
    # Nobody scores the dead, so their grade comes from the record of deaths.
    death: {where: {column: died_90, is: Y}, code: 6}
    good: 2
    utilities: [1, 0.91, 0.76, 0.65, 0.33, 0, 0]
    strata: onset
    window_days: 90
    expected: {odds_ratio: 0.56, control_shares: [0.05, 0.09, 0.12, 0.17, 0.24, 0.12, 0.21]}

rules:
  primary:
    type: boundaries
    endpoint: rankin
    efficacy: {method: lan-demets-obrien-fleming}
    futility: {method: hwang-shih-decani, gamma: -4}
  safety:
    type: fisher
    events:
      - {label: Any serious adverse event, where: {column: serious, is: Y}}
      - {label: Intracranial haemorrhage, where: {column: term, is: Intracranial haemorrhage}}

analyses:
  - {type: subgroups, endpoint: rankin, by: [onset, sex], at: [crossing, final]}

reviews:
  - {name: Interim review, subjects: 200}
  - {name: Final analysis, subjects: 410}

check:
  scenarios:
    smaller-benefit: {odds_ratio: 0.7}
