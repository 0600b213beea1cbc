"""Columns of text to numbers, dates, flags and codes. What cannot be read is marked, and never guessed."""

from app.intake.values.codes import ParsedFlags, comparable, comparable_value, parse_flags
from app.intake.values.column import AmbiguousColumn, Distinct, among, is_sas_missing
from app.intake.values.date_forms import time_of_day
from app.intake.values.dates import ParsedDates, parse_dates
from app.intake.values.moments import parse_moments
from app.intake.values.numbers import ParsedNumbers, decimal_marks, parse_numbers
from app.intake.values.ordering import order_of

__all__ = [
    "AmbiguousColumn",
    "Distinct",
    "ParsedDates",
    "ParsedFlags",
    "ParsedNumbers",
    "among",
    "comparable",
    "comparable_value",
    "decimal_marks",
    "is_sas_missing",
    "order_of",
    "parse_dates",
    "parse_flags",
    "parse_moments",
    "parse_numbers",
    "time_of_day",
]
