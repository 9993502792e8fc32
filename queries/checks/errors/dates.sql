-- Dates and times of day that are written in another way than ours, or do not exist, and periods that end too soon.
-- Other tools write a T for the space, and seconds; those are taken where the seconds are 0.
WITH period ("table", key, starts_at, ends_at) AS (
    SELECT 'downtime', printf('%s, %s', coalesce(line_id, 'every line'), starts_at), starts_at, ends_at FROM downtime
    UNION ALL
    SELECT 'extra_shift', printf('%s, %s', coalesce(line_id, 'every line'), starts_at), starts_at, ends_at FROM extra_shift
),
cell ("table", key, "column", value, optional) AS (
              SELECT 'card_order', printf('%s, %s', order_id, card_id), 'release_at', release_at, 1 FROM card_order
    UNION ALL SELECT 'card_order', printf('%s, %s', order_id, card_id), 'due_at', due_at, 1 FROM card_order
    UNION ALL SELECT "table", key, 'starts_at', starts_at, 0 FROM period
    UNION ALL SELECT "table", key, 'ends_at', ends_at, 0 FROM period
    UNION ALL SELECT 'delivery', printf('%s, %s%s', component_id, arrives_at, ', ' || reference),
                     'arrives_at', arrives_at, 0 FROM delivery
    UNION ALL SELECT 'booking', run_id, 'until_at', until_at, 0 FROM booking
),
judged AS (
    SELECT *,
           CASE WHEN value IS NULL THEN iif(optional, NULL, 'is missing')
                WHEN value = '' THEN 'is not a date, nor NULL'
                -- Going through the day's number turns 30 February into a day in March.
                WHEN (replace(value, 'T', ' ') IN (date(julianday(value)), datetime(julianday(value)),
                                                   strftime('%Y-%m-%d %H:%M', julianday(value)))) IS NOT TRUE
                     OR typeof(value) <> 'text' THEN 'is not a date'
                WHEN strftime('%S', value) <> '00' THEN 'has seconds'
                WHEN value < '1990' OR value >= '2100' THEN 'is not between 1990 and 2099'
           END AS problem
    FROM cell
),
time_of_day (key, "column", value, latest) AS (
    SELECT printf('%s, %s, %s', coalesce(line_id, 'every line'), weekday, starts), 'starts', starts, '23:59' FROM shift
    UNION ALL
    SELECT printf('%s, %s, %s', coalesce(line_id, 'every line'), weekday, starts), 'ends', ends, '24:00' FROM shift
)
SELECT "table", key, "column", value, problem,
       printf('Write it like 2027-01-04 06:00, or as a date alone%s.',
              iif(optional, ', or leave it empty', '')) AS remedy
FROM judged
WHERE problem IS NOT NULL

UNION ALL

SELECT 'shift', key, "column", value, 'is not a time of day', 'Write it like 06:00 or 22:30.'
FROM time_of_day
WHERE (typeof(value) = 'text' AND substr(value, 1, 5) GLOB '[0-2][0-9]:[0-5][0-9]' AND substr(value, 6) IN ('', ':00')
       AND substr(value, 1, 5) <= latest) IS NOT TRUE

UNION ALL

SELECT "table", key, 'ends_at', ends_at,
       'is not after the start', 'Correct one of the two. For a whole day, give that date as both.'
FROM period
WHERE julianday(ends_at) + (length(ends_at) = 10) <= julianday(starts_at);
