# The CDISC SDTM/ADaM Pilot Project's study, read for its conduct and safety alone.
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
  end: AENDT
  treatment_emergent: TRTEMFL
  serious: {column: AESER, is: Y}
  fatal: {column: AEOUT, is: FATAL}
  related: {column: AEREL, is: [POSSIBLE, PROBABLE]}
  severity: AESEV
  special_interest:
    Dermatologic events: {column: CQ01NAM, is: DERMATOLOGIC EVENTS}
  population: safety
tables:
  labs: {}
conduct:
  died: {column: DTHFL, is: Y}
  exposure: {days: TRTDUR, doses: [{column: AVGDD, label: Average daily dose (mg)}]}
  discontinuation: {reason: DCDECOD, completed: {column: DCDECOD, is: COMPLETED}}
  laboratory:
    table: labs
    test: PARAMCD
    tests: {ALT: Alanine aminotransferase, AST: Aspartate aminotransferase, BILI: Bilirubin}
    value: AVAL
    lower: A1LO
    upper: A1HI
    date: ADT
    baseline: {column: ABLFL, is: Y}
    liver: {alt: ALT, ast: AST, bilirubin: BILI}
populations:
  safety: {label: Safety population, where: {column: SAFFL, is: Y}, arm: actual}
enrolment: {target: 300}
baseline:
  - {column: AGE, label: Age (years), type: number}
  - {column: WEIGHTBL, label: Weight (kg), type: number}
  - {column: MMSETOT, label: Mini-Mental State score, type: number}
  - {column: DURDIS, label: Duration of disease (months), type: number}
  - {column: SEX, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: RACE, label: Race, type: category}
reviews:
  - {name: Interim review, subjects: 250}
  - {name: Final analysis, subjects: 300}
