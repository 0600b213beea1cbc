# One look, due by another endpoint's events, at which stopping needs a large effect on two endpoints.
# After EMPA-KIDNEY. Assumed: the secondary endpoint's events and effect, and that the final level allows for the look.
title: Stopping only on two endpoints together
arms: [{name: Placebo, control: true}, {name: Drug}]
subjects: {id: subject, enrolled: randomised}
enrolment: {target: 6600}
endpoints:
  primary:
    {label: Kidney progression or cardiovascular death, type: time-to-event, time: days, status: progressed,
     better: lower, expected: {hazard_ratio: 0.82}}
  secondary:
    {label: Kidney failure or cardiovascular death, type: time-to-event, time: secondary_days, status: secondary,
     better: lower, expected: {hazard_ratio: 0.82}}
  kidney-failure: {label: Kidney failure, type: time-to-event, time: failure_days, status: failed, better: lower}
rules:
  primary:
    {type: boundaries, endpoint: primary, sides: 2, alpha: 0.05, efficacy: {method: stated, p: 0.0017, final: adjusted}}
  early-stop:
    type: conditions
    label: The rule for an early stop
    advice: efficacy
    correlation: 0.6
    all:
      - {rule: primary, crosses: efficacy}
      - {endpoint: primary, effect: {below: 0.778}}
      - {endpoint: secondary, effect: {below: 0.778}}
      - {endpoint: secondary, two_sided_p: {below: 0.05}}
reviews:
  - {name: Interim, events: 624, when: {endpoint: kidney-failure, events: 150}}
  - {name: Final, events: 1070}
check:
  stated:
    - {source: Protocol, figure: bound-effect, review: 1, value: "0.778"}
    - {source: Protocol, figure: power, scenario: expected, value: 90%}
