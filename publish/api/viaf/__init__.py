"""VIAF's API, in both of its generations."""
