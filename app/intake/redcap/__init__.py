"""REDCap's exports: one file with a row for each record, event and repeat of a form, and its data dictionary."""
