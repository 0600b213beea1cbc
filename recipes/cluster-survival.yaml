# Villages are randomised, with one look at half of the events.
# After AEGIS. Its efficacy bound is the classical shape at one-sided 0.05, and not the spending function that it
# names. Assumed: alpha, the effect, the clusters' size and their correlation.
title: A time to event in a cluster trial
arms: [{name: Placebo, control: true}, {name: Repellent}]
subjects: {id: subject, enrolled: randomised, cluster: {column: village, size: 18, icc: 0.03}}
enrolment: {target: 1900}
endpoints:
  malaria:
    {label: First infection, type: time-to-event, time: days, status: infected, better: lower,
     expected: {hazard_ratio: 0.78}}
rules:
  primary:
    type: boundaries
    endpoint: malaria
    alpha: 0.05
    efficacy: {method: unified, p: 1}
    futility: {method: stated, p: 0.3450}
reviews: [{name: Interim, events: 528}, {name: Final, events: 1056}]
check:
  stated:
    - {source: Protocol, figure: bound-p, review: 1, value: "0.00882"}
