"""All that exists only because it was released: names that have moved, results with no ledger, and a plan section."""
