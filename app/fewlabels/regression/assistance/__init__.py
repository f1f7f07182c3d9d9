"""The assisted estimator's steps: guesses at each row's score, their blend, and the fit that it moves."""
