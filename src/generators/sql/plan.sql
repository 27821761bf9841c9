had AS (
  SELECT owner, c.cid AS position, c.name, c.hidden, replace(sql, char(13), '') AS sql
  FROM wanted_tables JOIN sqlite_master m ON m.type = 'table' AND m.name = owner JOIN pragma_table_xinfo(m.name) c
),

-- A column is not the user's own if it is generated, and has a check named after it that starts with the
-- type of its field. Nor is it if it has a field's name, and is that field and no more.
compared AS (
  SELECT had.owner, had.position, had.name, replace(definition, char(13), '') AS definition,
    hidden = 2 AND (
      had.name = 'rkey'
      OR instr(replace(replace(sql, char(10) || '    ', ''), '((', '('), ' CONSTRAINT ' || had.name || '_check CHECK (json_type(record, ')
      OR coalesce(instr(replace(sql, '" INTEGER AS (', '" TEXT AS ('), unchecked), 0)
    ) AS is_ours,
    coalesce(instr(sql, replace(definition, char(13), '')), 0) AS is_same
  FROM had LEFT JOIN wanted ON wanted.owner = had.owner AND wanted.name = lower(had.name)
),

outdated AS (SELECT * FROM compared WHERE is_ours AND NOT is_same),
removed AS (SELECT * FROM outdated WHERE definition IS NULL),
added AS (SELECT * FROM wanted WHERE NOT is_spare AND name <> 'rkey' AND (owner, name) NOT IN (SELECT owner, lower(name) FROM had)),

-- SQLite cannot change a column, so such a table is made again, with its columns in the same order.
rebuilt AS (
  SELECT owner, sql, group_concat(CASE hidden WHEN 0 THEN '"' || replace(name, '"', '""') || '"' END, ', ') AS stored
  FROM had WHERE owner IN (SELECT owner FROM outdated) GROUP BY owner
),

-- Cuts its statement at the commas between columns. Every other step takes a token, and then uses it.
scan (owner, position, depth, piece, names, token, rest) AS (
  SELECT owner, 0, 1, '', '', NULL, substr(sql, instr(sql, '(') + 1) FROM rebuilt
  UNION ALL
  SELECT owner, position, depth, piece, names, substr(rest, 1, CASE
    WHEN substr(rest, 1, 2) = '--' THEN instr(rest, char(10))
    WHEN substr(rest, 1, 2) = '/*' THEN instr(substr(rest, 3), '*/') + 3
    WHEN substr(rest, 1, 1) IN ('''', '"', '`') THEN instr(substr(rest, 2), substr(rest, 1, 1)) + 1
    WHEN substr(rest, 1, 1) = '[' THEN instr(rest, ']')
    ELSE max(1, length(substr(rest, 1, 40)) - length(ltrim(substr(rest, 1, 40), ' _abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ')))
  END), rest FROM scan WHERE token IS NULL AND depth > 0
  UNION ALL
  SELECT owner, position + (token = ',' AND depth = 1), depth + (token = '(') - (token = ')'),
    iif(token = ',' AND depth = 1, '', piece || token),
    iif(token = ',' AND depth = 1, '', names || iif(substr(token, 1, 1) = '"', lower(token) || ' ', '')), NULL, substr(rest, length(token) + 1)
  FROM scan WHERE token <> ''
),

pieces AS (
  SELECT scan.owner, scan.position, iif(outdated.name IS NULL, names, '') AS names, iif(outdated.name IS NULL, piece, char(10) || '  ' || definition) AS piece
  FROM scan LEFT JOIN outdated USING (owner, position) WHERE depth = 1 AND token IN (',', ')')
  ORDER BY 1, 2
),

-- Indexes and triggers go with their table.
attached AS (
  SELECT m.rowid AS position, type, name, sql, name IN (SELECT owner || ':' || name FROM outdated) AS is_outdated
  FROM sqlite_master m WHERE type IN ('index', 'trigger') AND sql IS NOT NULL AND lower(tbl_name) IN (SELECT owner FROM rebuilt)
),

-- The user's views, triggers, indexes and virtual tables, as words with spaces around them.
spacing (position, words, marks) AS (
  SELECT rowid, ' ' || replace(replace(replace(lower(sql), '."', '.'), '.`', '.'), '.[', '.') || ' ', '"`[](),;=<>!|&+-*/%~' || char(9, 10, 13)
  FROM sqlite_master WHERE sql IS NOT NULL AND (type <> 'table' OR rootpage = 0) AND name NOT IN (SELECT owner || ':' || name FROM outdated)
  UNION ALL SELECT position, replace(replace(words, substr(marks, 1, 1), ' '), '  ', ' '), substr(marks, 2) FROM spacing WHERE marks <> ''
),
objects AS (
  SELECT type, name, tbl_name, lower(sql) AS sql, words, replace(replace(words, '.', ' '), '''', ' ') AS names
  FROM spacing JOIN sqlite_master m ON m.rowid = position WHERE marks = ''
),

-- What names a table whose columns change, or a view of it.
users (owner, type, name) AS (
  SELECT owner, 'base', owner FROM outdated UNION SELECT owner, 'base', owner FROM added
  UNION SELECT owner, o.type, o.name FROM users u JOIN objects o ON u.type IN ('base', 'view') AND (
    instr(names, ' ' || lower(u.name) || ' ') OR u.name GLOB '*[^A-Za-z0-9_]*' AND instr(sql, lower(u.name))
  )
),

refusals (reason) AS (
  SELECT 'an earlier run was not one transaction, and stopped. The table atproto_kept has the rows that it was copying. Put them back, and drop it.'
  FROM sqlite_master WHERE name = 'atproto_kept'
  UNION ALL
  SELECT owner || '.' || name || ' is a column of your own, and a field now needs its name. Rename yours, and run this again.'
  FROM compared WHERE definition IS NOT NULL AND NOT is_ours
  UNION ALL
  -- The bare name of a column that has gone may silently become another table's, or in double quotes a string.
  SELECT owner || '.' || removed.name || ' has to be removed with its field, and your ' || label || ' mentions it. Drop that, run this again, and make it anew.'
  FROM removed JOIN (
    SELECT owner, type || ' ' || name AS label, words FROM users JOIN objects USING (type, name)
    UNION ALL SELECT owner, 'own column or check', replace(names, '"', ' ') FROM pieces
  ) USING (owner) WHERE instr(replace(words, ' as ' || removed.name || ' ', ' '), ' ' || removed.name || ' ')
),

-- These change nothing, and fail if a view or a trigger no longer works.
probes (step) AS (
  SELECT DISTINCT CASE
    WHEN type = 'view' THEN 'SELECT * FROM ' || target || ' LIMIT 0'
    WHEN instr(words, ' delete on ') THEN 'DELETE FROM ' || target || ' WHERE 0'
    WHEN instr(words, ' insert on ') THEN 'INSERT INTO ' || target || ' (' || fields || ') SELECT ' || fields || ' FROM ' || target || ' WHERE 0'
    ELSE 'UPDATE ' || target || ' SET (' || fields || ') = (' || fields || ') WHERE 0'
  END FROM (
    SELECT type, words, printf('"%w"', tbl_name) AS target,
      iif(type = 'view', NULL, (SELECT group_concat(printf('"%w"', c.name), ', ') FROM pragma_table_info(tbl_name) c)) AS fields
    FROM users JOIN objects USING (type, name) WHERE type IN ('view', 'trigger')
  )
),

steps (phase, owner, position, step) AS (
  -- Dropping a table would delete the rows that refer to it.
  SELECT 1, owner, 0, 'SELECT json_extract(''{}'', ''Nothing was changed: ' || owner || ' has to be made again, and a foreign key refers to it. First run PRAGMA foreign_keys = OFF, outside the transaction.'') FROM pragma_foreign_keys WHERE foreign_keys'
  FROM rebuilt WHERE owner IN (SELECT lower(k."table") FROM sqlite_master m JOIN pragma_foreign_key_list(m.name) k WHERE m.type = 'table')
  -- Old rows need not pass new checks. A rollback does not undo this, so the indexes and probes come after.
  UNION ALL SELECT 2, '', 0, 'PRAGMA ignore_check_constraints = ON' WHERE EXISTS (SELECT 1 FROM users)
  UNION ALL SELECT 3, owner, 0, creation FROM wanted_tables WHERE owner NOT IN (SELECT owner FROM had)
  UNION ALL SELECT 4, owner, 1, 'CREATE TABLE atproto_kept AS SELECT _rowid_ AS atproto_rowid, ' || stored || ' FROM ' || owner FROM rebuilt
  UNION ALL SELECT 4, owner, 2, 'DROP TABLE ' || owner FROM rebuilt
  UNION ALL SELECT 4, owner, 3, 'CREATE TABLE ' || owner || ' (' || group_concat(piece, ',') || char(10) || ')' || (SELECT rest FROM scan WHERE scan.owner = pieces.owner AND depth = 0) FROM pieces GROUP BY owner
  UNION ALL SELECT 4, owner, 4, 'INSERT OR ABORT INTO ' || owner || ' (_rowid_, ' || stored || ') SELECT * FROM atproto_kept' FROM rebuilt
  UNION ALL SELECT 4, owner, 5, 'DROP TABLE atproto_kept' FROM rebuilt
  UNION ALL SELECT 5, owner, position, 'ALTER TABLE ' || owner || ' ADD COLUMN ' || definition FROM added
  UNION ALL SELECT 6, '', 0, 'PRAGMA ignore_check_constraints = OFF' WHERE EXISTS (SELECT 1 FROM users)
  UNION ALL SELECT 6, '', position, sql FROM attached WHERE NOT is_outdated
  UNION ALL SELECT 7, owner, position, indexing FROM wanted WHERE indexing IS NOT NULL
    AND owner || ':' || iif(name = 'rkey', 'did', name) NOT IN (SELECT name FROM sqlite_master EXCEPT SELECT name FROM attached WHERE is_outdated)
  UNION ALL SELECT 8, owner, 0, 'ANALYZE ' || owner FROM rebuilt WHERE 'sqlite_stat1' IN (SELECT name FROM sqlite_master)
  UNION ALL SELECT 9, '', 0, step FROM probes
)

SELECT step || char(10) || ';' AS step FROM (
  SELECT * FROM steps WHERE NOT EXISTS (SELECT 1 FROM refusals)
  UNION ALL SELECT phase, '', 0, step FROM framing WHERE is_for_change = EXISTS (SELECT 1 FROM steps)
  -- Only a trigger can raise an error, but an unknown function is one too, and is shown by its name.
  UNION ALL SELECT -1, '', 0, 'SELECT "Nothing was changed: ' || replace(reason, '"', '""') || '"()' FROM refusals
)
ORDER BY phase, owner, position;
