"""The check of a trial that compares randomised arms."""
