-- Late orders, the start and the finish, hours in all, and what is proven of each.
-- Every report takes the run as :run, and shows the latest where that is not set.
SELECT run_id, label, created_at, strategy, method, status, total_hours, setup_hours, processing_hours,
       lower_bound_hours, gap_percent, excess_hours, cards, setups, feeder_changes, feeder_changes_saved,
       solve_seconds, ending, what_if, objective, orders, orders_with_due_date, late_orders, late_hours,
       lateness_hours, lateness_bound_hours, start_at, finish_at, finish_bound_at, finish_hours, finish_bound_hours,
       (SELECT count(*) FROM left_out o WHERE o.run_id = s.run_id) AS orders_left_out,
       (SELECT count(*) FROM run_order_on_hold o WHERE o.run_id = s.run_id) AS orders_on_hold,
       (SELECT waits_for_parts FROM run r WHERE r.run_id = s.run_id) AS waits_for_parts
FROM run_summary s
WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run));
