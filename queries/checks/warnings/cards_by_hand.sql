-- Cards in demand that no machine has anything to place on.
SELECT 'card' AS "table", card_id AS key, NULL AS "column", NULL AS value,
       'all its parts are placed by hand, so it is left out of the plan' AS problem,
       'If a machine places any of them, set that part''s `placed_by_hand` to 0.' AS remedy
FROM component_card
JOIN component USING (component_id)
WHERE card_id IN (SELECT card_id FROM open_order) AND component_qty > 0
GROUP BY card_id
HAVING min(placed_by_hand) = 1;
