# The effect seen gives a new size for 80% power, which may be smaller than planned. Above a limit the rule advises a
# stop.
# After ALBINO. Assumed: the timing, the rates, a test of one category against the others, and the inverse-normal test.
title: A new size from the interim effect
arms: [{name: Placebo, control: true}, {name: Drug}]
subjects: {id: subject, enrolled: randomised}
enrolment: {target: 846}
endpoints:
  outcome:
    label: Outcome at two years
    type: categorical
    column: outcome
    categories: [{code: H, label: Healthy}, {code: I, label: Impaired}, {code: D, label: Died}]
    event: H
    better: higher
    expected: {treatment: 0.73, control: 0.63}
rules:
  primary: {type: boundaries, endpoint: outcome, power: 0.8, efficacy: {method: final-only}}
  size:
    type: unblinded-reestimation
    boundaries: primary
    aim: power
    target_power: 0.8
    minimum: 400
    maximum: 780
    step: 20
    futile_above_maximum: true
reviews: [{name: Interim, subjects: 340}, {name: Final, subjects: 680}]
