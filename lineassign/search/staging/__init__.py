"""Which machine makes each placement and when each feeder is mounted, on a line that carries feeders over."""
