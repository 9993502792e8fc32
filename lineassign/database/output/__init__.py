"""Write files other than the database, whole or not at all."""
