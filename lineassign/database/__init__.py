"""The SQLite file: opening and migrating it, checking and loading its inputs, and storing runs."""
