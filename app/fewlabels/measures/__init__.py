"""What a reading is. Nothing here knows of a model."""
