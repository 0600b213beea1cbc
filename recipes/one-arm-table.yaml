# One arm, with a table of counts for a rare bad outcome.
# After the PHPT-5 intensification study. Assumed: the rate to beat, since its prior is not published.
title: A table of counts in one arm
arms: [{name: Intensified treatment}]
subjects: {id: subject, enrolled: randomised}
enrolment: {target: 410}
endpoints:
  transmission: {label: Transmission, type: binary, column: transmitted, better: lower}
rules:
  primary:
    type: one-sample
    endpoint: transmission
    null_rate: 0.026
    expected_rate: 0.005
    stages:
      - {subjects: 58, futility: 2}
      - {subjects: 118, futility: 3, efficacy: 0}
      - {subjects: 275, futility: 4, efficacy: 1}
      - {subjects: 410, efficacy: 4}
reviews:
  - {name: First, subjects: 58}
  - {name: Second, subjects: 118}
  - {name: Third, subjects: 275}
  - {name: Final, subjects: 410}
