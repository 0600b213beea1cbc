# Modelled on the analysis plan of the HEMOBLAST pivotal trial (ETC 2015-002). The data is synthetic.
title: Non-inferiority of a haemostatic device, with one interim analysis
synthetic: true

arms:
  - {name: Sponge with thrombin, code: Sponge, control: true, allocation: 1}
  - {name: Device, allocation: 2}
key: {assigned: arm, actual: arm_given}

subjects:
  id: subject
  site: site
  enrolled: enrolled
  last_seen: last_seen
  safety_only: {column: lead_in, is: Y}
adverse_events:
  term: term
  organ_class: organ_class
  start: start
  serious: {column: serious, is: Y}
  related: {column: related, is: Y}
  severity: severity
  special_interest:
    Bleeding after surgery: {column: term, is: Post procedural haemorrhage}
  population: treated

populations:
  treated: {label: Treated subjects, where: {column: treated, is: Y}, arm: actual}

conduct:
  discontinuation:
    label: Left the trial early
    reason: reason_for_stopping
    completed: {column: completed, is: Y}
  deviations:
    category: deviation
    major: {column: major_deviation, is: Y}
    open_categories: [Eligibility, Informed consent, Missed assessment, Prohibited medication]

enrolment: {target: 400, start: 2024-01-15, end: 2025-03-31}

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: surgery, label: Kind of surgery, type: category}

endpoints:
  six-minutes:
    label: Haemostasis within 6 minutes
    type: binary
    column: haemostasis_6
    # A subject who is censored before six minutes is a failure.
    event: Y
    no_event: [N, censored]
    better: higher
    margin: 0.10
    strata: surgery
    test: wald
    expected: {treatment: 0.88, control: 0.88}
    population: treated

rules:
  primary:
    type: boundaries
    endpoint: six-minutes
    alpha: 0.025
    # The futility bound is the efficacy bound's mirror image, so its error is 0.025 too.
    power: 0.975
    efficacy: {method: unified, p: 0.8}
    futility: {method: unified, p: 0.8, binding: false}
  size:
    type: blinded-reestimation
    endpoint: six-minutes
    boundaries: primary
    # The power of the design as planned is 0.800695, which the document rounds to 80.1%.
    # Rounded down, so that the planned rate of 88% gives the planned 400.
    power: 0.80069
    maximum: 460
    step: 1
    automatic: true

reviews:
  # The document asks for a mask, which 2:1 allocation defeats. The report says so, and names the arms.
  - {name: Interim analysis, subjects: 240, masked: true}
  - {name: Final analysis, subjects: 400}

open: blinded-reestimation

check:
  scenarios:
    both-85: {treatment: 0.85, control: 0.85}
    both-80: {treatment: 0.80, control: 0.80}
  stated:
    - {source: Section 8.4, figure: power-by-formula, scenario: expected, value: 80.1%}
    - source: Table 3
      columns: [review, bound, bound-z, bound-p]
      rows:
        - 1 | futility | 0.788 | 0.215
        - 1 | efficacy | 2.373 | 0.009
        - 2 | futility | 2.036 | 0.021
        - 2 | efficacy | 2.036 | 0.021
