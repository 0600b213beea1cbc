# Two experimental arms beside a standard one, each in a two-stage test against a response rate of 10%.
# After FONT II. The board then picks the best active arm from the report's estimates, for which there is no rule.
title: Two stages in each of two arms
arms: [{name: Standard, control: true}, {name: First drug}, {name: Second drug}]
subjects: {id: subject, enrolled: randomised}
enrolment: {target: 126}
endpoints:
  response: {label: Response, type: binary, column: responded, better: higher}
rules:
  first:
    {type: one-sample, endpoint: response, arm: First drug, null_rate: 0.1, expected_rate: 0.3,
     stages: [{subjects: 17, futility: 1}, {subjects: 42, efficacy: 9}]}
  second:
    {type: one-sample, endpoint: response, arm: Second drug, null_rate: 0.1, expected_rate: 0.3,
     stages: [{subjects: 17, futility: 1}, {subjects: 42, efficacy: 9}]}
reviews: [{name: First stage, subjects: 51}, {name: Final, subjects: 126}]
check:
  stated:
    - {source: Design paper, figure: type-one-error, value: 2%}
    - {source: Design paper, figure: power, scenario: expected, value: ">90%"}
    - {source: Design paper, figure: stop-for-futility, scenario: expected, value: "<2%"}
