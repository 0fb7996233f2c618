"""Checking a whole store, and repairing damage."""
