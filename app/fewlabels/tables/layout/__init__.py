"""Where the table lies, and what each column is for."""
