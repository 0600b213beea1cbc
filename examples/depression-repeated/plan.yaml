# A made-up trial: does a new drug lower a depression score over eight weeks?
title: A new antidepressant against placebo in major depression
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
  discontinuation:
    label: Stopped treatment early
    reason: reason_for_stopping
    completed: {column: completed, is: Y}
  deviations:
    category: deviation
    major: {column: major_deviation, is: Y}
    open_categories: [Eligibility, Missed assessment, Prohibited medication]

# A row for each subject and visit.
tables:
  scores: {file: scores}

enrolment:
  target: 310
  start: 2023-02-01
  end: 2023-12-15

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: episode, label: Episode, type: category}
  - {column: madrs_baseline, label: MADRS total score, type: number}

endpoints:
  depression:
    label: Depression score (MADRS)
    type: repeated-measures
    table: scores
    column: madrs
    visit: visit
    date: date
    # The last visit decides. One who has only the earlier ones still adds to what is known of it.
    visits:
      - {name: Week 1, day: 7}
      - {name: Week 2, day: 14}
      - {name: Week 4, day: 28}
      - {name: Week 6, day: 42}
      - {name: Week 8, day: 56}
    subject_baseline: madrs_baseline
    subtract_baseline: true
    unit: points
    better: lower
    strata: episode
    expected: {difference: -3.7, sd: 9, dropout: 0.15, correlation: 0.6}

rules:
  primary:
    type: boundaries
    endpoint: depression
    efficacy: {method: lan-demets-obrien-fleming}
    futility: {method: hwang-shih-decani, gamma: -4}
  safety:
    type: fisher
    events:
      - {label: Any serious adverse event, where: {column: serious, is: Y}}
      - {label: Suicidal ideation, where: {column: term, is: Suicidal ideation}}

analyses:
  - {type: subgroups, endpoint: depression, by: [episode, sex], at: [crossing, final]}

reviews:
  - {name: Interim review, subjects: 150}
  - {name: Final analysis, subjects: 300}

check:
  scenarios:
    more-dropout: {difference: -3.7, dropout: 0.3}
