"""Proofs of how good a plan is, one module for each aim."""
