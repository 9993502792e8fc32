"""Plan SMT lines: which line builds each card, which cards share a setup, and which machine places each part."""
