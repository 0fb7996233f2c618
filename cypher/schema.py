"""All tables. Both engines make their schema, their bulk loading and backups from this one list."""

from . import format1
from .bookkeeping import BOOKKEEPING
from .model import MODEL
from .tables import Table

# In the order of writing: whatever a row refers to comes before it, and the state that announces it comes last.
TABLES: tuple[Table, ...] = (*MODEL, *BOOKKEEPING)
# A store's states are read before it is upgraded.
BY_ID = {table.id: table for table in (*TABLES, format1.STATE)}
