"""What the dataset's other columns foretell of a row: its reading, or its residual under the model."""
