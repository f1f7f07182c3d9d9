"""What a caller may see of a study: `sight` decides it, and `withholding` holds every answer to it."""
