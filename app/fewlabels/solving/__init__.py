"""What all questions share: cross-fitting, the trust in guesses, lost rows, variance and intervals."""
