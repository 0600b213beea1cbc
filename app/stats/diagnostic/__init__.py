"""Methods for trials of diagnostic accuracy, in which a pair of tests must both succeed."""
