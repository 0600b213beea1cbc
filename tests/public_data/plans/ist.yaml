# International Stroke Trial, Lancet 1997;349:1569-81. The monitoring design is illustrative.
title: Aspirin in acute ischaemic stroke
arms:
  - {name: No aspirin, code: N, control: true}
  - {name: Aspirin, code: Y}
key: {assigned: RXASP}
subjects: {id: ROWID, site: COUNTRY, enrolled: RMONTH}
enrolment: {target: 19435}
baseline:
  - {column: AGE, label: Age (years), type: number}
  - {column: RSBP, label: Systolic pressure (mmHg), type: number}
  - {column: SEX, label: Sex, type: category, levels: {F: Female, M: Male}}
  - {column: RCONSC, label: Consciousness, type: category, levels: {F: Alert, D: Drowsy, U: Unconscious}}
  - {column: RATRIAL, label: Atrial fibrillation, type: category, levels: {Y: Yes, N: No}}
endpoints:
  death_14_days: {label: Death within 14 days, type: binary, column: ID14, better: lower}
  dead_or_dependent_6_months:
    label: Dead or dependent at six months
    type: binary
    column: OCCODE
    event: [1, 2]
    no_event: [3, 4]
    missing: [0, 9]
    better: lower
  major_bleed_14_days: {label: Major bleed within 14 days, type: binary, column: TRAN14, better: lower}
  recurrent_ischaemic_stroke_14_days:
    {label: Recurrent stroke within 14 days, type: binary, column: [ISC14, NK14], better: lower}
rules:
  primary:
    {type: boundaries, endpoint: death_14_days, sides: 2, alpha: 0.05, efficacy: {method: lan-demets-obrien-fleming}}
  safety: {type: fisher, divisor: 4, events: [{label: Major bleed, endpoint: major_bleed_14_days}]}
# Round sizes, which the real cut-offs miss: the bounds must follow the information reached.
reviews:
  - {name: First review, subjects: 5000}
  - {name: Second review, subjects: 10000}
  - {name: Third review, subjects: 15000}
  - {name: Final analysis, subjects: 19435}
