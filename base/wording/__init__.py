"""How numbers, labels and warnings are put into words."""
