"""A person's identities and their titles, after Schilling and Wiesenmüller (2024)."""
