"""What a study was for: the pool's means, and its most promising rows."""
