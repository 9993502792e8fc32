-- The parts that run short: when each runs out, and for which order.
-- Passes draw their parts from stock in the order in which they start, and hand work when its order's last pass ends.
-- A part runs out at the first panel for which too few are left.
WITH stocked AS (
    SELECT run_id, component_id, component_description, stock_qty
    FROM run_component
    WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run)) AND stock_qty IS NOT NULL
),
needs AS (
    SELECT run_id, component_id, order_id, card_id, pass, placements, pieces, 'machine' AS placed_by
    FROM placement_detail
    WHERE run_id = (SELECT run_id FROM stocked)
    UNION ALL
    SELECT run_id, component_id, order_id, card_id, pass, placements, pieces, 'hand'
    FROM hand_placement_detail
    WHERE run_id = (SELECT run_id FROM stocked)
),
short_parts AS (
    SELECT stocked.*, needed_qty
    FROM (SELECT component_id, sum(pieces) AS needed_qty FROM needs GROUP BY component_id)
    JOIN stocked USING (component_id)
    WHERE needed_qty > stock_qty
),
draws AS (
    SELECT p.*, n.order_id, n.card_id, n.placed_by, a.line_id, a.cycle_time, a.end_time,
           iif(n.placed_by = 'hand', a.end_time, a.start_time) AS drawn_time,
           sum(n.placements) AS per_panel, sum(n.pieces) AS pieces
    FROM short_parts p
    JOIN needs n USING (component_id)
    JOIN assignment a ON (a.run_id, a.card_id, a.side, a.order_id) = (n.run_id, n.card_id, n.pass, n.order_id)
    GROUP BY p.component_id, n.order_id, n.card_id, n.pass
),
balances AS (
    SELECT *, row_number() OVER turns AS turn, stock_qty - sum(pieces) OVER turns + pieces AS left_before
    FROM draws
    WINDOW turns AS (PARTITION BY component_id ORDER BY drawn_time, line_id, order_id, card_id ROWS UNBOUNDED PRECEDING)
),
-- With min(), SQLite takes the bare columns from the row that holds the minimum.
short_orders AS (
    SELECT *, min(turn) AS first_turn FROM balances WHERE pieces > left_before GROUP BY component_id, order_id, card_id
    ORDER BY component_id, first_turn
),
first_orders AS (
    SELECT *, min(first_turn), count(*) AS orders_short,
           group_concat(iif(order_id = '', card_id, order_id), ', ') AS order_list,
           iif(placed_by = 'hand', 0, max(left_before, 0) / per_panel * cycle_time) AS lasts_time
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
    ) AS out_time
    FROM first_orders f
)
SELECT component_id, component_description, placed_by, stock_qty, needed_qty, needed_qty - stock_qty AS short_qty,
       strftime('%Y-%m-%d %H:%M', run.starts_at, round(out_time) || ' seconds') AS runs_out_at,
       out_time / 3600 AS runs_out_hours, order_id, card_id, line_id, orders_short, order_list
FROM moments
JOIN run USING (run_id)
ORDER BY out_time, component_id;
