"""Named reports, ad-hoc SQL, the page and the workbook. Reads only the database; alone imports DuckDB."""
