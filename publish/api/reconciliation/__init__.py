"""The Reconciliation API, which OpenRefine uses."""
