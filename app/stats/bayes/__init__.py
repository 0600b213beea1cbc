"""The Bayesian logistic model for two rates, by deterministic quadrature."""
