"""Lists of what to build: orders as ERP systems write them, and plain quantities."""
