"""Rules on a binomial count whose error rates are summed exactly, with no normal approximation."""
