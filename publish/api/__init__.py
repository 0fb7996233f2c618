"""VIAF's API in both its generations, name translation, OAI-PMH and reconciliation."""

from .cluster_document import cluster_xml
from .marc import cluster_marc
from .routes import register

__all__ = ["cluster_marc", "cluster_xml", "register"]
