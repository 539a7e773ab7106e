"""Finds the table in a text or a workbook, and reads its numbers, dates and units."""
