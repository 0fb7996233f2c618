"""Checking a whole store, and finding the way back from damage."""
