"""The document that a lead sends out."""
