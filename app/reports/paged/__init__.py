"""What the formats with pages share: the PDF, Word and slides."""
