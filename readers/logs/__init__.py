"""A built field's measurements, of any length."""
