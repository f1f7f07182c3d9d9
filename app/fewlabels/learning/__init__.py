"""What the dataset's other columns say of a row's residual: shared by the assisted estimator and method."""
