"""Files to source records: `chunks` finds where records begin and end, and `parse` reads them, in any process."""

from .containers import parse
from .items import Chunk, Gone, Item, Notice, Read, Rejected
from .reader import Columns, chunks, chunks_of

__all__ = ["Chunk", "Columns", "Gone", "Item", "Notice", "Read", "Rejected", "chunks", "chunks_of", "parse"]
