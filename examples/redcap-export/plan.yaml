# A made-up trial whose data is one REDCap export, sent as it comes, with its data dictionary.
title: A silver dressing against standard care for venous leg ulcers
synthetic: true

arms:
  - {name: Standard care, code: 1, control: true}
  - {name: Silver dressing, code: 2}

# A record's rows become one. A field that several events have is named with its event, as in `healed@week_12`.
subjects:
  id: record_id
  site: redcap_data_access_group
  enrolled: rand_date
  last_seen: last_contact

# A repeating instrument of the same export. The dictionary gives the names of its codes.
adverse_events:
  term: ae_term
  organ_class: ae_soc
  start: ae_start
  serious: {column: ae_serious, is: 1}
  related: {column: ae_related, is: 1}
  severity: ae_severity

conduct:
  discontinuation: {reason: stop_reason, completed: {column: completed, is: 1}}
  deviations: {category: deviation, major: {column: major, is: 1}}

enrolment: {target: 80, start: 2024-01-08, end: 2025-03-28}

baseline:
  - {column: age, label: Age (years), type: number}
  - {column: sex, label: Sex, type: category}
  - {column: history___1, label: Diabetes, type: category, levels: {1: "Yes", 0: "No"}}
  - {column: area@baseline, label: Ulcer area (cm²), type: number}

endpoints:
  healed:
    label: Ulcer healed at week 12
    type: binary
    column: healed@week_12
    better: higher
    window_days: 84

rules:
  efficacy:
    type: boundaries
    endpoint: healed
    efficacy: {method: lan-demets-obrien-fleming}

reviews:
  - {name: Interim review, subjects: 40}
  - {name: Final analysis, subjects: 80}
