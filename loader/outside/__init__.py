"""ORCID's public records and Crossref's metadata, from files."""

from .storage import OutsideReport, load_outside

__all__ = ["OutsideReport", "load_outside"]
