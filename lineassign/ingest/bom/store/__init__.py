"""Cards and components in the database."""
