"""What the report says and shows for each kind of study.

Each module has `answer`, which returns the answer and the detail below it, `sections` for the page,
and `tables` for the terminal.
"""
