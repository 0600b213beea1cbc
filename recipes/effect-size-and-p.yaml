# One look, at which stopping needs both a moderate effect and an ordinary p-value.
# After CETA. Assumed: the sizes, and a t-test of the change. Two tests at 0.05 err more often than that, as the check
# says.
title: Stopping on Cohen's d and a p-value
arms: [{name: Usual care, control: true}, {name: Counselling}]
subjects: {id: subject, enrolled: randomised}
enrolment: {target: 248}
endpoints:
  violence:
    {label: Change in the violence score, type: continuous, column: change, better: lower,
     expected: {difference: -0.5, sd: 1}}
rules:
  primary: {type: boundaries, endpoint: violence, sides: 2, alpha: 0.05, efficacy: {method: stated, p: [0.05, 0.05]}}
  early-stop:
    type: conditions
    label: The rule for an early stop
    advice: efficacy
    all:
      - {rule: primary, crosses: efficacy}
      - {endpoint: violence, standardised_effect: {at_least: 0.5}}
reviews: [{name: Interim, subjects: 150}, {name: Final, subjects: 248}]
