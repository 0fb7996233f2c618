"""Records and tables as the bytes of a file. A record that a format cannot hold is refused, never cut."""

from .marc import MARCXML_NAMESPACE, iso2709, marcxml, mrk
from .pica import pica_normalized, pica_plain

__all__ = ["MARCXML_NAMESPACE", "iso2709", "marcxml", "mrk", "pica_normalized", "pica_plain"]
