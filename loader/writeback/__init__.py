"""Links written into title records, and drafts written as authority records."""

from .drafts import draft_record
from .records import FORMATS, Format, RecordFile, with_links

__all__ = ["FORMATS", "Format", "RecordFile", "draft_record", "with_links"]
