"""Which machine makes each placement of one group."""
