"""Reading the ledger from results of the first release, which carry none."""
