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
  end: end
  serious: {column: serious, is: Y}
  related: {column: related, is: Y}
  severity: severity
  special_interest:
    Aspiration: {column: term, is: Pneumonia aspiration}
  population: safety

# Whether a video could be read is open. What it showed is not.
populations:
  safety: {label: Safety set, where: {column: swallowed, is: Y}}
  full: {label: Full analysis set, where: {column: thin_read, is: Y}}
  per-protocol: {label: Per protocol, where: {column: per_protocol, is: Y}, open: false}

# The laboratory sends its labels only when the board asks for them.
board: {key_on_request: true}

derived:
  days: {type: duration, in: adverse_events, start: start, end: end}
  per_protocol:
    type: cases
    cases: [{where: {all: [{column: thin_read, is: Y}, {column: major_deviation, is: N}]}, value: Y}, {value: N}]

conduct:
  screening:
    subject: candidate
    date: screened
    consented: {column: consented, is: Y}
    reason: not_enrolled
    reasons: {DECLINED: Declined, INELIGIBLE: Ineligible, CANCELLED: The video was cancelled}
    open: true
  discontinuation:
    label: Left the trial early
    reason: reason_for_stopping
    completed: {column: completed, is: Y}
  deviations:
    category: deviation
    major: {column: major_deviation, is: Y}
    open_categories: [Eligibility, Informed consent, Missed assessment, Prohibited medication]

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

  # At every review, in the open report.
  monitoring:
    by: [site, diagnosis]
    shares:
      - {name: "Unsafe swallow, thin", expected: [0.30, 0.40]}
      - {name: "Unsafe swallow, mildly thick", expected: [0.30, 0.40]}
      - {name: "Unsafe swallow, moderately thick", expected: [0.30, 0.40]}
      - {name: "Inefficient swallow, thin", expected: [0.30, 0.40]}
      - {name: "Inefficient swallow, mildly thick", expected: [0.30, 0.40]}
      - {name: "Inefficient swallow, moderately thick", expected: [0.30, 0.40]}
      - {name: Unreadable videos}

  # The first interim review.
  prevalence: {width: 0.15, every: 50}
  auc_futility_below: 0.75
  # The board may keep the thresholds against the guideline, and the document then allows a test at this review.
  threshold_change: {optimum: youden, margin: 0.025, size: guideline, tests_efficacy: true}

  # The second.
  promising_zone:
    zone: [0.5, 0.9]
    target_power: 0.9
    min_increase: 50
    futility_below: 0.2
    judged_on: lower
    test: conventional
  maximum: 1300

analyses:
  - {type: accuracy, title: Accuracy by diagnosis, by: diagnosis}
  - {type: accuracy, title: Pooling across sites, endpoint: "Unsafe swallow, thin", by: site, alpha: 0.15}
  - {type: accuracy, title: Accuracy per protocol, population: per-protocol}
  - {type: missing-readings}
  - {type: prevalence, title: Prevalence by swallow, by: diagnosis}
  - {type: prevalence, title: Prevalence by swallow and site, by: site}
  - {type: prevalence, title: The video's result and nutrition, endpoint: "Unsafe swallow, thin", by: {column: nutrition, label: Nutrition afterwards}}
  - type: exclusions
    at: final
    population: full
    reasons: {Did not start: {column: swallowed, is: N}, No thin swallow could be read: {column: thin_read, is: N}}
  - type: description
    title: Disposition by diagnosis
    by: diagnosis
    columns:
      - {column: swallowed, label: In the safety set, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: thin_read, label: In the full analysis set, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: per_protocol, label: In the per-protocol set, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: completed, label: Completed, type: category, levels: {Y: "Yes", N: "No"}}
  - {type: counts, title: Leaving early by diagnosis, where: {column: reason_for_stopping, is_not: null}, terms: reason_for_stopping, by: diagnosis}
  - {type: counts, title: Deviations by diagnosis, where: {column: deviation, is_not: null}, terms: deviation, by: diagnosis}
  - {type: description, title: Baseline by group, population: full, columns: [age, sex, setting], by: [diagnosis, site]}
  - type: description
    title: Inpatients
    population: full
    where: {column: setting, is_not: Outpatient}
    by: diagnosis
    columns:
      - {column: admitted_for, label: Primary diagnosis at admission, type: category}
      - {column: also_has, label: Secondary diagnosis, type: category}
      - {column: ventilated, label: Invasive ventilation, type: category, levels: {Y: "Yes", N: "No"}}
  - type: description
    title: Outpatients
    population: full
    where: {column: setting, is: Outpatient}
    by: diagnosis
    columns:
      - {column: referred_for, label: Reason for referral, type: category}
      - {column: also_has, label: Earlier diagnosis, type: category}
  - type: description
    title: Severity of stroke
    population: full
    where: {column: diagnosis, is: Stroke}
    columns: {column: nihss, label: NIH Stroke Scale, type: number}
  - type: description
    title: Usual care
    population: full
    columns:
      - {column: usual_screen, label: The site's own screening, type: category}
      - {column: screen_hours, label: Hours from it to the video, type: number}
      - {column: assessment, label: The speech pathologist's assessment, type: category}
      - {column: assessment_hours, label: Hours from that to the video, type: number}
  - {type: counts, title: Adverse events by diagnosis, table: adverse_events, terms: [organ_class, term], by: diagnosis}
  - {type: counts, title: Events related to the procedure, table: adverse_events, where: {column: related, is: Y}, terms: [organ_class, term]}
  - type: counts
    title: Adverse events by worst severity
    table: adverse_events
    terms: [organ_class, term, {column: severity, type: category, levels: {Mild: Mild, Moderate: Moderate, Severe: Severe}}]
    worst_only: true
  - {type: description, title: How long adverse events lasted, table: adverse_events, columns: days, per: term}
  - {type: listing, title: Every adverse event, table: adverse_events, columns: [organ_class, term, start, end, severity, serious, related]}

reviews:
  - {name: First interim review, subjects: 200, tests: [efficacy, futility, safety]}
  - {name: Second interim review, subjects: 525, tests: [efficacy, futility, sample-size, safety]}
  - {name: Final analysis, subjects: 900}

check:
  # Se is the true sensitivity and Sp the true specificity, at the plan's threshold.
  scenarios:
    "As designed": {prevalence: 0.35, sensitivity: 0.86, specificity: 0.60}
    "Prevalence 35%, Se 80%, Sp 50%": {prevalence: 0.35, sensitivity: 0.80, specificity: 0.50}
    "Prevalence 50%, Se 80%, Sp 50%": {prevalence: 0.50, sensitivity: 0.80, specificity: 0.50}
    "Prevalence 65%, Se 80%, Sp 50%": {prevalence: 0.65, sensitivity: 0.80, specificity: 0.50}
    "Prevalence 35%, Se 85%, Sp 50%": {prevalence: 0.35, sensitivity: 0.85, specificity: 0.50}
    "Prevalence 50%, Se 85%, Sp 50%": {prevalence: 0.50, sensitivity: 0.85, specificity: 0.50}
    "Prevalence 65%, Se 85%, Sp 50%": {prevalence: 0.65, sensitivity: 0.85, specificity: 0.50}
    "Prevalence 35%, Se 90%, Sp 49%": {prevalence: 0.35, sensitivity: 0.90, specificity: 0.49}
    "Prevalence 50%, Se 90%, Sp 49%": {prevalence: 0.50, sensitivity: 0.90, specificity: 0.49}
    "Prevalence 65%, Se 90%, Sp 49%": {prevalence: 0.65, sensitivity: 0.90, specificity: 0.49}
    "Prevalence 35%, Se 80%, Sp 55%": {prevalence: 0.35, sensitivity: 0.80, specificity: 0.55}
    "Prevalence 50%, Se 80%, Sp 55%": {prevalence: 0.50, sensitivity: 0.80, specificity: 0.55}
    "Prevalence 65%, Se 80%, Sp 55%": {prevalence: 0.65, sensitivity: 0.80, specificity: 0.55}
    "Prevalence 35%, Se 79%, Sp 60%": {prevalence: 0.35, sensitivity: 0.79, specificity: 0.60}
    "Prevalence 50%, Se 79%, Sp 60%": {prevalence: 0.50, sensitivity: 0.79, specificity: 0.60}
    "Prevalence 65%, Se 79%, Sp 60%": {prevalence: 0.65, sensitivity: 0.79, specificity: 0.60}
    "Prevalence 35%, Se 90%, Sp 60%": {prevalence: 0.35, sensitivity: 0.90, specificity: 0.60}
    "Prevalence 45%, Se 90%, Sp 60%": {prevalence: 0.45, sensitivity: 0.90, specificity: 0.60}
    "Prevalence 55%, Se 90%, Sp 60%": {prevalence: 0.55, sensitivity: 0.90, specificity: 0.60}
    "Prevalence 65%, Se 90%, Sp 60%": {prevalence: 0.65, sensitivity: 0.90, specificity: 0.60}
    "Prevalence 35%, Se 85%, Sp 65%": {prevalence: 0.35, sensitivity: 0.85, specificity: 0.65}
    "Prevalence 45%, Se 85%, Sp 65%": {prevalence: 0.45, sensitivity: 0.85, specificity: 0.65}
    "Prevalence 55%, Se 85%, Sp 65%": {prevalence: 0.55, sensitivity: 0.85, specificity: 0.65}
    "Prevalence 65%, Se 85%, Sp 65%": {prevalence: 0.65, sensitivity: 0.85, specificity: 0.65}
    "Prevalence 35%, Se 92%, Sp 55%": {prevalence: 0.35, sensitivity: 0.92, specificity: 0.55}
    "Prevalence 45%, Se 92%, Sp 55%": {prevalence: 0.45, sensitivity: 0.92, specificity: 0.55}
    "Prevalence 55%, Se 92%, Sp 55%": {prevalence: 0.55, sensitivity: 0.92, specificity: 0.55}
    "Prevalence 65%, Se 92%, Sp 55%": {prevalence: 0.65, sensitivity: 0.92, specificity: 0.55}
    "Prevalence 35%, Se 92%, Sp 58%": {prevalence: 0.35, sensitivity: 0.92, specificity: 0.58}
    "Prevalence 45%, Se 92%, Sp 58%": {prevalence: 0.45, sensitivity: 0.92, specificity: 0.58}
    "Prevalence 55%, Se 92%, Sp 58%": {prevalence: 0.55, sensitivity: 0.92, specificity: 0.58}
    "Prevalence 65%, Se 92%, Sp 58%": {prevalence: 0.65, sensitivity: 0.92, specificity: 0.58}
  stated:
    - {source: Section 3.2, figure: required-size, scenario: As designed, power: 0.9, value: "<800"}
    - {source: Section 3.4, figure: prevalence-size, prevalence: 0.2, value: 110}
    # The document gives this one as a round figure.
    - {source: Section 3.4, figure: prevalence-size, prevalence: 0.5, value: 170, tolerance: 5}
    - {source: Section 5.1, figure: type-one-error, value: "<2.5%"}
    # The document does not give the score model behind its two tables, so they cannot be matched cell by cell.
    - source: Table 5-1
      runs: 10000
      columns: [scenario, restart-chance, futility-chance, power, expected-size]
      rows:
        - Prevalence 35%, Se 80%, Sp 50% | 0.05 | 0.93 | 0.0004 | 882
        - Prevalence 50%, Se 80%, Sp 50% | 0.05 | 0.94 | 0.0001 | 882
        - Prevalence 65%, Se 80%, Sp 50% | 0.07 | 0.92 | 0.0000 | 884
        - Prevalence 35%, Se 85%, Sp 50% | 0.19 | 0.77 | 0.0094 | 904
        - Prevalence 50%, Se 85%, Sp 50% | 0.18 | 0.78 | 0.0106 | 904
        - Prevalence 65%, Se 85%, Sp 50% | 0.21 | 0.75 | 0.0137 | 909
        - Prevalence 35%, Se 90%, Sp 49% | 0.40 | 0.57 | 0.0150 | 930
        - Prevalence 50%, Se 90%, Sp 49% | 0.39 | 0.58 | 0.0160 | 929
        - Prevalence 65%, Se 90%, Sp 49% | 0.40 | 0.57 | 0.0144 | 931
        - Prevalence 35%, Se 80%, Sp 55% | 0.16 | 0.78 | 0.0088 | 900
        - Prevalence 50%, Se 80%, Sp 55% | 0.16 | 0.80 | 0.0067 | 899
        - Prevalence 65%, Se 80%, Sp 55% | 0.19 | 0.77 | 0.0046 | 902
        - Prevalence 35%, Se 79%, Sp 60% | 0.33 | 0.63 | 0.0062 | 916
        - Prevalence 50%, Se 79%, Sp 60% | 0.35 | 0.61 | 0.0052 | 919
        - Prevalence 65%, Se 79%, Sp 60% | 0.35 | 0.62 | 0.0037 | 918
    - source: Table 5-2
      runs: 10000
      columns: [scenario, restart-chance, power, power-all, expected-size]
      rows:
        - Prevalence 35%, Se 90%, Sp 60% | 0.34 | 0.995 | 0.894 | 969
        - Prevalence 45%, Se 90%, Sp 60% | 0.33 | 0.993 | 0.903 | 946
        - Prevalence 55%, Se 90%, Sp 60% | 0.33 | 0.979 | 0.901 | 989
        - Prevalence 65%, Se 90%, Sp 60% | 0.36 | 0.947 | 0.829 | 1044
        - Prevalence 35%, Se 85%, Sp 65% | 0.74 | 0.625 | 0.258 | 1091
        - Prevalence 45%, Se 85%, Sp 65% | 0.65 | 0.741 | 0.406 | 1100
        - Prevalence 55%, Se 85%, Sp 65% | 0.57 | 0.829 | 0.538 | 1105
        - Prevalence 65%, Se 85%, Sp 65% | 0.48 | 0.881 | 0.614 | 1103
        - Prevalence 35%, Se 92%, Sp 55% | 0.56 | 0.705 | 0.342 | 1082
        - Prevalence 45%, Se 92%, Sp 55% | 0.62 | 0.647 | 0.275 | 1079
        - Prevalence 55%, Se 92%, Sp 55% | 0.64 | 0.580 | 0.192 | 1070
        - Prevalence 65%, Se 92%, Sp 55% | 0.63 | 0.481 | 0.098 | 1054
        - Prevalence 35%, Se 92%, Sp 58% | 0.41 | 0.969 | 0.828 | 1026
        - Prevalence 45%, Se 92%, Sp 58% | 0.46 | 0.941 | 0.803 | 1050
        - Prevalence 55%, Se 92%, Sp 58% | 0.50 | 0.908 | 0.734 | 1080
        - Prevalence 65%, Se 92%, Sp 58% | 0.54 | 0.836 | 0.580 | 1089
