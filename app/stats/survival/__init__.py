"""Time-to-event endpoints: Kaplan-Meier curves, the log-rank test and the Cox model."""
