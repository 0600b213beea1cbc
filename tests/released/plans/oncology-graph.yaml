# A made-up trial with three hypotheses, which share one alpha and pass it on when one of them is rejected.
title: Survival, progression and response in advanced lung cancer
synthetic: true

arms:
  - {name: Chemotherapy, control: true}
  - {name: Combination}

subjects: {id: subject, site: site, enrolled: randomised, last_seen: last_seen}
adverse_events:
  term: term
  organ_class: organ_class
  start: start
  serious: {column: serious, is: Y}
  related: {column: related, is: Y}
  severity: severity
  special_interest:
    Immune-mediated: {column: term, is: [Pneumonitis, Colitis]}

conduct:
  death_date: death_date
  cause_of_death: cause_of_death
  discontinuation:
    label: Stopped treatment early
    reason: reason_for_stopping
    completed: {column: completed, is: Y}
  deviations:
    category: deviation
    major: {column: major_deviation, is: Y}
    open_categories: [Eligibility, Informed consent, Missed assessment, Prohibited medication]

enrolment: {target: 600, start: 2021-03-01, end: 2023-02-28}

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: histology, label: Histology, type: category}

endpoints:
  survival:
    label: Death from any cause
    type: time-to-event
    time: days
    status: died
    better: lower
    strata: histology
    expected: {hazard_ratio: 0.72}
  progression:
    label: Progression or death
    type: time-to-event
    time: progression_days
    status: progressed
    better: lower
    strata: histology
    expected: {hazard_ratio: 0.68}
  response:
    label: Response by week 18
    type: binary
    column: responded
    event: Y
    no_event: N
    better: higher
    window_days: 126
    expected: {treatment: 0.46, control: 0.30}

rules:
  # The reviews are timed by deaths, which are the events of the first rule.
  overall-survival:
    type: boundaries
    endpoint: survival
    efficacy: {method: lan-demets-obrien-fleming}
    # A review that comes late spends no more than was planned for it.
    spending_time: lesser
  progression-free-survival:
    type: boundaries
    endpoint: progression
    efficacy: {method: hwang-shih-decani, gamma: -4}
    looks: {First interim analysis: 320, Second interim analysis: 470}
    spending_time: planned
  response:
    type: boundaries
    endpoint: response
    efficacy: {method: lan-demets-pocock}
    looks: {First interim analysis: 440, Second interim analysis: 600}
    spending_time: [0.6, 1]
  safety:
    type: fisher
    events:
      - {label: Any serious adverse event, where: {column: serious, is: Y}}
      - {label: Pneumonitis, where: {column: term, is: Pneumonitis}}

families:
  efficacy:
    alpha: 0.025
    weights: {overall-survival: 0.5, progression-free-survival: 0.3, response: 0.2}
    transitions:
      response: {progression-free-survival: 1}
      progression-free-survival: {overall-survival: 1}
      overall-survival: {progression-free-survival: 0.5, response: 0.5}

reviews:
  - {name: First interim analysis, events: 200}
  - {name: Second interim analysis, events: 310}
  - {name: Final analysis, events: 420}

check:
  scenarios:
    smaller-benefit: {hazard_ratio: 0.8}
