-- The parts that run short: when each runs out, and for which order.
-- Passes draw their parts, with attrition, in the order in which they start, and hand work when its lot's last pass
-- ends. They find the stock and what has been delivered by then, and short_qty is the most that is ever missing.
-- A part runs out at the first panel for which too few are left.
WITH stocked AS (
    SELECT run_id, component_id, component_description, stock_qty, 1 + attrition AS taken,
           iif(waits_for_parts, max(stock_qty, 0), stock_qty) AS on_hand
    FROM run_component
    JOIN run USING (run_id)
    WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run)) AND stock_qty IS NOT NULL
),
needs AS (
    SELECT run_id, component_id, order_id, card_id, pass, lot, step, placements, pieces, 'machine' AS placed_by
    FROM placement_detail
    WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
    UNION ALL
    SELECT run_id, component_id, order_id, card_id, pass, lot, step, placements, pieces, 'hand'
    FROM hand_placement_detail
    WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run))
),
scarce_parts AS (
    SELECT stocked.*, CAST(placed * taken + 0.9999 AS INTEGER) AS needed_qty
    FROM (SELECT component_id, sum(pieces) AS placed FROM needs GROUP BY component_id)
    JOIN stocked USING (component_id)
    WHERE needed_qty > on_hand
),
draws AS (
    SELECT p.*, n.order_id, n.card_id, n.placed_by, a.line_id, a.cycle_time, a.end_time,
           iif(n.placed_by = 'hand', a.end_time, a.start_time) AS drawn_time,
           sum(n.placements) * taken AS per_panel, sum(n.pieces) * taken AS pieces
    FROM scarce_parts p
    JOIN needs n USING (component_id)
    JOIN assignment a ON (a.run_id, a.card_id, a.side, a.order_id, a.lot, a.step)
                       = (n.run_id, n.card_id, n.pass, n.order_id, n.lot, n.step)
    GROUP BY p.component_id, n.order_id, n.card_id, n.pass, n.lot, n.step
),
balances AS (
    SELECT *, row_number() OVER turns AS turn,
           on_hand - sum(pieces) OVER turns + pieces + (
               SELECT total(delivery_qty) FROM run_delivery d
               WHERE d.run_id = draws.run_id AND d.component_id = draws.component_id
                 AND d.arrival_time <= drawn_time + 0.001
           ) AS left_before
    FROM draws
    WINDOW turns AS (PARTITION BY component_id ORDER BY drawn_time, line_id, order_id, card_id ROWS UNBOUNDED PRECEDING)
),
short_draws AS (
    SELECT *, CAST(max(pieces - left_before) OVER (PARTITION BY component_id) + 0.9999 AS INTEGER) AS short_qty
    FROM balances
    WHERE pieces > left_before + 0.0001
),
-- With min(), SQLite takes the bare columns from the row that holds the minimum.
short_orders AS (
    SELECT *, min(turn) AS first_turn FROM short_draws GROUP BY component_id, order_id, card_id
    ORDER BY component_id, first_turn
),
first_orders AS (
    SELECT *, min(first_turn), count(*) AS orders_short,
           group_concat(iif(order_id = '', card_id, order_id), ', ') AS order_list,
           iif(placed_by = 'hand', 0, CAST((max(left_before, 0) + 0.0001) / per_panel AS INTEGER) * cycle_time)
               AS lasts_time
    FROM short_orders
    GROUP BY component_id
),
-- The part lasts for so much work, which is put off by each pause that the line reaches before then.
moments AS (
    SELECT *, drawn_time + lasts_time + (
        SELECT total(p.end_time - p.start_time) FROM run_pause p
        WHERE p.run_id = f.run_id AND p.line_id = f.line_id AND p.start_time >= f.drawn_time
          AND p.start_time < f.end_time
          AND p.start_time <= f.drawn_time + f.lasts_time + (
              SELECT total(e.end_time - e.start_time) FROM run_pause e
              WHERE e.run_id = p.run_id AND e.line_id = p.line_id
                AND e.start_time >= f.drawn_time AND e.start_time < p.start_time)
    ) AS used_up_time,
    (SELECT min(arrival_time) FROM run_delivery d
     WHERE d.run_id = f.run_id AND d.component_id = f.component_id AND d.arrival_time > f.drawn_time + 0.001)
        AS next_time
    FROM first_orders f
)
SELECT component_id, component_description, placed_by, stock_qty, needed_qty, short_qty,
       strftime('%Y-%m-%d %H:%M', run.starts_at, round(out_time) || ' seconds') AS runs_out_at,
       out_time / 3600 AS runs_out_hours, order_id, card_id, line_id, orders_short, order_list,
       (SELECT sum(delivery_qty) FROM run_delivery d WHERE d.run_id = m.run_id AND d.component_id = m.component_id)
           AS on_order_qty,
       strftime('%Y-%m-%d %H:%M', run.starts_at, round(next_time) || ' seconds') AS next_delivery_at
-- Where a delivery comes before the part is used up, the pass still starts without its whole kit.
FROM (SELECT *, iif(next_time <= used_up_time, drawn_time, used_up_time) AS out_time FROM moments) m
JOIN run USING (run_id)
ORDER BY out_time, component_id;
