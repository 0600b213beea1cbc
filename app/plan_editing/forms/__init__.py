"""Forms that are made from the plan's models. They name no kind of endpoint, rule or analysis."""
