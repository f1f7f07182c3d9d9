"""From what was sent to checked lines, each with its row. Nothing here stores anything."""
