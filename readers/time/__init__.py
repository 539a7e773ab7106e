"""Puts a table's rows on the model's calendar."""
