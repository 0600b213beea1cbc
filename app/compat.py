"""What earlier releases offered, kept apart from the living code. This package alone may name a kind."""
