"""From files and feeds to the graph."""
