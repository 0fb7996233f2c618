"""The picture of a person's titles, co-authors and publishers."""
