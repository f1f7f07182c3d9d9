"""The rows that a study has touched: their copies, their states and their readings."""
