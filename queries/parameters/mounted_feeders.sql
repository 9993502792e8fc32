-- What is on the machines of each line when the plan starts.
SELECT line_id, machine_id, component_id, fixed
FROM mounted_feeder
JOIN machine USING (machine_id);
