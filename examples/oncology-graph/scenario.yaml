# The made-up truth from which this example's synthetic data is drawn.
code: LUNG-DEMO
# With this seed response is rejected at the first review, and progression-free survival at the second. Overall
# survival is rejected at the third, but only with the alpha that those two have passed to it.
seed: 4
subjects: 560

columns:
  site: {choices: {Site 1: 4, Site 2: 3, Site 3: 3, Site 4: 2, Site 5: 2, Site 6: 2, Site 7: 1, Site 8: 1}}
  age: {mean: 64, sd: 9, least: 30, most: 88}
  sex: {choices: {F: 41, M: 59}}
  histology: {choices: {Non-squamous: 70, Squamous: 30}}

# The true hazard ratios are 0.80 for death, and 0.76 for progression or death.
outcomes:
  survival: {median_days: {Chemotherapy: 400, Combination: 500}}
  progression: {median_days: {Chemotherapy: 340, Combination: 470}, ended_by: survival}
  response: {rates: {Chemotherapy: 0.30, Combination: 0.45}}
  admission: {parts: {admitted: {Chemotherapy: 700, Combination: 650}}}
  brain: {median_days: {Chemotherapy: 1100, Combination: 1700}, ended_by: survival}

adverse_events:
  - {term: Anaemia, organ_class: Blood and lymphatic system disorders, serious: 0.08, rates: {Chemotherapy: 0.42, Combination: 0.44}}
  - {term: Febrile neutropenia, organ_class: Blood and lymphatic system disorders, serious: 0.8, rates: {Chemotherapy: 0.05, Combination: 0.06}}
  - {term: Nausea, organ_class: Gastrointestinal disorders, serious: 0.01, rates: {Chemotherapy: 0.48, Combination: 0.52}}
  - {term: Colitis, organ_class: Gastrointestinal disorders, serious: 0.4, rates: {Chemotherapy: 0.01, Combination: 0.03}}
  - {term: Pneumonitis, organ_class: "Respiratory, thoracic and mediastinal disorders", serious: 0.5, rates: {Chemotherapy: 0.02, Combination: 0.045}}
  - {term: Pneumonia, organ_class: Infections and infestations, serious: 0.7, rates: {Chemotherapy: 0.08, Combination: 0.08}}

conduct:
  deaths: [survival]
  causes: {Lung cancer: 8, Infection: 1, Other: 1}
  course_days: 168
  stopping:
    rates: {Chemotherapy: 0.16, Combination: 0.21}
    reasons: {Adverse event: 5, Withdrew consent: 2, Physician's decision: 2, Protocol violation: 1}
  deviations:
    rate: 0.1
    major: 0.25
    categories: {Missed assessment: 5, Eligibility: 2, Prohibited medication: 2, Informed consent: 1, Procedure not followed: 2}

# The demo's snapshots, each with how far its review has gone.
demo:
  - {subjects: 560, stage: signed}
  - {subjects: 600, events: 310, stage: released}
later:
  - {subjects: 600, events: 420}
