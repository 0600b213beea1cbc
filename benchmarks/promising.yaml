# The design of promising.R. rpact's own rule raises the size whenever conditional power is short of its target,
# so this zone starts at almost nothing.
title: Two stages, with an increase on conditional power
arms: [{name: Control, control: true}, {name: Treatment}]
subjects: {id: subject}
enrolment: {target: 480}
endpoints:
  event: {label: Event, type: binary, column: event, better: lower, expected: {treatment: 0.33, control: 0.45}}
rules:
  primary: {type: boundaries, endpoint: event, efficacy: {method: lan-demets-obrien-fleming}}
  size: {type: promising-zone, boundaries: primary, zone: [1e-12, 0.9], target_power: 0.9, maximum: 720, test: weighted}
reviews:
  - {name: Interim, subjects: 240}
  - {name: Final, subjects: 480}
