-- Boards of open orders that are booked on a step which their side lacks or ends with, or that exceed their order.
WITH done AS (
    SELECT printf('%s, %s, %s, %s', order_id, card_id, side, step) AS key, side, step, done_qty, order_qty,
           iif(side = 'F', done_front, done_back) AS finished,
           (SELECT max(bom.step = step_done.step) AND max(bom.step) > step_done.step
            FROM component_card AS bom
            JOIN component USING (component_id)
            WHERE bom.card_id = step_done.card_id AND bom.side = step_done.side
              AND component_qty > 0 AND NOT placed_by_hand) IS TRUE AS has_later_step
    FROM step_done
    JOIN open_order USING (order_id, card_id)
    WHERE typeof(done_qty) = 'integer'
)
SELECT 'step_done' AS "table", key, 'done_qty' AS "column", done_qty AS value,
       'counts for nothing, as that side has no such step with a later one' AS problem,
       printf('Correct the step. Boards whose side is complete go in `%s`.', iif(side = 'F', 'done_front', 'done_back'))
           AS remedy
FROM done
WHERE NOT has_later_step AND done_qty > finished

UNION ALL

SELECT 'step_done', key, 'done_qty', done_qty, printf('is more than the %,d boards of the order', order_qty),
       'Correct one of the two.'
FROM done
WHERE has_later_step AND done_qty > order_qty;
