"""One account of a trial's state: where each record stands, and who may do what from there."""
