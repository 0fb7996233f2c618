"""Ladybug, the engine that needs no set-up."""
