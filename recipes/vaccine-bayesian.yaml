# A Bayesian rule on the split of cases, against a vaccine efficacy of 30%.
# After C4591001, whose prior follows from its bounds.
title: Vaccine efficacy above 30%
arms: [{name: Placebo, control: true}, {name: Vaccine}]
subjects: {id: subject, enrolled: randomised}
enrolment: {target: 44000}
endpoints:
  disease:
    {label: Confirmed disease, type: case-split, time: days, status: ill, superiority_margin: 0.3,
     expected: {efficacy: 0.6}}
rules:
  primary:
    type: bayesian
    endpoint: disease
    prior: {share_of_cases: {treatment: 0.700102, control: 1}}
    success: [0.995, 0.995, 0.995, 0.995, 0.986]
    futility_below: 0.05
reviews:
  - {name: First, events: 32}
  - {name: Second, events: 62}
  - {name: Third, events: 92}
  - {name: Fourth, events: 120, tests: [efficacy, safety]}
  - {name: Final, events: 164}
check:
  scenarios: {half: {efficacy: 0.5}}
  stated:
    - source: Table 6
      columns: [review, bound-cases, {figure: bound-cases, bound: futility}]
      rows: [1 | 6 | 15, 2 | 15 | 26, 3 | 25 | 35, [4, 35, null], [5, 53, null]]
    - {source: Tables 7 and 8, columns: [scenario, power], rows: [no-benefit | 0.021, half | 0.439, expected | 0.866]}
