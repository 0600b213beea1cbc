# One look with stated bounds, a new size from the effect seen, and a final test on the sum of two p-values.
# After Avi-Mild. Assumed: the events, the effect, and the target and largest size of the re-estimation.
title: Re-estimation with the sum of p-values
arms: [{name: Placebo, control: true}, {name: Antiviral}]
subjects: {id: subject, enrolled: randomised}
enrolment: {target: 576}
endpoints:
  clearance:
    {label: Clearance of the virus, type: time-to-event, time: days, status: cleared, better: higher,
     expected: {hazard_ratio: 1.37}}
rules:
  primary:
    type: boundaries
    endpoint: clearance
    efficacy: {method: stated, p: 0.01, final: adjusted}
    futility: {method: stated, p: 0.25}
  size:
    {type: unblinded-reestimation, boundaries: primary, test: sum-of-p, sum_below: 0.1832, target_power: 0.8,
     maximum: 800, step: 50}
reviews: [{name: Interim, events: 160}, {name: Final, events: 400}]
check:
  stated:
    - {source: Protocol, figure: sum-of-p, value: "0.1832"}
