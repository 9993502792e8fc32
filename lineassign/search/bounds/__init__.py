"""Relaxations and the pricing problem, on which the lower bounds rest."""
