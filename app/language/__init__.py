"""What the kinds of endpoint and rule are written in: the fields, conditions and faults of a plan."""
