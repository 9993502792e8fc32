"""The textbook methods, which serve as a baseline and as a second opinion on `auto`."""
