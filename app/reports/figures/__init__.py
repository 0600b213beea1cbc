"""The figures of enrolment and of safety."""
