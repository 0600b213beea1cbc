# Modelled on the analysis plan of the PerClot C.L.O.T. trial (NCT02359994). The data is synthetic.
title: Non-inferiority of a haemostatic powder, with blinded re-estimation
synthetic: true

arms:
  - {name: Standard haemostat, code: Standard, control: true}
  - {name: Powder}
key: {assigned: arm, actual: arm_given}

subjects: {id: subject, site: site, enrolled: randomised, last_seen: last_seen}
adverse_events:
  term: term
  organ_class: organ_class
  start: start
  serious: {column: serious, is: Y}
  related: {column: related, is: Y}
  severity: severity
  special_interest:
    Bleeding after surgery: {column: term, is: Post procedural haemorrhage}
  population: itt

populations:
  itt: {label: Intention to treat}
  treated: {label: Treated subjects, where: {column: treated, is: Y}, arm: actual}
  per-protocol:
    label: Per protocol
    open: false  # Its size would count the deviations that are closed.
    where:
      all: [{column: treated, is: Y}, {column: major_deviation, is: N}]
    arm: actual

conduct:
  screening:
    subject: candidate
    date: screened
    consented: {column: consented, is: Y}
    reason: not_enrolled
    reasons: {DECLINED: Declined, BEFORE: Ineligible before surgery, DURING: Ineligible during surgery}
    open: true
  discontinuation:
    label: Left the trial early
    reason: reason_for_stopping
    completed: {column: completed, is: Y}
  deviations:
    category: deviation
    major: {column: major_deviation, is: Y}
    open_categories: [Eligibility, Informed consent, Missed assessment, Prohibited medication]

# 308 subjects with an outcome, and 5% more for loss.
enrolment: {target: 324, start: 2023-03-01, end: 2024-09-30}

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: surgery, label: Kind of surgery, type: category}

derived:
  panel_7: {type: majority, readers: [reader_1_7, reader_2_7, reader_3_7], missing: Not evaluable}
  panel_5: {type: majority, readers: [reader_1_5, reader_2_5, reader_3_5], missing: Not evaluable}
  kept_7:
    type: cases
    cases: [{where: {column: bled_again, is: Y}, value: N}, {column: haemostasis_7}]
  kept_5:
    type: cases
    cases: [{where: {any: [{column: bled_again, is: Y}, {column: haemostasis_7, is: N}]}, value: N}, {column: haemostasis_5}]
  # Whoever fails at 7 minutes, or bleeds again, is treated by other means.
  other_means:
    type: cases
    cases: [{where: {column: kept_7, is: N}, value: Y}, {where: {column: kept_7, is: Y}, value: N}]

endpoints:
  seven-minutes:
    label: Haemostasis at 7 minutes
    type: binary
    column: haemostasis_7
    better: higher
    margin: 0.10
    expected: {treatment: 0.90, control: 0.90}
    population: treated
    also_in: [itt, per-protocol]
  five-minutes:
    label: Haemostasis at 5 minutes
    type: binary
    column: haemostasis_5
    better: higher
    margin: 0.10
    population: treated

supporting_endpoints:
  panel-7: {label: By the panel's majority, type: binary, column: panel_7, better: higher, margin: 0.10, population: treated}
  panel-5: {label: By the panel's majority, type: binary, column: panel_5, better: higher, margin: 0.10, population: treated}
  kept-7: {label: With re-bleeding as failure, type: binary, column: kept_7, better: higher, margin: 0.10, population: treated}
  kept-5: {label: With re-bleeding as failure, type: binary, column: kept_5, better: higher, margin: 0.10, population: treated}
  serious: {label: A serious adverse event, type: adverse-event, where: {column: serious, is: Y}}
  related: {label: A device-related adverse event, type: adverse-event, where: {column: related, is: Y}}
  serious-related:
    label: A serious device-related adverse event
    type: adverse-event
    where: {all: [{column: serious, is: Y}, {column: related, is: Y}]}
  unanticipated:
    label: An unanticipated adverse device effect
    type: adverse-event
    where:
      all:
        - {column: serious, is: Y}
        - {column: related, is: Y}
        - {column: term, is_not: [Deep vein thrombosis, Post procedural haemorrhage, Pyrexia, Wound infection]}

rules:
  # No interim review tests efficacy, so this is one final test at one-sided 0.025.
  primary:
    type: boundaries
    endpoint: seven-minutes
    power: 0.8
    efficacy: {method: lan-demets-obrien-fleming}
  size:
    type: blinded-reestimation
    endpoint: seven-minutes
    power: 0.8
    maximum: 510
    loss: 0.05
    decided_at: last
  low-efficacy:
    type: pooled-rate
    endpoint: seven-minutes
    limit: [0.60, 0.64]
  # The document names Lan-DeMets spending, but prints the bounds of the classical O'Brien-Fleming shape,
  # which would be {method: unified, p: 1}. This follows its words, which give the stricter bounds.
  if-stopping:
    type: boundaries
    endpoint: seven-minutes
    only_if_stopping: true
    maximum: 324
    efficacy: {method: lan-demets-obrien-fleming}

analyses:
  - {type: comparison, title: Other populations, endpoint: [seven-minutes, five-minutes], population: [itt, per-protocol]}
  - {type: comparison, title: Re-bleeding after 7 minutes, endpoint: kept-7, checks: seven-minutes, population: [treated, itt, per-protocol]}
  - {type: comparison, title: Re-bleeding after 5 minutes, endpoint: kept-5, checks: five-minutes, population: [treated, itt, per-protocol]}
  # Only some versions of the protocol required a video.
  - type: comparison
    title: The video panel at 7 minutes
    endpoint: panel-7
    checks: seven-minutes
    population: [treated, itt, per-protocol]
    where: {column: on_video, is: Y}
  - type: comparison
    title: The video panel at 5 minutes
    endpoint: panel-5
    checks: five-minutes
    population: [treated, itt, per-protocol]
    where: {column: on_video, is: Y}
  - {type: best-worst-case, endpoint: seven-minutes}
  - {type: best-worst-case, title: Best and worst case in everyone randomised, endpoint: seven-minutes, population: itt}
  - {type: best-worst-case, title: Best and worst case per protocol, endpoint: seven-minutes, population: per-protocol}
  - type: subgroups
    endpoint: [seven-minutes, five-minutes]
    by: [sex, race, {column: bleeding_score, label: Bleeding severity score}]
  - {type: poolability, endpoint: seven-minutes}
  - {type: poolability, endpoint: seven-minutes, by: surgery}
  - type: screening
    endpoint: seven-minutes
    candidates:
      - age
      - sex
      - surgery
      - {column: ethnicity, label: Ethnicity, type: category}
      - {column: bmi, label: Body mass index, type: number}
      - {column: bleeding_score, label: Bleeding severity score, type: number}
      - {column: earlier_surgery, label: Earlier surgery, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: diabetes, label: Diabetes, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: malignancy, label: A malignancy, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: smoked, label: Has smoked, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: contraceptive, label: Oral contraceptive, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: blood_thinner, label: Blood thinner, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: indication, label: Indication, type: category}
      - {column: procedure, label: Procedure, type: category}
      - {column: asa_class, label: ASA class, type: number}
      - {column: nnis_index, label: NNIS risk index, type: number}
      - {column: haemoglobin, label: Haemoglobin (g/dL), type: number}
      - {column: platelets, label: Platelets (10⁹/L), type: number}
      - {column: inr, label: INR, type: number}
      - {column: complement_c3, label: Complement C3 (mg/dL), type: number}
      - {column: hba1c, label: HbA1c (%), type: number}
      - {column: glucose, label: Glucose at randomisation (mg/dL), type: number}
      - {column: temperature, label: Core temperature (°C), type: number}
      - {column: area, label: Area of the site (cm²), type: number}
      # The document lists these too, although they are measured after randomisation.
      - {column: glucose_after, label: Glucose within an hour (mg/dL), type: number}
      - {column: applied, label: Haemostat applied (g), type: number}
      - {column: rinse, label: Rinsing fluid (mL), type: number}
      - {column: other_efforts, label: Other efforts at haemostasis, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: blood_products, label: Blood products given, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: fluids, label: Fluids given (mL), type: number}
      - {column: operation_minutes, label: Operating time (minutes), type: number}
      - {column: drain, label: A drain placed, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: drained_first_day, label: Drained in 24 hours (mL), type: number}
      - {column: drained, label: Drained in all (mL), type: number}
      - {column: drain_hours, label: Hours of drainage, type: number}
  - type: description
    title: Whether the arms were alike at baseline
    columns:
      - age
      - sex
      - surgery
      - {column: race, label: Race, type: category}
      - {column: ethnicity, label: Ethnicity, type: category}
      - {column: bmi, label: Body mass index, type: number}
      - {column: bleeding_score, label: Bleeding severity score, type: category}
      - {column: diabetes, label: Diabetes, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: malignancy, label: A malignancy, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: smoked, label: Has smoked, type: category, levels: {Y: "Yes", N: "No"}}
    tests: true
  - type: description
    title: Haemostasis by the chi-square test
    section: endpoints
    population: treated
    columns:
      - {column: haemostasis_5, label: Haemostasis at 5 minutes, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: haemostasis_7, label: Haemostasis at 7 minutes, type: category, levels: {Y: "Yes", N: "No"}}
    tests: true
    category_test: chi-square
  - type: description
    title: After haemostasis at 7 minutes
    section: endpoints
    population: treated
    where: {column: haemostasis_7, is: Y}
    columns: {column: kept_7, label: Bled again, type: category, levels: {N: "Yes", Y: "No"}}
  - type: description
    title: After haemostasis at 5 minutes
    section: endpoints
    population: treated
    where: {column: haemostasis_5, is: Y}
    columns: {column: kept_5, label: Bled again, type: category, levels: {N: "Yes", Y: "No"}}
  - type: subgroups
    title: Safety by subgroup
    endpoint: [serious, related]
    by: [sex, race, {column: bleeding_score, label: Bleeding severity score}]
  - {type: rates, title: Serious and unanticipated device effects, endpoint: [serious-related, unanticipated]}
  - type: event-groups
    title: The events that the protocol anticipates
    at: final
    groups:
      Adhesions or fibrosis: {terms: [Adhesion, Fibrosis]}
      Anaphylaxis: {terms: Anaphylactic reaction}
      A blocked bladder or ureter: {terms: [Bladder obstruction, Ureteric obstruction]}
      A blocked bypass circuit: {terms: Device occlusion}
      Cancer that recurs or progresses: {terms: [Neoplasm recurrence, Neoplasm progression]}
      A loose prosthesis: {terms: Device loosening}
      Death: {terms: Death}
      Embolism or thromboembolism: {terms: [Embolism, Pulmonary embolism]}
      Poor wound healing: {terms: [Impaired healing, Wound dehiscence]}
      Failed haemostasis: {terms: Device ineffective}
      Fever: {terms: Pyrexia}
      Haemorrhage: {terms: Post procedural haemorrhage}
      Infection: {where: {column: organ_class, is: Infections and infestations}}
      Hyperglycaemia: {terms: Hyperglycaemia}
      A surgical complication made worse: {terms: Condition aggravated}
      Swelling that compresses tissue: {terms: [Swelling, Nerve compression]}
      Thrombosis: {terms: Deep vein thrombosis}
      Toxicity: {terms: Toxicity to various agents}
  - type: counts
    title: Each adverse event with its exact interval
    table: adverse_events
    terms: term
    interval: exact
    tested_from: 0.05
  - type: description
    title: The operation and the stay
    section: safety
    population: itt
    columns:
      - {column: operation_minutes, label: Operating time (minutes), type: number}
      - {column: blood_loss, label: Blood loss (mL), type: number}
      - {column: hospital_days, label: Days in hospital, type: number}
      - {column: units_during, label: Units transfused during surgery, type: number}
      - {column: units_after, label: Units transfused afterwards, type: number}
      - {column: haemostasis_5, label: Haemostasis at 5 minutes, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: haemostasis_7, label: Haemostasis at 7 minutes, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: kept_7, label: Haemostasis maintained, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: other_means, label: Other means needed, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: reoperation, label: Reoperation, type: category, levels: {Y: "Yes", N: "No"}}
      - {column: complication, label: A complication of the procedure, type: category, levels: {Y: "Yes", N: "No"}}

reviews:
  - {name: First re-estimation, subjects: 64, tests: [sample-size, futility, safety]}
  - {name: Second re-estimation, subjects: 162, tests: [sample-size, futility, safety]}
  - {name: Final analysis, subjects: 308}

check:
  scenarios:
    both-70: {treatment: 0.70, control: 0.70}
    # The document's simulation holds its reviews at 31 and 77 subjects an arm, which is after the loss.
    # Its program uses 90.1% for the row headed 90%, and 79.9% for the row headed 80% against 90%.
    equal-90: {treatment: 0.901, control: 0.901, interims: [62, 154]}
    equal-85: {treatment: 0.85, control: 0.85, interims: [62, 154]}
    equal-80: {treatment: 0.80, control: 0.80, interims: [62, 154]}
    equal-75: {treatment: 0.75, control: 0.75, interims: [62, 154]}
    equal-70: {treatment: 0.70, control: 0.70, interims: [62, 154]}
    past-margin: {treatment: 0.799, control: 0.90, interims: [62, 154]}
    on-margin: {treatment: 0.80, control: 0.90, interims: [62, 154]}
  stated:
    - {source: Appendix A, figure: power-by-formula, scenario: expected, value: 0.79885}
    - source: Table 2
      columns: [pooled, reestimated-size]
      rows:
        - 90% | 308
        - 89% | 332
        - 88% | 352
        - 87% | 374
        - 86% | 394
        - 85% | 414
        - 84% | 434
        - 83% | 454
        - 82% | 474
        - 81% | 492
        - 80% | 510
    - source: Table 3
      runs: 100000
      # The program rounds the mean of one arm and then doubles it, so a total can be out by 1.
      columns: [scenario, power-at-planned-size, {figure: expected-size, tolerance: 1}, power]
      rows:
        - equal-90    | 81.1% | 328 | 83.9%
        - equal-85    | 68.2% | 414 | 80.1%
        - equal-80    | 59.0% | 486 | 78.6%
        - equal-75    | 52.8% | 508 | 73.9%
        - equal-70    | 48.3% | 510 | 69.2%
        - past-margin |  2.3% | 414 |  2.4%
    - {source: Section 4.2.1.2, figure: reestimated-enrolment, pooled: 0.80, value: 536}
    - source: Section 4.2.1.2
      columns: [review, {figure: trigger, scenario: both-70}, {figure: bound-z, rule: if-stopping, information: [0.2, 0.5]}]
      rows:
        - 1 | <5% | 4.42
        - 2 | <5% | 2.80
