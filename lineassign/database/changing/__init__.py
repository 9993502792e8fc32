"""Change the inputs in recorded transactions, and take such changes back."""
