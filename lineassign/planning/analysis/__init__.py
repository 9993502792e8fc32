"""Answers to the planner's questions about a plan, a card or a setup."""
