-- How much longer than computed each card takes on a line, where that is not 1.
SELECT card_id, line_id, time_factor FROM card_pace WHERE time_factor <> 1 ORDER BY card_id, line_id;
