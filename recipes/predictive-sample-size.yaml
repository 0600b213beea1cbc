# Enrolment ends once success is predicted on two endpoints, or the trial stops once it is out of reach.
# After VICTAS. Assumed: the effects, normal statistics with flat priors, and a fixed order of testing at the end.
title: A size chosen by predictive probabilities
arms: [{name: Placebo, control: true}, {name: Vitamins}]
subjects: {id: subject, enrolled: randomised}
enrolment: {target: 2000}
endpoints:
  free-days:
    {label: Days free of support, type: continuous, column: free_days, better: higher, window_days: 30,
     expected: {difference: 1.5, sd: 10}}
  death:
    {label: Death by day 30, type: binary, column: died, better: lower, window_days: 30,
     expected: {treatment: 0.2, control: 0.25}}
rules:
  free-days: {type: boundaries, endpoint: free-days, efficacy: {method: final-only}}
  death: {type: boundaries, endpoint: death, efficacy: {method: final-only}}
  very-early:
    type: conditions
    label: A large effect on death
    advice: stop-enrolment
    at: [At 200, At 300, At 400]
    all: [{endpoint: death, predictive_success: {with: enrolled, above: 0.90}}]
  futile:
    type: conditions
    label: Futility on free days
    advice: futility
    at: [At 500, At 1000, At 1500]
    all: [{endpoint: free-days, predictive_success: {below: 0.10}}]
  enough:
    type: conditions
    label: Expected success
    advice: stop-enrolment
    at: [At 500, At 1000, At 1500]
    all:
      - {endpoint: free-days, predictive_success: {with: enrolled, above: 0.95}}
      - any:
          - {endpoint: death, predictive_success: {with: enrolled, above: 0.95}}
          - {endpoint: death, predictive_success: {below: 0.10}}
families:
  efficacy: {order: [free-days, death]}
reviews:
  - {name: At 200, subjects: 200}
  - {name: At 300, subjects: 300}
  - {name: At 400, subjects: 400}
  - {name: At 500, subjects: 500}
  - {name: At 1000, subjects: 1000}
  - {name: At 1500, subjects: 1500}
  - {name: Final, subjects: 2000}
