"""The page that `lineassign serve` opens: a thin front end on the services. Its routes are private."""
