"""Weather files, from their formats to a checked year."""
