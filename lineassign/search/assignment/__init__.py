"""Which line builds each card, where the cards do not affect each other."""
