# Three regimens with no control, each in a triangular test of its own against a cure rate of 75%.
# After a phase 2 trial in visceral leishmaniasis. The lines meet at its 63 subjects, but they rest on a normal
# approximation. The check shows that the exact errors are 3% and 14%, and not the 5% each that it prints.
title: Three arms, each judged alone
arms: [{name: First regimen}, {name: Second regimen}, {name: Third regimen}]
subjects: {id: subject, enrolled: randomised}
enrolment: {target: 189}
endpoints:
  cure: {label: Cure at day 28, type: binary, column: cured, better: higher}
rules:
  first:
    {type: one-sample, endpoint: cure, arm: First regimen, method: triangular, null_rate: 0.75, expected_rate: 0.9,
     alpha: 0.05, power: 0.95, stages: [15, 30, 45, 60, 63]}
  second:
    {type: one-sample, endpoint: cure, arm: Second regimen, method: triangular, null_rate: 0.75, expected_rate: 0.9,
     alpha: 0.05, power: 0.95, stages: [15, 30, 45, 60, 63]}
  third:
    {type: one-sample, endpoint: cure, arm: Third regimen, method: triangular, null_rate: 0.75, expected_rate: 0.9,
     alpha: 0.05, power: 0.95, stages: [15, 30, 45, 60, 63]}
reviews:
  - {name: First, subjects: 45}
  - {name: Second, subjects: 90}
  - {name: Third, subjects: 135}
  - {name: Fourth, subjects: 180}
  - {name: Final, subjects: 189}
check:
  stated:
    - {source: Protocol, figure: type-one-error, value: 5%}
    - {source: Protocol, figure: power, scenario: expected, value: 95%}
