"""The example shop: an invented maker of industrial controls, as the files that its planner would have."""
