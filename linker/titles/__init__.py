"""Links for the names in title records, by the methods of Glagla-Dietz et al. (2024)."""
