-- Boards that are booked on a side where no machine places anything, and not on the side that has the parts.
WITH done (order_id, card_id, "column", side, boards, other_side) AS (
              SELECT order_id, card_id, 'done_front', 'F', done_front, done_back FROM open_order
    UNION ALL SELECT order_id, card_id, 'done_back', 'B', done_back, done_front FROM open_order
)
SELECT 'card_order' AS "table", printf('%s, %s', order_id, card_id) AS key, "column", boards AS value,
       'counts for nothing, as no machine places a part on that side' AS problem,
       printf('If these boards are built, put them in `%s`.', iif(side = 'F', 'done_back', 'done_front')) AS remedy
FROM done
WHERE boards > other_side AND NOT EXISTS (
    SELECT 1
    FROM component_card AS bom
    JOIN component USING (component_id)
    WHERE bom.card_id = done.card_id AND bom.side = done.side AND component_qty > 0 AND NOT placed_by_hand
);
