-- Hours in all, the proven gap, and the numbers of setups and feeder changes.
-- Every report takes the run as :run, and shows the latest where that is not set.
SELECT run_id, label, created_at, strategy, method, status, total_hours, setup_hours, processing_hours,
       lower_bound_hours, gap_percent, excess_hours, cards, setups, feeder_changes, feeder_changes_saved,
       solve_seconds, ending, what_if
FROM run_summary
WHERE run_id = coalesce(:run, (SELECT max(run_id) FROM run));
