# Modelled on the analysis plan of the trial BE1116_3006, as first designed. The data is synthetic.
# The trial's last plan, with its whole final analysis, is amendment.yaml.
title: Clotting factor concentrate in major trauma, with Bayesian monitoring
synthetic: true

arms:
  - {name: Placebo, control: true}
  - {name: Concentrate}

subjects: {id: subject, site: site, enrolled: randomised, last_seen: last_seen}
adverse_events:
  term: term
  organ_class: organ_class
  start: start
  where: {any: [{column: serious, is: Y}, {column: special_interest, is: Y}]}
  treatment_emergent: counted
  emergence_in_words: >-
    An event counts as treatment-emergent from the start of the infusion until the day of discharge,
    or until 30 days after randomisation if that is sooner.
  serious: {column: serious, is: Y}
  fatal: {column: fatal, is: Y}
  related: {column: related, is: [Y, null]}
  severity: severity
  special_interest:
    Thromboembolism: {column: special, is: Thromboembolism}
    Respiratory distress: {column: special, is: Respiratory distress}
    Organ failure: {column: special, is: Organ failure}
    Kidney injury with dialysis: {column: special, is: Kidney injury with dialysis}
    Another ticked event: {column: special, is: Another ticked event}
  population: safety

populations:
  itt: {label: Intention to treat}
  modified:
    label: Modified intention to treat
    where: {all: [{column: dosed, is: Y}, {column: coma_score, is_not: 15}, {column: transfused_earlier, is: Y}]}
    open: true  # It reads a further table, but only the rows from before randomisation.
  per-protocol:
    label: Per protocol
    open: false  # Its size would count the deviations that are closed.
    where:
      all: [{column: dosed, is: Y}, {column: coma_score, is_not: 15}, {column: transfused_earlier, is: Y}, {column: major_deviation, is: N}]
  safety: {label: Safety population, where: {column: dosed, is: Y}, arm: actual}

tables:
  stays: {file: stays}
  transfusions: {file: transfusions}
  # The form on which a transfusion was entered says that it came before randomisation. No times are compared.
  earlier_transfusions: {file: transfusions, where: {column: period, is: [Before arrival, Before randomisation]}}
  medications: {file: medications}
  history: {file: history}
  procedures: {file: procedures}
  interruptions: {file: interruptions}
  tranexamic: {file: tranexamic}

conduct:
  death_date: died_at
  cause_of_death: cause_of_death
  discontinuation:
    label: Left the trial early
    reason: reason_for_stopping
    completed: {column: completed, is: Y}
  deviations:
    category: deviation
    major: {column: major_deviation, is: Y}
    open_categories: [Eligibility, Informed consent, Missed assessment, Prohibited medication]

enrolment: {target: 8000, start: 2021-03-01, end: 2025-08-31}

baseline:
  - {column: age_known, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male, U: Unknown}}
  - {column: injury, label: Kind of injury, type: category}
  - {column: systolic, label: Systolic pressure (mmHg), type: number}

derived:
  time_zero: {type: completed-time, column: randomised_at, before: infusion_start, minutes: 10}
  # A form of survival status comes before the time of death. With neither, a subject counts as alive.
  died_6h: {type: within, event: died_at, since: time_zero, hours: 6}
  timed_24h: {type: within, event: died_at, since: time_zero, hours: 24}
  timed_30d: {type: within, event: died_at, since: time_zero, days: 30}
  died_24h:
    type: cases
    cases: [{where: {column: form_24h, is: Dead}, value: Y}, {where: {column: form_24h, is: Alive}, value: N}, {column: timed_24h}]
  died_30d:
    type: cases
    cases: [{where: {column: form_at_end, is: Dead}, value: Y}, {where: {column: form_at_end, is: Alive}, value: N}, {column: timed_30d}]
  dead: {type: cases, cases: [{where: {column: died_at, is: null}, value: N}, {value: Y}]}
  bled_to_death: {type: cases, cases: [{where: {column: cause_of_death, is: Haemorrhage}, column: timed_30d}, {value: N}]}

  # Follow-up, in hours. Without both times of day, as at the last contact, it counts in whole days.
  ended_at: {type: first-known, columns: [died_at, withdrawn_at, discharged]}
  left: {type: first-known, columns: [ended_at, last_seen]}
  hours_to_end: {type: duration, start: time_zero, end: ended_at, unit: hours}
  days_seen: {type: duration, start: randomised, end: left, count_first_day: false}
  hours_seen: {type: arithmetic, add: days_seen, times: 24}
  hours_followed: {type: first-known, columns: [hours_to_end, hours_seen]}

  # Adverse events. The site's tick makes an event one of special interest, and its term gives the kind.
  after_infusion: {type: emergent, in: adverse_events, start: start, since: infusion_start}
  event_day: {type: study-day, in: adverse_events, date: start, since: randomised}
  day_from_discharge: {type: study-day, in: adverse_events, date: start, since: discharged}
  counted:
    type: cases
    in: adverse_events
    cases:
      - {where: {any: [{column: event_day, above: 31}, {column: day_from_discharge, above: 1}]}, value: N}
      - {column: after_infusion}
  special:
    type: cases
    in: adverse_events
    cases:
      - {where: {column: special_interest, is_not: Y}, value: null}
      - where: {column: term, is: [Deep vein thrombosis, Pulmonary embolism, Ischaemic stroke, Myocardial infarction]}
        value: Thromboembolism
      - {where: {column: term, is: Acute respiratory distress syndrome}, value: Respiratory distress}
      - {where: {column: term, is: Multiple organ failure}, value: Organ failure}
      - {where: {all: [{column: term, is: Acute kidney injury}, {column: dialysis, is: Y}]}, value: Kidney injury with dialysis}
      - {value: Another ticked event}

  # A medication is prior only if it is known to have ended before the infusion.
  concomitant: {type: emergent, in: medications, end: end, since: infusion_start}
  drug_class: {type: first-known, in: medications, columns: [class, wider_class]}

  # Baseline groups.
  transfused_earlier: {type: from-rows, table: earlier_transfusions, take: any}
  age_known: {type: first-known, columns: [age, estimated_age]}
  sex_known: {type: cases, cases: [{where: {column: sex, is: [F, M]}, column: sex}]}
  age_group: {type: bands, column: age_known, cuts: [18, 26, 65], labels: [Under 18, 18 to 25, 26 to 64, Over 64]}
  severity_band: {type: bands, column: severity_score, cuts: [9, 16, 25], labels: [Mild, Moderate, Severe, Profound]}
  coma_band: {type: bands, column: coma_score, cuts: [9, 13], labels: [8 or less, 9 to 12, 13 or more]}
  pressure: {type: bands, column: systolic, cuts: 70}

  # Blood products, and days free of care.
  all_units: {type: from-rows, table: transfusions, where: {column: period, is: [First 6 hours, 6 to 24 hours]}, take: sum, column: units}
  units_per_hour: {type: per-hour, amount: all_units, since: time_zero, to_hour: 24, until: died_at}
  ventilator_free:
    type: days-free
    table: stays
    where: {column: kind, is: Ventilator}
    start: start
    end: end
    since: randomised
    days: 30
    until: left
    zero_if: {column: dead, is: Y}
    unknown_if: {column: reason_for_stopping, is: Withdrew consent}
  ventilator_free_at_worst:
    type: days-free
    table: stays
    where: {column: kind, is: Ventilator}
    start: start
    end: end
    since: randomised
    days: 30
    until: left
    zero_if: {column: dead, is: Y}
    cut_short_if: {column: reason_for_stopping, is: Withdrew consent}
  intensive_care_free:
    type: days-free
    table: stays
    where: {column: kind, is: Intensive care}
    start: start
    end: end
    since: randomised
    days: 30
    until: left
    zero_if: {column: dead, is: Y}
    unknown_if: {column: reason_for_stopping, is: Withdrew consent}
  hospital_free:
    type: days-free
    start: randomised
    end: left
    since: randomised
    days: 30
    zero_if: {column: dead, is: Y}
    unknown_if: {column: reason_for_stopping, is: Withdrew consent}

endpoints:
  six-hours:
    {label: Death within 6 hours, type: binary, column: died_6h, better: lower, population: itt}
  one-day:
    {label: Death within 24 hours, type: binary, column: died_24h, better: lower, population: itt}
  thirty-days:
    label: Death in hospital within 30 days
    type: binary
    column: died_30d
    better: lower
    window_days: 30
    population: itt
  procedure:
    label: A procedure to stop bleeding within 24 hours
    type: binary
    column: procedure_24h
    better: lower
    population: itt
  # The safety test counts deaths among those who were treated.
  deaths-treated:
    label: Death in hospital within 30 days, among the treated
    type: binary
    column: died_30d
    better: lower
    window_days: 30
    population: safety

supporting_endpoints:
  haemorrhage: {label: Death from haemorrhage within 30 days, type: binary, column: bled_to_death, better: lower, window_days: 30}
  survival: {label: Time to death in hospital, type: time-to-event, time: hours_followed, unit: hours, status: dead, better: lower}
  blood: {label: Units of blood products per hour, type: continuous, column: units_per_hour, better: lower}
  ventilator: {label: Ventilator-free days, type: continuous, column: ventilator_free, better: higher}
  ventilator-at-worst: {label: "Ventilator-free days, worst case", type: continuous, column: ventilator_free_at_worst, better: higher}
  intensive-care: {label: Days free of intensive care, type: continuous, column: intensive_care_free, better: higher}
  hospital: {label: Hospital-free days, type: continuous, column: hospital_free, better: higher}
  fatal-event: {label: A fatal serious adverse event, type: adverse-event, where: {column: fatal, is: Y}}
  thromboembolism:
    label: A thromboembolic event
    type: adverse-event
    measure: ratio
    where: {column: special, is: Thromboembolism}
  respiratory-distress: {label: Respiratory distress, type: adverse-event, measure: ratio, where: {column: special, is: Respiratory distress}}
  organ-failure: {label: Multiple organ failure, type: adverse-event, measure: ratio, where: {column: special, is: Organ failure}}
  kidney-injury: {label: Kidney injury with dialysis, type: adverse-event, measure: ratio, where: {column: special, is: Kidney injury with dialysis}}

rules:
  # The document leaves out its original thresholds. These are inferred from its Tables 4 to 6.
  primary:
    type: bayesian
    endpoint: six-hours
    prior:
      control_log_odds: {mean: 0, sd: 10}
      log_odds_ratio: {mean: 0, sd: 1}
    success: [0.998, 0.993, 0.981]
    futility_below: 0.08
  one-day: {type: bayesian, endpoint: one-day, success: 0.981, after: primary}
  thirty-days: {type: bayesian, endpoint: thirty-days, success: 0.981, after: one-day}
  procedure: {type: bayesian, endpoint: procedure, success: 0.981, after: thirty-days}
  # The divisor counts the board's seven reviews, not the four categories.
  # The document does not print its background rates, so these are made up.
  safety:
    type: fisher
    alpha: 0.05
    divisor: 7
    events:
      - {label: Death in hospital within 30 days, endpoint: deaths-treated, background: 0.24}
      - {label: A fatal serious adverse event, where: {column: fatal, is: Y}, background: 0.05}
      - label: A thromboembolic event
        where: {column: special, is: Thromboembolism}
        background: 0.12
      - label: Another event of special interest
        where: {column: special, is: [Respiratory distress, Organ failure, Kidney injury with dialysis]}
        background: 0.18

analyses:
  - {type: testing-order, steps: [{rule: primary}, {rule: one-day}, {rule: thirty-days}, {rule: procedure}]}
  - {type: comparison, title: Other populations, endpoint: six-hours, population: [modified, per-protocol]}
  - {type: comparison, title: Secondary endpoints per protocol, endpoint: [one-day, thirty-days, procedure], population: per-protocol}
  - type: subgroups
    endpoint: six-hours
    by:
      - label: Kind of injury
        groups:
          Blunt: {column: injury, is: [Blunt, Both]}
          Penetrating: {column: injury, is: [Penetrating, Both]}
      - {column: sex_known, label: Sex, levels: {F: Female, M: Male}}
      - {column: age_group, label: Age (years)}
      - {column: pressure, label: Systolic pressure (mmHg)}
      - {column: coma_band, label: Glasgow coma score}
      - {column: severity_band, label: Injury severity}
      - transport
  - {type: subgroups, title: Secondary endpoints by subgroup, endpoint: [one-day, thirty-days, procedure], by: [{column: sex_known, label: Sex, levels: {F: Female, M: Male}}]}
  - {type: kaplan-meier, title: Time to death, endpoint: survival, times: [6, 24, 168, 720]}
  - {type: comparison, title: Death from haemorrhage, endpoint: haemorrhage, method: bayesian}
  - type: comparison
    title: Blood products and days free of care
    endpoint: [blood, ventilator, ventilator-at-worst, intensive-care, hospital]
    method: ranks
  - type: counts
    title: Concomitant medications
    table: medications
    where: {column: concomitant, is: Y}
    date: date
    terms: [{column: drug_class, label: Class}, drug]
    further_classes: {Prohibited medication: {column: drug, is: Vitamin K}}
  - {type: counts, title: Medical history, table: history, terms: [organ_class, condition]}
  - {type: counts, title: Procedures, table: procedures, date: date, terms: [kind, procedure]}
  - {type: counts, title: Interrupted infusions, table: interruptions, terms: reason, population: safety}
  - {type: description, title: Tranexamic acid, table: tranexamic, columns: {column: mg, type: number}, per: period}
  - type: comparison
    title: Relative risks of the events of special interest
    forest: true
    endpoint: [thromboembolism, respiratory-distress, organ-failure, kidney-injury]
  - type: rates
    title: Safety against the background rates, by the normal approximation
    section: safety
    at: every
    endpoint: [deaths-treated, fatal-event, thromboembolism, respiratory-distress, organ-failure, kidney-injury]
    interval: normal
    background:
      {deaths-treated: 0.24, fatal-event: 0.05, thromboembolism: 0.12, respiratory-distress: 0.08, organ-failure: 0.05, kidney-injury: 0.06}
  - type: rates
    title: Safety by age group
    section: safety
    at: every
    endpoint: [deaths-treated, fatal-event, thromboembolism, respiratory-distress, organ-failure, kidney-injury]
    by: {column: age_group, label: Age (years)}

reviews:
  - {name: First safety review, subjects: 500, tests: safety, masked: true}
  - {name: Second safety review, subjects: 1000, tests: safety, masked: true}
  - {name: First interim analysis, subjects: 2000, tests: [safety, futility]}
  - {name: Third safety review, subjects: 3000, tests: safety, masked: true}
  - {name: Second interim analysis, subjects: 4000, tests: [safety, futility, efficacy]}
  - {name: Fourth safety review, subjects: 5000, tests: safety, masked: true}
  - {name: Third interim analysis, subjects: 6000, tests: [safety, futility, efficacy]}
  - {name: Final analysis, subjects: 8000, tests: efficacy}

check:
  # Named by the mortality on placebo and the relative reduction, in per cent. `no-benefit` is 10 less 0.
  scenarios:
    no-benefit: {treatment: 0.1, control: 0.1}
    10-less-10: {treatment: 0.09, control: 0.1}
    10-less-20: {treatment: 0.08, control: 0.1}
    10-less-30: {treatment: 0.07, control: 0.1}
    10-less-40: {treatment: 0.06, control: 0.1}
    8-less-0: {treatment: 0.08, control: 0.08}
    8-less-10: {treatment: 0.072, control: 0.08}
    8-less-20: {treatment: 0.064, control: 0.08}
    8-less-30: {treatment: 0.056, control: 0.08}
    8-less-40: {treatment: 0.048, control: 0.08}
    12-less-0: {treatment: 0.12, control: 0.12}
    12-less-10: {treatment: 0.108, control: 0.12}
    12-less-20: {treatment: 0.096, control: 0.12}
    12-less-30: {treatment: 0.084, control: 0.12}
    12-less-40: {treatment: 0.072, control: 0.12}
    # A death within 6 hours is also one within 24, so the second endpoint is nested.
    day-null-0: {rule: one-day, treatment: 0.16, control: 0.16, after: no-benefit, correlation: nested}
    day-null-10: {rule: one-day, treatment: 0.16, control: 0.16, after: 10-less-10, correlation: nested}
    day-null-20: {rule: one-day, treatment: 0.16, control: 0.16, after: 10-less-20, correlation: nested}
    day-null-30: {rule: one-day, treatment: 0.16, control: 0.16, after: 10-less-30, correlation: nested}
    day-null-40: {rule: one-day, treatment: 0.16, control: 0.16, after: 10-less-40, correlation: nested}
    day-less-10: {rule: one-day, treatment: 0.15, control: 0.16, after: 10-less-10, correlation: nested}
    day-less-20: {rule: one-day, treatment: 0.14, control: 0.16, after: 10-less-20, correlation: nested}
    day-less-30: {rule: one-day, treatment: 0.13, control: 0.16, after: 10-less-30, correlation: nested}
    day-less-40: {rule: one-day, treatment: 0.12, control: 0.16, after: 10-less-40, correlation: nested}
  stated:
    - {source: Section 16.2.1, figure: power, scenario: no-benefit, runs: 10000, value: 1.94%}
    - {source: Section 4.4, figure: power, scenario: 10-less-20, value: ">80%"}
    # The printed headings of Table 4 have slipped. Its columns are those of Tables 5 and 6, less the last.
    - source: Table 4
      runs: 10000
      columns:
        - scenario
        - {figure: stop-for-futility, review: 3}
        - {figure: stop-for-efficacy, review: 5}
        - {figure: stop-for-futility, review: 5}
        - {figure: stop-for-efficacy, review: 7}
        - {figure: stop-for-futility, review: 7}
        - {figure: stop-for-efficacy, review: 8}
      rows:
        - no-benefit | 42.4% | 0.16% | 29.4% | 0.55% | 17.0% | 1.23%
        - 10-less-10 | 17.2% |  3.3% | 14.8% |  9.8% | 15.1% | 15.2%
        - 10-less-20 |  4.1% | 24.1% |  2.5% | 35.6% |  2.4% | 23.2%
        - 10-less-30 |  0.6% | 69.3% |  0.1% | 26.1% | 0.13% |  3.6%
        - 10-less-40 | 0.02% | 96.3% |  0.0% |  3.7% |  0.0% | 0.04%
    - source: Table 5
      runs: 10000
      columns:
        - scenario
        - {figure: stop-for-futility, review: 3}
        - {figure: stop-for-efficacy, review: 5}
        - {figure: stop-for-futility, review: 5}
        - {figure: stop-for-efficacy, review: 7}
        - {figure: stop-for-futility, review: 7}
        - {figure: stop-for-efficacy, review: 8}
        - power
      rows:
        - 8-less-0   | 42.5% |  0.2% | 28.8% |  0.7% | 16.7% |  1.1% |  2.0%
        - 8-less-10  | 19.3% |  2.7% | 17.5% |  7.0% | 15.8% | 13.0% | 22.7%
        - 8-less-20  |  6.0% | 18.0% |  3.9% | 30.5% |  4.4% | 25.2% | 73.6%
        - 8-less-30  |  1.1% | 55.0% |  0.2% | 33.8% |  0.2% |  8.9% | 97.6%
        - 8-less-40  |  0.1% | 89.5% |  0.0% | 10.0% |  0.0% |  0.5% | 99.9%
    - source: Table 6
      runs: 10000
      columns:
        - scenario
        - {figure: stop-for-futility, review: 3}
        - {figure: stop-for-efficacy, review: 5}
        - {figure: stop-for-futility, review: 5}
        - {figure: stop-for-efficacy, review: 7}
        - {figure: stop-for-futility, review: 7}
        - {figure: stop-for-efficacy, review: 8}
        - power
      rows:
        - 12-less-0  | 43.0% |  0.1% | 28.3% |  0.5% | 17.6% |  1.3% |  1.9%
        - 12-less-10 | 14.9% |  4.7% | 12.6% | 11.4% | 14.2% | 18.1% | 34.2%
        - 12-less-20 |  2.6% | 32.6% |  1.5% | 37.6% |  1.5% | 19.5% | 89.8%
        - 12-less-30 |  0.3% | 80.7% |  0.0% | 17.4% |  0.0% |  1.5% | 99.6%
        - 12-less-40 | 0.01% | 98.9% |  0.0% |  1.1% |  0.0% | 0.01% | 99.99%
    - source: Table 7
      runs: 10000
      columns:
        - scenario
        - {figure: stop-for-futility, review: 3}
        - {figure: stop-for-efficacy, review: 5}
        - {figure: stop-for-futility, review: 5}
        - {figure: stop-for-efficacy, review: 7}
        - {figure: stop-for-futility, review: 7}
        - {figure: stop-for-efficacy, review: 8}
        - power
      rows:
        - day-null-0  | 42.4% | 0.12% |  29.5% | 0.23% | 17.3% | 0.48% | 0.83%
        - day-null-10 | 17.2% |  1.1% |  17.0% |  1.0% | 23.9% |  0.3% |  2.4%
        - day-null-20 |  4.1% |  1.8% |  24.9% |  0.3% | 37.7% | 0.02% |  2.1%
        - day-null-30 |  0.6% |  1.9% |  67.5% | 0.02% | 26.2% |  0.0% |  1.9%
        - day-null-40 | 0.02% |  1.9% | 94.35% |  0.0% |  3.7% |  0.0% |  1.9%
    # In its first row two cells have slipped: 19.1% is the third review's, and 33.3% the chance of failing at the end.
    - source: Table 8
      runs: 10000
      columns:
        - scenario
        - {figure: stop-for-futility, review: 3}
        - {figure: stop-for-efficacy, review: 5}
        - {figure: stop-for-futility, review: 5}
        - {figure: stop-for-efficacy, review: 7}
        - {figure: stop-for-futility, review: 7}
        - {figure: stop-for-efficacy, review: 8}
        - power
      rows:
        - day-less-10 | 17.2% |  2.7% | 19.1% |  5.8% | 33.3% |  6.5% | 15.0%
        - day-less-20 |  4.1% | 19.4% |  7.2% | 24.5% | 13.5% | 13.7% | 57.6%
        - day-less-30 |  0.6% | 61.1% |  8.3% | 21.2% |  5.0% |  2.7% | 85.0%
        - day-less-40 | 0.02% | 92.4% |  3.9% |  3.3% |  0.4% | 0.04% | 95.7%
