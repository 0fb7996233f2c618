"""VIAF's API in both its generations, name translation, OAI-PMH and reconciliation."""

from .routes import register
from .viaf.cluster_document import cluster_xml
from .viaf.marc import cluster_marc

__all__ = ["cluster_marc", "cluster_xml", "register"]
