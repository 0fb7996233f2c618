"""How good the links are: against labels, or by a sample that a cataloguer judges."""
