"""What all kinds of linking share: profiles, rarity, decisions, and finding records by their references."""
