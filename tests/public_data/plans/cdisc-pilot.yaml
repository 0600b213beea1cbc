# The CDISC SDTM/ADaM Pilot Project's study. The rules are illustrative.
title: Xanomeline in Alzheimer's disease
arms:
  - {name: Placebo, control: true}
  - {name: Xanomeline Low Dose}
  - {name: Xanomeline High Dose}
key: {assigned: TRT01P, actual: TRT01A}
subjects: {id: USUBJID, site: SITEID, enrolled: TRTSDT, first_dose: TRTSDT}
adverse_events:
  term: AEDECOD
  organ_class: AEBODSYS
  start: ASTDT
  treatment_emergent: TRTEMFL
  serious: {column: AESER, is: Y}
  fatal: {column: AEOUT, is: FATAL}
  related: {column: AEREL, is: [POSSIBLE, PROBABLE]}
  population: safety
tables:
  times: {where: {column: PARAMCD, is: TTDE}}
populations:
  safety: {label: Safety population, where: {column: SAFFL, is: Y}, arm: actual}
enrolment: {target: 300}
baseline:
  - {column: AGE, label: Age (years), type: number}
  - {column: WEIGHTBL, label: Weight (kg), type: number}
  - {column: MMSETOT, label: Mini-Mental State score, type: number}
  - {column: DURDIS, label: Duration of disease (months), type: number}
  - {column: SEX, label: Sex, type: category}
  - {column: RACE, label: Race, type: category}
endpoints:
  discontinued:
    {label: Discontinued for an adverse event, type: binary, column: DSRAEFL, event: Y, no_event: null, better: lower}
  skin:
    {label: First dermatologic event, type: time-to-event, table: times, time: AVAL, censored: CNSR, better: lower}
rules:
  high-dose:
    type: boundaries
    endpoint: discontinued
    treatment: Xanomeline High Dose
    sides: 2
    alpha: 0.05
    efficacy: {method: lan-demets-obrien-fleming}
  safety:
    type: fisher
    events:
      - {label: Any adverse event}
      - {label: A serious event, where: {column: AESER, is: Y}}
      - {label: Pruritus, where: {column: AEDECOD, is: Pruritus}}
reviews:
  - {name: Interim review, subjects: 250}
  - {name: Final analysis, subjects: 300}
