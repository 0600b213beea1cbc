# No efficacy rule. The board is alerted if the pooled rate of serious events is probably above 4%.
# After BRAVE DREAMS. Its table of counts is not published, and no alert is raised before the first event.
title: A Bayesian alert on serious events
arms: [{name: Sham, control: true}, {name: Angioplasty, allocation: 2}]
subjects: {id: subject, enrolled: randomised}
adverse_events: {term: term, treatment_emergent: emergent, serious: {column: serious, is: Y}}
enrolment: {target: 423, start: 2024-01-01}
endpoints:
  improved: {label: Improved at one year, type: binary, column: improved, better: higher}
rules:
  serious:
    {type: toxicity, events: {label: Serious adverse events, where: {column: serious, is: Y}}, rate: 0.04,
     method: bayesian, above: 0.9}
routine_reviews: {name: Safety report, every_months: [3, 4]}
reviews: [{name: Final, subjects: 423}]
