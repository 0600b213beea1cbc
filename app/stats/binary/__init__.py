"""Binary endpoints: one rate, or two compared plainly, within strata or adjusted for covariates."""
