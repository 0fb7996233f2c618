"""The `onomast` command."""
