-- Lines on which a setup is free, so that a plan sets them up as often as it likes.
SELECT 'line' AS "table", line_id AS key, NULL AS "column", NULL AS value,
       'it has no setup times, so a plan counts nothing for changing it over' AS problem,
       'Give the line a `changeover_time` and a `card_change_time`, and its machines a `time_to_change_feeder`.'
           AS remedy
FROM line
JOIN machine USING (line_id)
WHERE line.changeover_time = 0 AND line.card_change_time = 0
GROUP BY line_id
HAVING max(machine.time_to_change_feeder) = 0
   AND NOT max(machine.machine_id IN (SELECT machine_id FROM component_mach WHERE time_to_change_feeder > 0));
