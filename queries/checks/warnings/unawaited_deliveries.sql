-- Parts that are on order, and that no plan waits for.
SELECT 'component' AS "table", component_id AS key, iif(placed_by_hand, NULL, 'stock_qty') AS "column", NULL AS value,
       iif(placed_by_hand, 'it is placed by hand, so no plan waits for its delivery',
           'is not known, so no plan waits for the part''s delivery') AS problem,
       iif(placed_by_hand, 'If an order must not start without it, give that order a `release_at`.',
           'Give the pieces that are in stock, which may be 0.') AS remedy
FROM component
WHERE component_id IN (SELECT component_id FROM delivery)
  AND iif(placed_by_hand, coalesce(stock_qty, 0) <= 0, stock_qty IS NULL);
