"""Studies: their models, their ledger, their rows and their budgets."""
