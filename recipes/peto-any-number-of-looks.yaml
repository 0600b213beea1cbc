# Three standard errors at any look, with neither their number nor their times fixed, and no change to the last test.
# After CRASH-3. Assumed: a meeting each year. Each look adds to the type I error, which the report gives.
title: The Peto rule, with its final level unadjusted
arms: [{name: Placebo, control: true}, {name: Drug}]
subjects: {id: subject, enrolled: randomised}
enrolment: {target: 10000, start: 2024-01-01}
endpoints:
  death: {label: Death by day 28, type: binary, column: died, better: lower, expected: {treatment: 0.17, control: 0.20}}
rules:
  primary:
    {type: boundaries, endpoint: death, sides: 2, alpha: 0.01,
     efficacy: {method: haybittle-peto, z: 3, final: unadjusted}}
routine_reviews: {name: Yearly review, every_months: 12, tests: [efficacy, safety]}
reviews: [{name: Final, subjects: 10000}]
check:
  stated:
    - {source: Protocol, figure: bound-z, review: 1, value: "2.58"}
    - {source: Protocol, figure: power, scenario: expected, value: 90%}
