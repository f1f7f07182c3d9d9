"""Families with d predictors a row, η_c = x′β_c. Coefficients run through the terms for each c in turn.

A row's score e is then (d,), its information V is (d, d), and it adds V ⊗ xx′ to H.
"""
