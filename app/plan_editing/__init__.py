"""Writing a plan in forms: the forms themselves, the YAML that they edit, and what a change would lead to."""
