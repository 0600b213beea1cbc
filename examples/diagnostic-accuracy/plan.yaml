# Modelled on the analysis plan of the PORSCHE trial (16.21.CLI): does a sensor on the neck detect impaired
# swallowing as well as X-ray video does? The design's figures are that trial's. The data is synthetic, and the
# thresholds, the dates and the size of the second review are this example's own.
title: A neck sensor against videofluoroscopy for impaired swallowing
synthetic: true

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

enrolment:
  target: 900
  start: 2022-03-01
  end: 2024-06-30

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: diagnosis, label: Diagnosis, type: category}
  - {column: setting, label: Care setting, type: category}

diagnostic:
  readings:
    series: consistency
    order: swallow
    scores: [safety_score, efficiency_score]
    grey_counts_as: missing
    subject_score: highest
  goals: {sensitivity: 0.80, specificity: 0.50}
  alpha: 0.025
  efficacy: {method: lan-demets-obrien-fleming}

  # In the order of testing. Only the thresholds for safety are chosen again at a restart.
  endpoints:
    - {name: "Unsafe swallow, thin", series: thin, first: 4, score: safety_score, threshold: 0.5, reference: unsafe}
    - {name: "Unsafe swallow, mildly thick", series: mild, first: 3, score: safety_score, threshold: 0.5, reference: unsafe}
    - {name: "Unsafe swallow, moderately thick", series: moderate, first: 3, score: safety_score, threshold: 0.5, reference: unsafe}
    - {name: "Inefficient swallow, thin", series: thin, first: 4, score: efficiency_score, threshold: 0.4, reference: inefficient, keeps_threshold: true}
    - {name: "Inefficient swallow, mildly thick", series: mild, first: 3, score: efficiency_score, threshold: 0.4, reference: inefficient, keeps_threshold: true}
    - {name: "Inefficient swallow, moderately thick", series: moderate, first: 3, score: efficiency_score, threshold: 0.4, reference: inefficient, keeps_threshold: true}
  early_stop_needs: 3

  # The first interim review.
  prevalence: {width: 0.15, every: 50}
  auc_futility_below: 0.75
  threshold_change: {optimum: youden, margin: 0.025, size: guideline}

  # The second.
  promising_zone:
    zone: [0.5, 0.9]
    target_power: 0.9
    min_increase: 50
    futility_below: 0.2
    judged_on: lower
    test: conventional
  maximum: 1300

reviews:
  - {name: First interim review, subjects: 200, tests: [efficacy, futility, safety]}
  - {name: Second interim review, subjects: 525, tests: [efficacy, futility, sample-size, safety]}
  - {name: Final analysis, subjects: 900}
