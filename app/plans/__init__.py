"""A trial's monitoring plan as data. Nothing in a plan is executed."""
