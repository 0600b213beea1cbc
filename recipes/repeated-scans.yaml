# A mixed model of repeated scans, with one look when every subject has the first of them.
# After EVAPORATE. Assumed: the effect, and that the look has half of the information.
title: A look at the earlier of two scans
arms: [{name: Placebo, control: true}, {name: Drug}]
subjects: {id: subject, enrolled: randomised}
tables: {scans: {file: scans}}
enrolment: {target: 80}
endpoints:
  plaque:
    label: Plaque volume
    type: repeated-measures
    table: scans
    column: volume
    visit: visit
    visits: [{name: Month 9, day: 274}, {name: Month 18, day: 548}]
    subject_baseline: baseline
    better: lower
    expected: {difference: -0.6, sd: 1}
rules:
  primary:
    {type: boundaries, endpoint: plaque, alpha: 0.05, efficacy: {method: lan-demets-obrien-fleming},
     spending_time: planned}
reviews: [{name: Interim, subjects: 35}, {name: Final, subjects: 70}]
check:
  stated:
    - {source: Design paper, columns: [review, bound-p], rows: [1 | 0.006, 2 | 0.048]}
