"""The embedded engine: a Ladybug database in the store's folder, which needs no set-up."""
