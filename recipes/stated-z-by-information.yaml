# Bounds stated on z, at looks that go by 1 / SE², in a model that borrows from earlier visits.
# After START:REACTS. Assumed: that futility binds, and the numbers of subjects at the looks.
title: Stated bounds on a repeated score
arms: [{name: Surgery alone, control: true}, {name: With the device}]
subjects: {id: subject, enrolled: randomised}
tables: {scores: {file: scores}}
enrolment: {target: 221}
endpoints:
  shoulder:
    label: Shoulder score at 12 months
    type: repeated-measures
    table: scores
    column: score
    visit: visit
    visits: [{name: Month 3, day: 91}, {name: Month 6, day: 183}, {name: Month 12, day: 365}]
    subject_baseline: baseline
    better: higher
    expected: {difference: 6, sd: 12}
rules:
  primary:
    type: boundaries
    endpoint: shoulder
    looks: {First: 0.102, Second: 0.139, Final: 0.326}
    efficacy: {method: stated, z: [null, 3.090, 1.909]}
    futility: {method: stated, z: [-0.706, 0.581], binding: true}
reviews: [{name: First, subjects: 50}, {name: Second, subjects: 70}, {name: Final, subjects: 188}]
check:
  stated:
    - {source: Table 3, figure: alpha-spent, review: 3, value: "0.025"}
    - {source: Table 3, figure: power, scenario: expected, value: ">90%"}
