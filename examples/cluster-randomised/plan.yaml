# A made-up trial: does a bundle of care, taught to whole surgical wards, prevent wound infections?
title: Care bundle against usual care on surgical wards
synthetic: true

arms:
  - {name: Usual care, control: true}
  - {name: Care bundle}

subjects:
  id: subject
  site: ward
  # Thirty wards are randomised. The size and the correlation give the design effect, and so the maximum information.
  cluster: {column: ward, size: 40, size_variation: 0.3, icc: 0.02}
  enrolled: admitted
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
    label: Left the trial early
    reason: reason_for_stopping
    completed: {column: completed, is: Y}
  deviations:
    category: deviation
    major: {column: major_deviation, is: Y}
    open_categories: [Eligibility, Missed assessment]

enrolment:
  target: 1230
  start: 2022-01-10
  end: 2024-12-31

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: surgery, label: Surgery, type: category}

endpoints:
  infection:
    label: Wound infection within 30 days
    type: binary
    column: infected
    better: lower
    window_days: 30
    expected: {treatment: 0.14, control: 0.24}

rules:
  primary:
    type: boundaries
    endpoint: infection
    efficacy: {method: lan-demets-obrien-fleming}
    # The wards enrol side by side, so information comes early. No look spends more alpha than was planned for it.
    spending_time: lesser
  safety:
    type: fisher
    events:
      - {label: Any serious adverse event, where: {column: serious, is: Y}}
      - {label: Skin irritation, where: {column: term, is: Skin irritation}}

analyses:
  - {type: subgroups, endpoint: infection, by: [surgery, sex], at: [crossing, final]}

reviews:
  - {name: Interim review, subjects: 600}
  - {name: Final analysis, subjects: 1200}
