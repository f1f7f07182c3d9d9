"""What was done to a study."""
