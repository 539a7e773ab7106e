"""Heat demand, prices and temperatures through a year."""
