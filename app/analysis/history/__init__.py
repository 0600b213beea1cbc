"""Between the ledger and a review's results: the events that a review starts from, and those of older results."""
