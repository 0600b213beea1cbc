"""What reports are written in: blocks, figures, numbers and calls to R."""
