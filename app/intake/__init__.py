"""Files to typed tables: reading, data checks, and splitting off the key."""
