"""What a sponsor who knows the plan can work out from a proposal. All of it is closed."""
