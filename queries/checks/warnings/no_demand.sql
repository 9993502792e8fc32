-- A plant with nothing to build.
SELECT 'card' AS "table", NULL AS key, NULL AS "column", NULL AS value,
       'there are no orders and no quantities, so there is nothing to plan' AS problem,
       iif(EXISTS (SELECT 1 FROM card), 'Import a list of orders, or a list of cards with their quantities.',
           'Read the BOMs with `lineassign import-bom`, and then import the orders.') AS remedy
WHERE NOT EXISTS (SELECT 1 FROM card_demand)

UNION ALL

SELECT 'card_order', NULL, NULL, NULL,
       printf('every order is finished%s, so there is nothing to plan', iif(max(on_hold), ' or on hold', '')),
       iif(max(on_hold), 'Import new orders, or set `on_hold` to 0 for those that may go on.', 'Import new orders.')
FROM card_order
WHERE NOT EXISTS (SELECT 1 FROM open_order)
GROUP BY NULL;
