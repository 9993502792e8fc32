"""Store runs, read them back and audit them, and book what they have built."""
