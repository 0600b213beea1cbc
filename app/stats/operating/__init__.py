"""Operating characteristics: how a design behaves over repeated trials, under an assumed truth."""
