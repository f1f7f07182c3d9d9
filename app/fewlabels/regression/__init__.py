"""From a study's history to coefficients, warnings and predictions. Knows no database."""
