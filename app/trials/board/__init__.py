"""The board's meetings and closed sessions."""
