"""Results to one document model, and that model to HTML."""
