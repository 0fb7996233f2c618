"""ISO 5426, the extended Latin set of older UNIMARC and PICA files. Python has no codec for it."""

import codecs
import re

_NONE = "\ufffd"
_TABLE = (
    "".join(map(chr, range(0x80)))
    + f"{_NONE * 8}\x98\x9c{_NONE * 14}\x98{_NONE * 3}\x9c{_NONE * 3}"
    + "\xa0¡„£$¥†§′‘“«♭©℗®"
    + f"ʻʼ‚{_NONE * 3}‡·″’”»♯ʹʺ¿"
    + "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u0315\u0313\u030b\u031b\u030c"
    + f"\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324\u0332\u0333\u0329\u032d{_NONE}\ufe20\ufe21\ufe23"
    + "?ÆĐ???Ĳ?ŁØŒ?Þ????æđð?ıĳ?łøœßþ???".replace("?", _NONE)
)
_MARKS_FIRST = re.compile(r"([\u0300-\u036f\ufe20-\ufe23]++)([^\x00-\x1f]?)")


def decode(raw: bytes) -> str:
    """Diacritics come after their letters."""
    return _MARKS_FIRST.sub(r"\2\1", codecs.charmap_decode(raw, "replace", _TABLE)[0])  # pyright: ignore[reportArgumentType]
