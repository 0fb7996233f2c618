"""What VIAF's links file says of one cluster."""

from .records import Identifier, OtherRecord


class ViafLinks(OtherRecord, frozen=True, tag="VIAF links"):
    """One cluster of VIAF's links file. Its numbers become identifiers of its members, whenever those are loaded."""

    members: tuple[str, ...] = ()  # keys
    numbers: tuple[Identifier, ...] = ()  # the cluster's VIAF id, and its ISNIs and Wikidata numbers
