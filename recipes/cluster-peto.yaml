# Hospitals are randomised, and one interim comparison uses a 99.9% interval.
# After E-MOTIVE. Assumed: the timing, the rates and the clusters. The report's intracluster correlation and its
# baseline by arm serve for the checks of the size and of selection bias, which have no rule.
title: A 99.9% interval in a cluster trial
arms: [{name: Usual care, control: true}, {name: Care bundle}]
subjects: {id: subject, enrolled: randomised, cluster: {column: hospital, size: 2000, icc: 0.002}}
enrolment: {target: 160000}
endpoints:
  bleeding:
    {label: Severe bleeding or its consequences, type: binary, column: bled, better: lower,
     expected: {treatment: 0.03, control: 0.04}}
rules:
  primary:
    {type: boundaries, endpoint: bleeding, sides: 2, alpha: 0.05,
     efficacy: {method: stated, p: 0.001, final: unadjusted}}
reviews: [{name: Interim, subjects: 80000}, {name: Final, subjects: 160000}]
check:
  stated:
    - {source: Methods paper, figure: bound-z, review: 1, value: "3.29"}
