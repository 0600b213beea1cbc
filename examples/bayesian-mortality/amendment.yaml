# An amendment of plan.yaml, as when the trial BE1116_3006 was ended early for reasons outside its data:
# one final analysis, at 0.975, in a narrower population. The final size is made up, and the data is synthetic.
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

enrolment: {target: 1400}

baseline:
  - {column: age_known, label: Age (years), type: number}
  - {column: age_band, label: Age group, type: category}
  - {column: age_class, label: Age group in detail, type: category}
  - {column: sex, label: Sex, type: category, levels: {F: Female, M: Male, U: Unknown}}
  - {column: race, label: Race, type: category}
  - {column: ethnicity, label: Ethnicity, type: category}
  - {column: height, label: Height (cm), type: number}
  - {column: weight, label: Estimated weight (kg), type: number}
  - {column: weighed, label: Measured weight (kg), type: number}
  - {column: weight_band, label: Planned dose, type: category}
  - {column: weight_check, label: Dose by measured weight, type: category}
  - {column: injury, label: Kind of injury, type: category}
  - {column: severity_score, label: Injury severity score, type: number}
  - {column: severity_band, label: Injury severity, type: category}
  - {column: head_injury, label: Head injury, type: category}
  - {column: head, label: Injury scale for the head, type: number}
  - {column: chest, label: Injury scale for the chest, type: number}
  - {column: abdomen, label: Injury scale for the abdomen, type: number}
  - {column: limbs, label: Injury scale for the limbs, type: number}
  - {column: charlson, label: Charlson index, type: number}
  - {column: charlson_band, label: Comorbidity, type: category}
  - {column: coma_score, label: Glasgow coma score, type: number}
  - {column: coma_band, label: Glasgow coma band, type: category}
  - {column: rabt, label: RABT score, type: number}
  - {column: rabt_band, label: RABT band, type: category}
  - {column: transfused_earlier, label: Transfused before randomisation, type: category, levels: {Y: "Yes", N: "No"}}
  - {column: fibrinogen_before, label: Fibrinogen before treatment, type: category, levels: {Y: "Yes", N: "No"}}
  - {column: cryo_before, label: Cryoprecipitate before treatment, type: category, levels: {Y: "Yes", N: "No"}}
  - {column: tranexamic_before, label: Tranexamic acid before treatment, type: category, levels: {Y: "Yes", N: "No"}}
  - {column: transport, label: Transport, type: category}
  - {column: systolic, label: Systolic pressure (mmHg), type: number}
  - {column: systolic_band, label: Systolic band (mmHg), type: category, levels: {90 or less: 90 or less, Over 90: Over 90, No Read: No Read}}
  - {column: systolic_low, label: Very low systolic pressure (mmHg), type: category}
  - {column: pressure, label: Systolic pressure against 70 mmHg, type: category}
  - {column: diastolic, label: Diastolic pressure (mmHg), type: number}
  - {column: diastolic_no_read, label: Diastolic pressure is No Read, type: category, levels: {Y: "Yes", N: "No"}}
  - {column: pulse, label: Heart rate (per minute), type: number}
  - {column: breaths, label: Respiration (per minute), type: number}
  - {column: saturation, label: Oxygen saturation (%), type: number}
  - {column: temperature, label: Temperature (°C), type: number}
  - {column: haemoglobin, label: Haemoglobin (g/dL), type: number}
  - {column: inr, label: INR, type: number}
  - {column: lactate, label: Lactate (mmol/L), type: number}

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
  days_followed: {type: duration, start: randomised, end: left}
  ending:
    type: cases
    cases:
      - {where: {column: reason_for_stopping, is_not: null}, column: reason_for_stopping}
      - {where: {column: dead, is: Y}, value: Died}
      - {where: {column: discharged, is_not: null}, value: Discharged}
      - {where: {column: days_seen, at_least: 30}, value: In hospital at day 30}
      - {value: Still in hospital}
  status:
    type: cases
    cases:
      - {where: {column: reason_for_stopping, is_not: null}, value: Withdrew}
      - {where: {column: ending, is: Still in hospital}, value: Still followed}
      - {value: Completed}

  # Baseline groups.
  transfused_earlier: {type: from-rows, table: earlier_transfusions, take: any}
  age_known: {type: first-known, columns: [age, estimated_age]}
  sex_known: {type: cases, cases: [{where: {column: sex, is: [F, M]}, column: sex}]}
  male_if_unknown: {type: cases, cases: [{where: {column: sex, is: F}, value: Female}, {value: Male}]}
  female_if_unknown: {type: cases, cases: [{where: {column: sex, is: M}, value: Male}, {value: Female}]}
  age_source:
    type: cases
    cases: [{where: {column: age, is_not: null}, value: Actual}, {where: {column: estimated_age, is_not: null}, value: Estimated}]
  age_band: {type: bands, column: age_known, cuts: [18, 65], labels: [Under 18, 18 to 64, Over 64]}
  age_group: {type: bands, column: age_known, cuts: [18, 26, 65], labels: [Under 18, 18 to 25, 26 to 64, Over 64]}
  age_class: {type: bands, column: age_known, cuts: [15, 18, 26, 65], labels: [Under 15, 15 to 17, 18 to 25, 26 to 64, Over 64]}
  weight_band: {type: bands, column: weight, cuts: 75, labels: [2000 IU, 3000 IU]}
  weight_check:
    type: cases
    cases:
      - {where: {all: [{column: weight, at_least: 75}, {column: weighed, below: 75}]}, value: Would be lower}
      - {where: {all: [{column: weight, below: 75}, {column: weighed, at_least: 75}]}, value: Would be higher}
      - {where: {column: weighed, is_not: null}, value: The same}
  severity_band: {type: bands, column: severity_score, cuts: [9, 16, 25], labels: [Mild, Moderate, Severe, Profound]}
  head_injury: {type: bands, column: head, cuts: 1, labels: [Absent, Present]}
  charlson_band: {type: bands, column: charlson, cuts: [1, 5], labels: [Absent, Moderate, Severe]}
  coma_band: {type: bands, column: coma_score, cuts: [9, 13, 15], labels: [8 or less, 9 to 12, 13 or 14, "15"]}
  rabt_band: {type: bands, column: rabt, cuts: 3, labels: [2 or less, Over 2]}
  pressure: {type: bands, column: systolic, cuts: 70}
  systolic_band:
    type: cases
    cases:
      - {where: {column: systolic_no_read, is: Y}, value: No Read}
      - {where: {column: systolic, at_most: 90}, value: 90 or less}
      - {where: {column: systolic, above: 90}, value: Over 90}
  systolic_low: {type: bands, column: systolic, cuts: 71, labels: [70 or less, Over 70]}
  delay: {type: bands, column: minutes_to_infusion, cuts: 46, labels: [Up to 45 minutes, Later]}

  # The infusion. A thousand units are 40 mL.
  minutes_paused: {type: from-rows, table: interruptions, take: sum, column: minutes}
  minutes_in_all: {type: duration, start: infusion_start, end: infusion_end, unit: minutes}
  minutes_infused: {type: arithmetic, add: minutes_in_all, subtract: minutes_paused}
  millilitres: {type: cases, cases: [{where: {column: weight, below: 75}, value: 80}, {value: 120}]}
  infusion_rate: {type: arithmetic, add: millilitres, per: minutes_infused, decimals: 1}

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
  relation: {type: cases, in: adverse_events, cases: [{where: {column: related, is: N}, value: Not related}, {value: Related}]}

  # A medication is prior only if it is known to have ended before the infusion.
  concomitant: {type: emergent, in: medications, end: end, since: infusion_start}
  drug_class: {type: first-known, in: medications, columns: [class, wider_class]}
  condition_goes_on: {type: emergent, in: history, end: end, since: randomised}

  # Days in care, and free of it.
  ventilator_days: {type: days-in, table: stays, where: {column: kind, is: Ventilator}, start: start, end: end, since: randomised, days: 30, until: left}
  ventilator_free:
    {type: days-free, table: stays, where: {column: kind, is: Ventilator}, start: start, end: end, since: randomised, days: 30, until: left,
     zero_if: {column: dead, is: Y}, unknown_if: {column: reason_for_stopping, is_not: null}}
  ventilator_free_at_worst:
    {type: days-free, table: stays, where: {column: kind, is: Ventilator}, start: start, end: end, since: randomised, days: 30, until: left,
     zero_if: {column: dead, is: Y}, cut_short_if: {column: reason_for_stopping, is_not: null}}
  intensive_care_days: {type: days-in, table: stays, where: {column: kind, is: Intensive care}, start: start, end: end, since: randomised, days: 30, until: left}
  intensive_care_free:
    {type: days-free, table: stays, where: {column: kind, is: Intensive care}, start: start, end: end, since: randomised, days: 30, until: left,
     zero_if: {column: dead, is: Y}, unknown_if: {column: reason_for_stopping, is_not: null}}
  intensive_care_free_at_worst:
    {type: days-free, table: stays, where: {column: kind, is: Intensive care}, start: start, end: end, since: randomised, days: 30, until: left,
     zero_if: {column: dead, is: Y}, cut_short_if: {column: reason_for_stopping, is_not: null}}
  hospital_days: {type: days-in, start: randomised, end: left, since: randomised, days: 30, until: left}
  hospital_free:
    {type: days-free, start: randomised, end: left, since: randomised, days: 30, until: left,
     zero_if: {column: dead, is: Y}, unknown_if: {column: reason_for_stopping, is_not: null}}
  hospital_free_at_worst:
    {type: days-free, start: randomised, end: left, since: randomised, days: 30, until: left,
     zero_if: {column: dead, is: Y}, cut_short_if: {column: reason_for_stopping, is_not: null}}

  # Blood products and tranexamic acid, for each hour lived.
  blood_early: {type: from-rows, table: transfusions, take: sum, column: units, where: {column: period, is: First 6 hours}}
  blood_early_hourly: {type: per-hour, amount: blood_early, since: time_zero, to_hour: 6, until: died_at}
  blood_late: {type: from-rows, table: transfusions, take: sum, column: units, where: {column: period, is: 6 to 24 hours}}
  blood_late_hourly: {type: per-hour, amount: blood_late, since: time_zero, from_hour: 6, to_hour: 24, until: died_at}
  blood_day: {type: from-rows, table: transfusions, take: sum, column: units, where: {column: period, is: [First 6 hours, 6 to 24 hours]}}
  blood_day_hourly: {type: per-hour, amount: blood_day, since: time_zero, to_hour: 24, until: died_at}
  red_early: {type: from-rows, table: transfusions, take: sum, column: units, where: {all: [{column: period, is: First 6 hours}, {column: product, is: Red cells}]}}
  red_early_hourly: {type: per-hour, amount: red_early, since: time_zero, to_hour: 6, until: died_at}
  red_late: {type: from-rows, table: transfusions, take: sum, column: units, where: {all: [{column: period, is: 6 to 24 hours}, {column: product, is: Red cells}]}}
  red_late_hourly: {type: per-hour, amount: red_late, since: time_zero, from_hour: 6, to_hour: 24, until: died_at}
  red_day: {type: from-rows, table: transfusions, take: sum, column: units, where: {all: [{column: period, is: [First 6 hours, 6 to 24 hours]}, {column: product, is: Red cells}]}}
  red_day_hourly: {type: per-hour, amount: red_day, since: time_zero, to_hour: 24, until: died_at}
  plasma_early: {type: from-rows, table: transfusions, take: sum, column: units, where: {all: [{column: period, is: First 6 hours}, {column: product, is: Plasma}]}}
  plasma_early_hourly: {type: per-hour, amount: plasma_early, since: time_zero, to_hour: 6, until: died_at}
  plasma_late: {type: from-rows, table: transfusions, take: sum, column: units, where: {all: [{column: period, is: 6 to 24 hours}, {column: product, is: Plasma}]}}
  plasma_late_hourly: {type: per-hour, amount: plasma_late, since: time_zero, from_hour: 6, to_hour: 24, until: died_at}
  plasma_day: {type: from-rows, table: transfusions, take: sum, column: units, where: {all: [{column: period, is: [First 6 hours, 6 to 24 hours]}, {column: product, is: Plasma}]}}
  plasma_day_hourly: {type: per-hour, amount: plasma_day, since: time_zero, to_hour: 24, until: died_at}
  platelets_early: {type: from-rows, table: transfusions, take: sum, column: units, where: {all: [{column: period, is: First 6 hours}, {column: product, is: Platelets}]}}
  platelets_early_hourly: {type: per-hour, amount: platelets_early, since: time_zero, to_hour: 6, until: died_at}
  platelets_late: {type: from-rows, table: transfusions, take: sum, column: units, where: {all: [{column: period, is: 6 to 24 hours}, {column: product, is: Platelets}]}}
  platelets_late_hourly: {type: per-hour, amount: platelets_late, since: time_zero, from_hour: 6, to_hour: 24, until: died_at}
  platelets_day: {type: from-rows, table: transfusions, take: sum, column: units, where: {all: [{column: period, is: [First 6 hours, 6 to 24 hours]}, {column: product, is: Platelets}]}}
  platelets_day_hourly: {type: per-hour, amount: platelets_day, since: time_zero, to_hour: 24, until: died_at}
  acid_early: {type: from-rows, table: tranexamic, take: sum, column: mg, where: {column: period, is: First 6 hours}}
  acid_early_hourly: {type: per-hour, amount: acid_early, since: time_zero, to_hour: 6, until: died_at}
  acid_late: {type: from-rows, table: tranexamic, take: sum, column: mg, where: {column: period, is: 6 to 24 hours}}
  acid_late_hourly: {type: per-hour, amount: acid_late, since: time_zero, from_hour: 6, to_hour: 24, until: died_at}
  acid_day: {type: from-rows, table: tranexamic, take: sum, column: mg, where: {column: period, is: [First 6 hours, 6 to 24 hours]}}
  acid_day_hourly: {type: per-hour, amount: acid_day, since: time_zero, to_hour: 24, until: died_at}

  # The totals from before arrival to hour 24.
  blood_before: {type: from-rows, table: earlier_transfusions, take: sum, column: units}
  blood_in_all: {type: from-rows, table: transfusions, take: sum, column: units}
  red_in_all: {type: from-rows, table: transfusions, take: sum, column: units, where: {column: product, is: Red cells}}
  plasma_in_all: {type: from-rows, table: transfusions, take: sum, column: units, where: {column: product, is: Plasma}}
  platelets_in_all: {type: from-rows, table: transfusions, take: sum, column: units, where: {column: product, is: Platelets}}
  acid_in_all: {type: from-rows, table: tranexamic, take: sum, column: mg}

endpoints:
  six-hours:
    {label: Death within 6 hours, type: binary, column: died_6h, better: lower, population: modified}
  one-day:
    {label: Death within 24 hours, type: binary, column: died_24h, better: lower, population: modified}
  thirty-days:
    label: Death in hospital within 30 days
    type: binary
    column: died_30d
    better: lower
    window_days: 30
    population: modified
  procedure:
    label: A procedure to stop bleeding within 24 hours
    type: binary
    column: procedure_24h
    better: lower
    population: modified
  # The safety test counts deaths among those who were treated.
  deaths-treated:
    label: Death in hospital within 30 days, among the treated
    type: binary
    column: died_30d
    better: lower
    window_days: 30
    population: safety

supporting_endpoints:
  haemorrhage:
    {label: Death from haemorrhage within 30 days, type: binary, column: bled_to_death, better: lower, window_days: 30, population: modified}
  survival: {label: Time to death in hospital, type: time-to-event, time: hours_followed, unit: hours, status: dead, better: lower, population: modified}
  ventilator-free: {label: "Ventilator-free days", type: continuous, column: ventilator_free, better: higher, population: modified}
  ventilator-free-at-worst: {label: "Ventilator-free days, worst case", type: continuous, column: ventilator_free_at_worst, better: higher, population: modified}
  intensive-care-free: {label: "Days free of intensive care", type: continuous, column: intensive_care_free, better: higher, population: modified}
  intensive-care-free-at-worst: {label: "Days free of intensive care, worst case", type: continuous, column: intensive_care_free_at_worst, better: higher, population: modified}
  hospital-free: {label: "Hospital-free days", type: continuous, column: hospital_free, better: higher, population: modified}
  hospital-free-at-worst: {label: "Hospital-free days, worst case", type: continuous, column: hospital_free_at_worst, better: higher, population: modified}
  blood-early: {label: "All blood products, units an hour, to hour 6", type: continuous, column: blood_early_hourly, better: lower, population: modified}
  blood-late: {label: "All blood products, units an hour, hours 6 to 24", type: continuous, column: blood_late_hourly, better: lower, population: modified}
  blood-day: {label: "All blood products, units an hour, to hour 24", type: continuous, column: blood_day_hourly, better: lower, population: modified}
  red-early: {label: "Red cells, units an hour, to hour 6", type: continuous, column: red_early_hourly, better: lower, population: modified}
  red-late: {label: "Red cells, units an hour, hours 6 to 24", type: continuous, column: red_late_hourly, better: lower, population: modified}
  red-day: {label: "Red cells, units an hour, to hour 24", type: continuous, column: red_day_hourly, better: lower, population: modified}
  plasma-early: {label: "Plasma, units an hour, to hour 6", type: continuous, column: plasma_early_hourly, better: lower, population: modified}
  plasma-late: {label: "Plasma, units an hour, hours 6 to 24", type: continuous, column: plasma_late_hourly, better: lower, population: modified}
  plasma-day: {label: "Plasma, units an hour, to hour 24", type: continuous, column: plasma_day_hourly, better: lower, population: modified}
  platelets-early: {label: "Platelets, units an hour, to hour 6", type: continuous, column: platelets_early_hourly, better: lower, population: modified}
  platelets-late: {label: "Platelets, units an hour, hours 6 to 24", type: continuous, column: platelets_late_hourly, better: lower, population: modified}
  platelets-day: {label: "Platelets, units an hour, to hour 24", type: continuous, column: platelets_day_hourly, better: lower, population: modified}
  acid-early: {label: "Tranexamic acid, mg an hour, to hour 6", type: continuous, column: acid_early_hourly, better: lower, population: modified}
  acid-late: {label: "Tranexamic acid, mg an hour, hours 6 to 24", type: continuous, column: acid_late_hourly, better: lower, population: modified}
  acid-day: {label: "Tranexamic acid, mg an hour, to hour 24", type: continuous, column: acid_day_hourly, better: lower, population: modified}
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
  primary:
    type: bayesian
    endpoint: six-hours
    prior:
      control_log_odds: {mean: 0, sd: 10}
      log_odds_ratio: {mean: 0, sd: 1}
    success: 0.975
  one-day: {type: bayesian, endpoint: one-day, success: 0.975, after: primary}
  thirty-days: {type: bayesian, endpoint: thirty-days, success: 0.975, after: one-day}
  procedure: {type: bayesian, endpoint: procedure, success: 0.975, after: thirty-days}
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
  - {type: comparison, title: Other populations, endpoint: six-hours, population: [itt, per-protocol]}
  - {type: comparison, title: Secondary endpoints per protocol, endpoint: [one-day, thirty-days, procedure], population: per-protocol}
  - type: subgroups
    endpoint: [six-hours, one-day, thirty-days, procedure]
    by:
      - label: Kind of injury
        groups:
          Blunt: {column: injury, is: [Blunt, Both]}
          Penetrating: {column: injury, is: [Penetrating, Both]}
      - head_injury
      - {column: sex_known, label: Sex, levels: {F: Female, M: Male}}
      - race
      - {column: age_group, label: Age (years)}
      - weight_band
      - {column: delay, label: From arrival to infusion}
      - transport
      - rabt_band
      - pressure
      - coma_band
      - severity_band
      - fibrinogen_before
      - cryo_before
      - tranexamic_before
  - type: subgroups
    title: Unknown sex set each way
    endpoint: [six-hours, one-day, thirty-days, procedure]
    by:
      - {column: male_if_unknown, label: "Sex, with unknown as male"}
      - {column: female_if_unknown, label: "Sex, with unknown as female"}
  - {type: kaplan-meier, title: Time to death, endpoint: survival, times: [6, 24, 168, 720]}
  - {type: comparison, title: Death from haemorrhage, endpoint: haemorrhage, method: bayesian}
  - type: comparison
    title: Blood products and tranexamic acid
    method: ranks
    endpoint:
      [blood-early, blood-late, blood-day, red-early, red-late, red-day, plasma-early, plasma-late,
       plasma-day, platelets-early, platelets-late, platelets-day, acid-early, acid-late, acid-day]
  - type: description
    title: Amounts from before arrival to hour 24
    section: endpoints
    population: modified
    columns:
      - {column: blood_in_all, label: All blood products (units)}
      - {column: blood_before, label: Those given before randomisation (units)}
      - {column: red_in_all, label: Red cells (units)}
      - {column: plasma_in_all, label: Plasma (units)}
      - {column: platelets_in_all, label: Platelets (units)}
      - {column: acid_in_all, label: Tranexamic acid (mg)}
  - type: comparison
    title: Days free of care
    method: ranks
    endpoint:
      [ventilator-free, ventilator-free-at-worst, intensive-care-free, intensive-care-free-at-worst,
       hospital-free, hospital-free-at-worst]
  - type: description
    title: Days in care
    section: endpoints
    population: modified
    columns:
      - {column: ventilator_days, label: On a ventilator}
      - {column: intensive_care_days, label: In intensive care}
      - {column: hospital_days, label: In hospital}

  # The subjects.
  - type: counts
    title: How follow-up ended
    terms: [status, ending]
    further_classes:
      Completed within 6 hours: {all: [{column: status, is: Completed}, {column: hours_to_end, at_most: 6}]}
      Completed within 24 hours: {all: [{column: status, is: Completed}, {column: hours_to_end, at_most: 24}]}
  - type: counts
    title: How follow-up ended in the main population
    population: modified
    terms: [status, ending]
    further_classes:
      Completed within 6 hours: {all: [{column: status, is: Completed}, {column: hours_to_end, at_most: 6}]}
      Completed within 24 hours: {all: [{column: status, is: Completed}, {column: hours_to_end, at_most: 24}]}
  - {type: counts, title: Subjects at each site, terms: site}
  - {type: counts, title: Sites in the main population, terms: site, population: modified}
  - type: description
    title: Days in the trial of those discharged
    where: {column: ending, is: Discharged}
    columns: {column: days_followed, label: Days in the trial}
  - type: exclusions
    population: modified
    reasons: {Not treated: {column: dosed, is: N}, Coma score of 15: {column: coma_score, is: 15}, No earlier transfusion: {column: transfused_earlier, is: N}}
  - type: exclusions
    population: per-protocol
    reasons:
      Not in the modified population: {any: [{column: dosed, is: N}, {column: coma_score, is: 15}, {column: transfused_earlier, is: N}]}
      Major deviation: {column: major_deviation, is: Y}
  - {type: counts, title: Major deviations in the main population, population: modified, where: {column: major_deviation, is: Y}, terms: deviation}
  - type: description
    title: Baseline in the main population
    population: modified
    columns:
      [age_known, age_band, age_class, sex, race, ethnicity, height, weight, weighed, weight_band, weight_check, injury,
       severity_score, severity_band, head_injury, head, chest, abdomen, limbs, charlson, charlson_band,
       coma_score, coma_band, rabt, rabt_band, transfused_earlier, fibrinogen_before, cryo_before,
       tranexamic_before, transport, systolic, systolic_band, systolic_low, pressure, diastolic,
       diastolic_no_read, pulse, breaths, saturation, temperature, haemoglobin, inr, lactate]
  - {type: counts, title: Medical history, table: history, terms: [organ_class, condition], per: {column: condition_goes_on, label: Kind, levels: {N: Medical history, Y: Concomitant disease}}}
  - {type: counts, title: Medical history in the main population, table: history, terms: [organ_class, condition], per: {column: condition_goes_on, label: Kind, levels: {N: Medical history, Y: Concomitant disease}}, population: modified}
  - type: counts
    title: Concomitant medications
    table: medications
    population: modified
    where: {column: concomitant, is: Y}
    date: date
    terms: [{column: drug_class, label: Class}, drug]
    further_classes: {Prohibited medication: {column: drug, is: Vitamin K}}
  - {type: counts, title: Procedures, table: procedures, date: date, terms: [organ_class, procedure], per: kind}

  # Safety.
  - type: description
    title: The infusion
    section: safety
    population: safety
    columns:
      - weight_band
      - weight_check
      - {column: minutes_infused, label: Duration (minutes)}
      - {column: infusion_rate, label: Rate (mL per minute)}
  - {type: counts, title: Interrupted infusions, section: safety, table: interruptions, terms: reason, population: safety}
  - type: overview
    at: final
    parts: {Related: {column: relation, is: Related}, Not related: {column: relation, is: Not related}}
    rows:
      Serious or of special interest: {any: [{column: serious, is: Y}, {column: special, is_not: null}]}
      Serious, by relation: {column: serious, is: Y}
      Of special interest, by relation: {column: special, is_not: null}
      Fatal, by relation: {column: fatal, is: Y}
      Fatal and of special interest: {all: [{column: fatal, is: Y}, {column: special, is_not: null}]}
      Ended the infusion: {column: action, is: Drug withdrawn}
      Ended the infusion, serious: {all: [{column: action, is: Drug withdrawn}, {column: serious, is: Y}]}
      Ended the infusion, of special interest: {all: [{column: action, is: Drug withdrawn}, {column: special, is_not: null}]}
      Interrupted the infusion: {column: action, is: Drug interrupted}
      Interrupted the infusion, serious: {all: [{column: action, is: Drug interrupted}, {column: serious, is: Y}]}
      Interrupted the infusion, of special interest: {all: [{column: action, is: Drug interrupted}, {column: special, is_not: null}]}
      Led to withdrawal from the trial: {column: withdrew, is: Y}
      Led to withdrawal from the trial, serious: {all: [{column: withdrew, is: Y}, {column: serious, is: Y}]}
      Led to withdrawal from the trial, of special interest: {all: [{column: withdrew, is: Y}, {column: special, is_not: null}]}
  - type: counts
    title: Events of special interest by relation
    table: adverse_events
    where: {column: special, is_not: null}
    terms: [special, relation]
  - type: counts
    title: Fatal events of special interest
    table: adverse_events
    where: {all: [{column: fatal, is: Y}, {column: special, is_not: null}]}
    terms: special
  - type: counts
    title: Events of special interest by worst severity
    table: adverse_events
    where: {column: special, is_not: null}
    terms: [{column: severity, levels: {Mild: Mild, Moderate: Moderate, Severe: Severe}}]
    worst_only: true
  - type: counts
    title: Serious events by worst severity
    table: adverse_events
    where: {column: serious, is: Y}
    terms: [{column: severity, levels: {Mild: Mild, Moderate: Moderate, Severe: Severe}}]
    worst_only: true
  - type: counts
    title: Serious events by term and worst severity
    table: adverse_events
    where: {column: serious, is: Y}
    terms: [organ_class, term, {column: severity, levels: {Mild: Mild, Moderate: Moderate, Severe: Severe}}]
    worst_only: true
  - type: counts
    title: Fatal serious events
    table: adverse_events
    where: {all: [{column: serious, is: Y}, {column: fatal, is: Y}]}
    terms: [organ_class, term]
  - type: counts
    title: Related serious events
    table: adverse_events
    where: {all: [{column: serious, is: Y}, {column: relation, is: Related}]}
    terms: [organ_class, term]
  - type: counts
    title: Serious events that ended the infusion
    table: adverse_events
    where: {all: [{column: serious, is: Y}, {column: action, is: Drug withdrawn}]}
    terms: [organ_class, term]
  - type: counts
    title: Serious events that led to withdrawal
    table: adverse_events
    where: {all: [{column: serious, is: Y}, {column: withdrew, is: Y}]}
    terms: [organ_class, term]
  - type: counts
    title: Fatal events by the cause of death
    table: adverse_events
    where: {column: fatal, is: Y}
    terms: term
    by: cause_of_death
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

  # The report prints the first rows of each listing. The review's full listings have them all.
  - {type: listing, title: Disposition, longest: 10, columns: [site, dosed, status, ending, left]}
  - type: listing
    title: Demographics
    longest: 10
    columns: [age_known, {column: age_source, label: Age is}, sex, race, ethnicity, height, weight, weighed]
  - {type: listing, title: Injuries, longest: 10, columns: [injury, severity_score, head, chest, abdomen, limbs]}
  - type: listing
    title: Condition and care on arrival
    longest: 10
    columns: [charlson, coma_score, rabt, transport, transfused_earlier, fibrinogen_before, cryo_before, tranexamic_before]
  - type: listing
    title: Vital signs on arrival
    longest: 10
    columns: [systolic, systolic_band, diastolic, diastolic_no_read, pulse, breaths, saturation, temperature]
  - {type: listing, title: Laboratory values on arrival, longest: 10, columns: [haemoglobin, inr, lactate]}
  - {type: listing, title: Deaths and their times, longest: 10, section: safety, where: {column: dead, is: Y}, columns: [died_at, {column: hours_to_end, label: Hours from randomisation}, cause_of_death]}
  - {type: listing, title: Infusions, longest: 10, section: safety, population: safety, columns: [weight_band, infusion_start, infusion_end, minutes_paused]}
  - type: listing
    title: Prior and concomitant medications
    longest: 10
    table: medications
    date: date
    columns:
      - {column: concomitant, label: Timing, levels: {N: Prior, Y: Concomitant}}
      - {column: date, label: Start}
      - end
      - {column: drug_class, label: Class}
      - drug
  - type: listing
    title: Prohibited concomitant medications
    longest: 10
    table: medications
    date: date
    where: {all: [{column: concomitant, is: Y}, {column: drug, is: Vitamin K}]}
    columns: [{column: date, label: Start}, end, drug]
  - {type: listing, title: Procedures done, longest: 10, table: procedures, date: date, columns: [kind, date, procedure]}
  - {type: listing, title: Transfusions, longest: 10, table: transfusions, columns: [period, product, units]}
  - {type: listing, title: Episodes of care, longest: 10, table: stays, columns: [kind, start, end]}
  - {type: listing, title: All recorded events, longest: 10, table: adverse_events, columns: [start, term, counted, serious, {column: special, label: Special interest}, dialysis, fatal, relation, action, withdrew]}

# The reviews that were held keep their names and places.
reviews:
  - {name: First safety review, subjects: 500, tests: safety, masked: true}
  - {name: Second safety review, subjects: 1000, tests: safety, masked: true}
  - {name: Final analysis, subjects: 1400}
