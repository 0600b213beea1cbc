"""Sample size, power and drift of a design, and their blinded re-estimation."""
