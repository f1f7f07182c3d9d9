"""Point out values that look like slips. They are stored all the same."""
