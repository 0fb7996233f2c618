"""Reading names, dates, titles, codes and links, as all dialects do."""
