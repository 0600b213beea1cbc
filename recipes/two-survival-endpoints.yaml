# Two times to event split one alpha in a subgroup, and each success opens the same test in everyone.
# After JAVELIN Renal 101. Assumed: the looks' timing, and that alpha passes straight from the subgroup to everyone.
title: Progression and survival, first in a subgroup
arms: [{name: Standard, control: true}, {name: Combination}]
subjects: {id: subject, enrolled: randomised}
populations:
  positive: {label: Marker positive, where: {column: marker, is: Y}}
enrolment: {target: 886}
endpoints:
  progression:
    {label: Progression or death in the subgroup, type: time-to-event, time: progression_days, status: progressed,
     better: lower, population: positive, expected: {hazard_ratio: 0.65}}
  survival:
    {label: Death in the subgroup, type: time-to-event, time: days, status: died,
     better: lower, population: positive, expected: {hazard_ratio: 0.70}}
  progression-all:
    {label: Progression or death in everyone, type: time-to-event, time: progression_days, status: progressed,
     better: lower, expected: {hazard_ratio: 0.70}}
  survival-all:
    {label: Death in everyone, type: time-to-event, time: days, status: died,
     better: lower, expected: {hazard_ratio: 0.75}}
rules:
  progression:
    {type: boundaries, endpoint: progression, efficacy: {method: lan-demets-obrien-fleming},
     looks: {First: 235, Second: 336}}
  survival:
    {type: boundaries, endpoint: survival, efficacy: {method: lan-demets-obrien-fleming},
     looks: {First: 125, Second: 195, Third: 294, Final: 368}}
  progression-all:
    {type: boundaries, endpoint: progression-all, efficacy: {method: lan-demets-obrien-fleming},
     looks: {First: 370, Second: 530}}
  survival-all:
    {type: boundaries, endpoint: survival-all, efficacy: {method: lan-demets-obrien-fleming},
     looks: {First: 195, Second: 305, Third: 460, Final: 575}}
families:
  efficacy:
    weights: {progression: 0.16, survival: 0.84, progression-all: 0, survival-all: 0}
    transitions: {progression: {progression-all: 1}, survival: {survival-all: 1}}
reviews:
  - {name: First, events: 125, when: {endpoint: progression, events: 235}}
  - {name: Second, events: 195, when: {endpoint: progression, events: 336}}
  - {name: Third, events: 294, when: {endpoint: survival, events: 294}}
  - {name: Final, events: 368, when: {endpoint: survival, events: 368}}
check:
  stated:
    - {source: Protocol, figure: power, rule: progression, scenario: expected, value: ">90%"}
    - {source: Protocol, figure: power, rule: survival, scenario: expected, value: ">90%"}
