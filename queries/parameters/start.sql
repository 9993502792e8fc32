-- Where `advance` left the plant; NULL if it never ran.
SELECT max(until_at) AS starts_at FROM booking;
