# Efficacy, futility and harm each on a schedule of its own. Harm is judged against no effect, and not the margin.
# After RV144. Assumed: the number of infections, four of the eight looks for futility, and the exact split of cases.
title: Efficacy once, futility often, harm monthly
arms: [{name: Placebo, control: true}, {name: Vaccine}]
subjects: {id: subject, enrolled: randomised}
enrolment: {target: 16000, start: 2024-01-01}
endpoints:
  infection:
    {label: Infection, type: case-split, time: days, status: infected, superiority_margin: 0.3,
     expected: {efficacy: 0.6}}
  excess: {label: Infection against no effect, type: case-split, time: days, status: infected}
rules:
  primary:
    type: boundaries
    endpoint: infection
    efficacy: {method: lan-demets-obrien-fleming}
    futility: {method: conditional-power, below: 0.1, assuming: expected}
  harm: {type: boundaries, endpoint: excess, harm: {method: lan-demets-pocock, alpha: 0.05}}
routine_reviews: {name: Monthly check, every_months: 1, tests: harm}
reviews:
  - {name: First, events: 30, tests: [futility, harm, safety]}
  - {name: Second, events: 60, tests: [futility, harm, safety]}
  - {name: Interim, events: 100}
  - {name: Fourth, events: 125, tests: [futility, harm, safety]}
  - {name: Final, events: 150}
