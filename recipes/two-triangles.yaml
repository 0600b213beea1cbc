# A two-triangle test for benefit, harm and futility, with a look at every 60 subjects.
# After EOLIA. Its lines are not published, so they are drawn from its error rates, and they meet by 240 subjects.
title: A two-triangle test
arms: [{name: Ventilation, control: true}, {name: Oxygenation}]
subjects: {id: subject, enrolled: randomised}
enrolment: {target: 240}
endpoints:
  death:
    {label: Death by day 60, type: binary, column: died, better: lower, measure: odds-ratio,
     expected: {treatment: 0.4, control: 0.6}}
rules:
  primary: {type: boundaries, endpoint: death, sides: 2, alpha: 0.05, power: 0.8, efficacy: {method: triangular}}
reviews:
  - {name: First, subjects: 60}
  - {name: Second, subjects: 120}
  - {name: Third, subjects: 180}
  - {name: Final, subjects: 240}
check:
  stated:
    - {source: Protocol, figure: alpha-spent, review: 4, value: "0.05"}
    - {source: Protocol, figure: power, scenario: expected, value: 80%, tolerance: 0.02}
