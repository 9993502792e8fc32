"""What the strategies share: the plant as arrays, evaluating a group, first plans, and reasons for no plan."""
