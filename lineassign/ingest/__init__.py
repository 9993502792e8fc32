"""Files to rows: reading tables, recognising their columns, and bills of materials."""
