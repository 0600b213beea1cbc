"""What passes between the two sides: documents, messages and, in the end, the unblinding."""
