-- A column is generated here if it has a check named after it, which starts with the type of its field.
had AS (
  SELECT owner, c.name, sql, c.hidden = 2 AND (
    c.name = 'rkey'
    OR instr(replace(replace(replace(sql, char(13), ''), char(10) || '    ', ''), '((', '('), ' CONSTRAINT ' || c.name || '_check CHECK (json_type(record, ')
  ) AS is_marked
  FROM wanted_tables JOIN sqlite_master m ON m.type = 'table' AND m.name = owner JOIN pragma_table_xinfo(m.name) c
),

compared AS (
  SELECT had.owner, had.name, definition IS NOT NULL AS is_wanted,
    is_marked OR coalesce(instr(sql, unchecked), 0) AS is_ours,
    coalesce(instr(replace(sql, char(13), ''), replace(definition, char(13), '')), 0) AS is_same
  FROM had LEFT JOIN wanted ON wanted.owner = had.owner AND wanted.name = lower(had.name)
),

going AS (SELECT * FROM compared WHERE is_ours AND NOT is_same),

coming AS (
  SELECT * FROM wanted
  WHERE (owner, name) IN (SELECT owner, name FROM going)
    OR NOT is_spare AND name <> 'rkey' AND (owner, name) NOT IN (SELECT owner, lower(name) FROM had)
),

-- SQLite drops no column that one of these uses, so they are set aside and made again.
aside AS (
  SELECT m.rowid AS position, type, name, sql, EXISTS (
    SELECT 1 FROM going WHERE m.name = owner || ':' || going.name
  ) AS is_ours
  FROM sqlite_master m
  WHERE sql IS NOT NULL AND EXISTS (
    SELECT 1 FROM going WHERE type IN ('view', 'trigger') OR type = 'index' AND tbl_name = owner AND instr(lower(sql), going.name)
  )
),

-- A name in double quotes that is no column would silently become a string, so any mention counts.
mentions AS (
  SELECT m.type, m.name, m.tbl_name, ' ' || lower(CASE m.type WHEN 'index' THEN substr(m.sql, instr(m.sql, '(')) ELSE m.sql END) || ' ' AS sql
  FROM aside JOIN sqlite_master m USING (type, name) WHERE NOT is_ours
),

refusals (reason) AS (
  SELECT owner || '.' || name || ' is a column of your own, and a field now needs its name. Rename yours, and run this again.'
  FROM compared WHERE is_wanted AND NOT is_ours
  UNION ALL
  SELECT owner || '.' || going.name || ' has to be removed with its field, and your ' || type || ' ' || mentions.name || ' mentions it. Drop that, run this again, and make it anew.'
  FROM going JOIN mentions ON (tbl_name = owner OR instr(sql, owner)) AND instr(
    replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(sql,
      '"', ' '), '`', ' '), '[', ' '), ']', ' '), '(', ' '), ')', ' '), ',', ' '), '.', ' '), '=', ' '), ';', ' '), char(10), ' '),
    ' ' || going.name || ' '
  )
  WHERE NOT is_wanted
),

steps (phase, position, step) AS (
  SELECT 1, 0, 'PRAGMA ignore_check_constraints = ON' WHERE EXISTS (SELECT 1 FROM coming)
  UNION ALL SELECT 2, 0, creation FROM wanted_tables WHERE owner NOT IN (SELECT owner FROM had)
  UNION ALL SELECT 3, -position, 'DROP ' || type || ' "' || replace(name, '"', '""') || '"' FROM aside
  UNION ALL SELECT 4, 0, 'ALTER TABLE ' || owner || ' DROP COLUMN "' || name || '"' FROM going
  UNION ALL SELECT 5, position, 'ALTER TABLE ' || owner || ' ADD COLUMN ' || definition FROM coming
  UNION ALL SELECT 6, position, sql FROM aside WHERE NOT is_ours
  UNION ALL SELECT 7, position, indexing FROM wanted WHERE indexing IS NOT NULL AND (
    (owner, name) IN (SELECT owner, name FROM going) AND owner || ':' || name IN (SELECT name FROM aside WHERE is_ours)
    OR owner || ':' || iif(name = 'rkey', 'did', name) NOT IN (SELECT name FROM sqlite_master)
  )
  UNION ALL SELECT 8, 0, 'PRAGMA ignore_check_constraints = OFF' WHERE EXISTS (SELECT 1 FROM coming)
)

SELECT step || char(10) || ';' AS step FROM (
  SELECT * FROM steps WHERE NOT EXISTS (SELECT 1 FROM refusals)
  -- Only a trigger can raise an error, but an unknown function is one too, and is shown by its name.
  UNION ALL SELECT 0, 0, 'SELECT "Nothing was changed: ' || replace(reason, '"', '""') || '"()' FROM refusals
)
ORDER BY phase, position;
