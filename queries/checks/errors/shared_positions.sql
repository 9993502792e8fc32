-- Machines that stand at the same place in a line as another.
SELECT 'machine' AS "table", machine.machine_id AS key, 'position' AS "column", machine.position AS value,
       printf('is also that of machine %s on line %s', first.machine_id, line_id) AS problem,
       'Number the machines of a line 1, 2, 3 in the order in which a card passes them.' AS remedy
FROM machine
JOIN (SELECT line_id, position, min(machine_id) AS machine_id FROM machine GROUP BY line_id, position) AS first
     USING (line_id, position)
WHERE machine.machine_id <> first.machine_id;
