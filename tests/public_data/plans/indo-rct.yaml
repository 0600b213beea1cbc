# Elmunzer et al., N Engl J Med 2012;366:1414-22. The monitoring design is a reconstruction.
title: Rectal indomethacin to prevent pancreatitis after ERCP
arms:
  - {name: Placebo, code: 0_placebo, control: true}
  - {name: Indomethacin, code: 1_indomethacin}
key: {assigned: rx}
subjects: {id: id, site: site}
enrolment: {target: 948}
baseline:
  - {column: age, label: Age (years), type: number}
  - {column: risk, label: Risk score, type: number}
  - {column: gender, label: Sex, type: category, levels: {1_female: Female, 2_male: Male}}
  - {column: sod, label: Sphincter of Oddi dysfunction, type: category, levels: {1_yes: Yes, 0_no: No}}
endpoints:
  pancreatitis:
    {label: Pancreatitis, type: binary, column: outcome, event: 1_yes, no_event: 0_no, better: lower}
  adjusted:
    label: Pancreatitis, adjusted for site
    type: binary
    column: outcome
    event: 1_yes
    no_event: 0_no
    better: lower
    measure: odds-ratio
    covariates: [{column: site, type: category}]
  stratified:
    label: Pancreatitis, stratified by site
    type: binary
    column: outcome
    event: 1_yes
    no_event: 0_no
    better: lower
    measure: odds-ratio
    test: miettinen-nurminen
    strata: site
  bleeding: {label: Bleeding, type: binary, column: bleed, event: 1, no_event: [2, null], better: lower}
rules:
  primary:
    {type: boundaries, endpoint: pancreatitis, sides: 2, alpha: 0.05, efficacy: {method: lan-demets-obrien-fleming}}
  safety: {type: fisher, events: [{label: Bleeding, endpoint: bleeding}]}
reviews:
  - {name: First interim review, subjects: 400, held: {information: 400}}
  - {name: Second interim review, subjects: 600}
  - {name: Final analysis, subjects: 948}
