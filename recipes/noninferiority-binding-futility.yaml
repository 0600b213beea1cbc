# Non-inferiority on a time to event, with one early look and binding futility.
# After HYPORT-Adjuvant. Its table names Lan-DeMets spending, but its bounds are those of the functions below.
title: Non-inferiority with an early look
arms: [{name: Three weeks, control: true}, {name: One week}]
subjects: {id: subject, enrolled: randomised}
enrolment: {target: 2100}
endpoints:
  recurrence:
    {label: Recurrence, type: time-to-event, time: days, status: recurred, better: lower, margin: 1.63,
     expected: {hazard_ratio: 1}}
rules:
  primary:
    type: boundaries
    endpoint: recurrence
    power: 0.8
    efficacy: {method: hwang-shih-decani, gamma: -4}
    futility: {method: hwang-shih-decani, gamma: -2, binding: true}
reviews: [{name: Interim, events: 16}, {name: Final, events: 140}]
check:
  stated:
    - source: Table 5
      information: [0.11]
      tolerance: 0.01
      columns: [review, bound, bound-z]
      rows: [1 | efficacy | 3.47, 2 | efficacy | 1.96, 1 | futility | -1.48]
    - {source: Table 5, figure: stop-for-efficacy, scenario: no-benefit, review: 1, value: "0.0003"}
    - {source: Table 5, figure: bound-effect, review: 2, value: "1.17"}
