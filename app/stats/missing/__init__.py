"""Missing outcomes: multiple imputation, pooling, and how far the conclusion rests on it."""
