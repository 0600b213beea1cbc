# A platform: arms are dropped on an earlier endpoint, at counts of the control's events, and one joins later.
# After STAMPEDE, with two of its first five treatments. Assumed: the sizes, the date of joining and the effects.
title: Arms that are dropped and added
arms:
  - {name: Standard, control: true, allocation: 2}
  - {name: First drug}
  - {name: Second drug}
  - {name: Later drug}
arm_changes:
  Later drug: {joined: 2025-01-01, size: 160}
subjects: {id: subject, enrolled: randomised}
enrolment: {target: 3000}
endpoints:
  failure:
    {label: Treatment failure, type: time-to-event, time: failure_days, status: failed, better: lower,
     expected: {hazard_ratio: 0.75}}
  death: {label: Death, type: time-to-event, time: days, status: died, better: lower, expected: {hazard_ratio: 0.75}}
rules:
  first-activity:
    {type: boundaries, endpoint: failure, treatment: First drug, futility: {method: stated, effect: [1.00, 0.92, 0.89]},
     looks: {Stage 1: 162, Stage 2: 305, Stage 3: 475, Final: 900}}
  second-activity:
    {type: boundaries, endpoint: failure, treatment: Second drug,
     futility: {method: stated, effect: [1.00, 0.92, 0.89]},
     looks: {Stage 1: 162, Stage 2: 305, Stage 3: 475, Final: 900}}
  later-activity:
    {type: boundaries, endpoint: failure, treatment: Later drug, futility: {method: stated, effect: 1.00},
     looks: {Stage 3: 162, Final: 600}}
  first: {type: boundaries, endpoint: death, treatment: First drug, efficacy: {method: final-only}}
  second: {type: boundaries, endpoint: death, treatment: Second drug, efficacy: {method: final-only}}
  later: {type: boundaries, endpoint: death, treatment: Later drug, efficacy: {method: final-only}, looks: {Final: 480}}
reviews:
  - {name: Stage 1, events: 100, tests: [futility, safety], when: {endpoint: failure, arm: Standard, events: 114}}
  - {name: Stage 2, events: 200, tests: [futility, safety], when: {endpoint: failure, arm: Standard, events: 215}}
  - {name: Stage 3, events: 350, tests: [futility, safety], when: {endpoint: failure, arm: Standard, events: 334}}
  - {name: Final, events: 900, when: {endpoint: death, arm: Standard, events: 403}}
check:
  stated:
    - source: Table 2
      rule: first-activity
      bound: futility
      columns: [review, bound-effect]
      rows: [1 | 1.00, 2 | 0.92, 3 | 0.89]
