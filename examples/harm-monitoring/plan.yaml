# Modelled on the analysis plan of the A-TREAT trial. The data is synthetic.
title: An antifibrinolytic drug against bleeding, monitored for harm
synthetic: true

arms:
  - {name: Placebo, control: true}
  - {name: Antifibrinolytic}

# The 30 days of follow-up run from activation, so that is the date which counts as enrolment.
subjects:
  id: subject
  where: {column: activated, is: Y}
  site: site
  enrolled: activation
  last_seen: last_seen
adverse_events:
  term: term
  organ_class: organ_class
  start: start
  serious: {column: serious, is: Y}
  related: {column: related, is: Y}
  severity: severity
  special_interest:
    Thrombosis: {column: term, is: [Venous thrombosis, Catheter occlusion, Venoocclusive liver disease]}
  population: safety

populations:
  activated: {label: Activated subjects}
  safety: {label: Safety population, where: {column: dosed, is: Y}}

tables:
  laboratory: {}

conduct:
  exposure:
    last_dose: last_dose
    days_after: 14
    doses: [{column: total_dose, label: Total dose (g)}]
  discontinuation:
    label: Stopped treatment early
    reason: reason_for_stopping
    completed: {column: completed, is: Y}
  deviations:
    category: deviation
    major: {column: major_deviation, is: Y}
    open_categories: [Eligibility, Informed consent, Missed assessment, Prohibited medication]
  laboratory:
    table: laboratory
    test: test
    tests: {ALT: Alanine aminotransferase, AST: Aspartate aminotransferase, BILI: Bilirubin, CREAT: Creatinine}
    value: result
    lower: lower_limit
    upper: upper_limit
    date: sampled
    liver: {alt: ALT, ast: AST, bilirubin: BILI}

enrolment: {target: 330, start: 2022-06-15, end: 2025-02-28}

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: therapy, label: Therapeutic group, type: category}
  - {column: platelets, label: Platelets (thousands per µL), type: number}

endpoints:
  bleeding:
    label: Bleeding of WHO grade 2 or worse within 30 days
    type: binary
    column: bleeding
    better: lower
    window_days: 30
    population: activated
    measure: odds-ratio
    test: score
    covariates:
      - {column: site, type: category}
      - {column: therapy, type: category}
    expected: {treatment: 0.40, control: 0.57}

rules:
  # The document's z is positive for harm. Here positive z always favours treatment, so its signs are reversed.
  primary:
    type: boundaries
    endpoint: bleeding
    alpha: 0.025
    power: 0.88
    efficacy: {method: unified, p: 1}
    harm: {method: unified, p: 1, alpha: 0.20}
    ordering: likelihood-ratio
    effect_scale: expected-rates

# No interim review tests efficacy, so the trial can stop early only for harm.
reviews:
  - {name: First interim review, subjects: 165, tests: [harm, safety]}
  - {name: Second interim review, subjects: 248, tests: [harm, safety]}
  - {name: Final analysis, subjects: 330}

check:
  scenarios:
    quarter-less: {treatment: 0.4275, control: 0.57}
    harmful: {treatment: 0.65, control: 0.57}
  stated:
    - source: Section 9.7.2
      columns: [scenario, power-by-formula]
      rows:
        - expected     | 88%
        - quarter-less | 74.8%
    - source: the table of stopping boundaries
      bound: harm
      columns: [review, {figure: bound-z, reversed: true}, bound-p]
      rows:
        - 1 | 1.440 | .075
        - 2 | 1.175 | .120
        - 3 | 1.019 | .154
    - source: the table of stopping boundaries
      bound: harm
      level: 0.95
      # The document's software and exact quadrature can differ by one in the third decimal.
      tolerance: 0.001
      columns: [review, bound-effect, adjusted-mean, interval-lower, interval-upper, adjusted-p]
      rows:
        - 1 | 0.111 | 0.095 | -.004 | .181 | 0.123
        - 2 | 0.074 | 0.059 | -.018 | .132 | 0.178
        - 3 | 0.055 | 0.043 | -.022 | .115 | 0.200
