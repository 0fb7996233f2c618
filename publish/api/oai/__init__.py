"""The clusters as an OAI-PMH repository."""
