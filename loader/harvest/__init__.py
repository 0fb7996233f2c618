"""Keeping up with OAI-PMH feeds."""
