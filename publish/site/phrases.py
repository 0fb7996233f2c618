"""The linker's closed vocabulary. A name in braces is a place that `wording.py` fills."""

from .languages import N_

DATES = (N_("active {when}"),)
PHRASES = (N_("name"),)
