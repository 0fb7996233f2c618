"""From candidates to clusters with lasting ids."""
