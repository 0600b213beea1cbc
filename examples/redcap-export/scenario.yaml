# The made-up truth from which this example's synthetic data is drawn.
code: ULCER-DEMO
seed: 1
subjects: 52

columns:
  redcap_data_access_group: {choices: {north: 3, south: 2}}
  age: {mean: 71, sd: 9, least: 45, most: 92}
  sex: {choices: {Female: 55, Male: 45}}
  history: {choices: {Diabetes: 3, Deep vein thrombosis: 2, Neither: 5}}
  area@baseline: {mean: 9, sd: 4, least: 1, most: 25, decimals: 1}

outcomes:
  healed: {rates: {Standard care: 0.35, Silver dressing: 0.7}, missing: 0.03}

adverse_events:
  - {term: Wound infection, organ_class: Infections, serious: 0.2, rates: {Standard care: 0.2, Silver dressing: 0.1}}
  - {term: Contact dermatitis, organ_class: Skin disorders, serious: 0, rates: {Standard care: 0.08, Silver dressing: 0.15}}

conduct:
  course_days: 84
  stopping: {rates: {Standard care: 0.1, Silver dressing: 0.1}, reasons: {Withdrew consent: 2, Moved away: 1}}
  deviations: {rate: 0.08, categories: {Missed assessment: 1}}

# The project's forms, as which the tables are exported.
redcap:
  enrolment:
    events: [baseline]
    fields:
      rand_date: {label: Date of randomisation}
      age: {label: Age (years)}
      sex: {label: Sex, type: radio, choices: {1: Female, 2: Male}}
      history: {label: Medical history, type: checkbox, choices: {1: Diabetes, 2: Deep vein thrombosis}}
  ulcer:
    events: [baseline, week_12]
    fields:
      area: {label: Ulcer area (cm²)}
      healed: {label: Ulcer healed, type: yesno}
  contact:
    events: [ongoing]
    fields:
      last_contact: {label: Date of last contact}
      completed: {label: Completed the course, type: yesno}
      stop_reason: {label: Reason for stopping, type: radio, choices: {1: Withdrew consent, 2: Moved away}}
      deviation: {label: Protocol deviation, type: dropdown, choices: {1: Missed assessment, 2: Eligibility}}
      major: {label: Major deviation, type: yesno}
  adverse_event:
    events: [ongoing]
    repeats: true
    fields:
      ae_term: {label: Adverse event, type: dropdown, choices: {1: Wound infection, 2: Contact dermatitis}}
      ae_soc: {label: Organ class, type: dropdown, choices: {1: Infections, 2: Skin disorders}}
      ae_start: {label: Start date}
      ae_serious: {label: Serious, type: yesno}
      ae_related: {label: Related to the dressing, type: yesno}
      ae_severity: {label: Severity, type: radio, choices: {1: Mild, 2: Moderate, 3: Severe}}

# The demo's snapshots, each with how far its review has gone.
demo:
  - {subjects: 52}
later:
  - {subjects: 80}
