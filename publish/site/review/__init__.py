"""The pages on which cataloguers decide."""
