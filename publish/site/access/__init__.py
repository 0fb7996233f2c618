"""Cataloguers' accounts, and logging in."""
