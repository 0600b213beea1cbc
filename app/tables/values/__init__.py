"""Columns of text to numbers, dates, flags and codes. What cannot be read is marked, and never guessed."""

from app.tables.values.codes import ParsedFlags, comparable, comparable_value, forms_for, parse_flags
from app.tables.values.column import AmbiguousColumn, Distinct, among, is_blank
from app.tables.values.date_forms import time_of_day
from app.tables.values.dates import ParsedDates, date_orders, parse_dates
from app.tables.values.identifiers import as_whole_numbers, respellings
from app.tables.values.moments import parse_moments, without_midnights
from app.tables.values.numbers import ParsedNumbers, decimal_marks, parse_numbers
from app.tables.values.ordering import has_repeats, order_of

__all__ = [
    "AmbiguousColumn",
    "Distinct",
    "ParsedDates",
    "ParsedFlags",
    "ParsedNumbers",
    "among",
    "as_whole_numbers",
    "comparable",
    "comparable_value",
    "date_orders",
    "decimal_marks",
    "forms_for",
    "has_repeats",
    "is_blank",
    "order_of",
    "parse_dates",
    "parse_flags",
    "parse_moments",
    "parse_numbers",
    "respellings",
    "time_of_day",
    "without_midnights",
]
