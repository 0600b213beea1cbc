"""Storage: models, sessions, encryption and the embedded server."""
