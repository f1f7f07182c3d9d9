"""Tables of covariates, from upload to deletion."""
