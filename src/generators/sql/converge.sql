-- Version 0.1 gave the key and each column a constraint of its own, which is known by its name and form.
CREATE OR REPLACE FUNCTION pg_temp.atproto_old_checks(target regclass)
RETURNS TABLE (id oid, name text, field text) LANGUAGE sql AS $$
  SELECT c.oid, conname::text, attname::text
  FROM pg_constraint c JOIN pg_attribute ON attrelid = conrelid AND attgenerated = 's'
  WHERE conrelid = target AND contype = 'c' AND CASE attname
    WHEN 'rkey' THEN conname ~ '_rkey_check\d*$'
      AND pg_get_constraintdef(c.oid) ~ '^CHECK \(+((\S+\.)?atproto_is_\w+\(rkey\)|rkey = ''[^'']*''::text)\)+$'
    ELSE conname = attname || '_check' AND pg_get_constraintdef(c.oid) ~ '^CHECK \(+jsonb_typeof\(+record '
  END
$$;

CREATE OR REPLACE FUNCTION atproto_refuse(owner text, rule text) RETURNS boolean
LANGUAGE plpgsql PARALLEL SAFE AS $$ BEGIN
  RAISE check_violation USING TABLE = owner, CONSTRAINT = rule,
    MESSAGE = format('new row for relation "%s" violates check constraint "%s"', owner, rule);
END $$;

CREATE OR REPLACE FUNCTION pg_temp.atproto_columns(target regclass)
RETURNS TABLE (number smallint, name text, type text, source text, is_never_null boolean) LANGUAGE sql AS $$
  SELECT attnum, attname::text, format_type(atttypid, NULL), CASE WHEN attgenerated = 's' THEN pg_get_expr(adbin, adrelid) END, attnotnull
  FROM pg_attribute LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum
  WHERE attrelid = target AND attnum > 0 AND NOT attisdropped AND attname NOT IN ('uri', 'did', 'rkey', 'cid', 'record')
$$;

-- Dropping a column also drops it from every table that inherits it.
CREATE OR REPLACE FUNCTION pg_temp.atproto_with_descendants(target regclass) RETURNS SETOF oid LANGUAGE sql AS $$
  WITH RECURSIVE family (id) AS (SELECT target::oid UNION SELECT inhrelid FROM pg_inherits JOIN family ON inhparent = id)
  SELECT id FROM family
$$;

CREATE OR REPLACE FUNCTION pg_temp.atproto_keys(source text) RETURNS text[] LANGUAGE sql STRICT AS $$
  SELECT array_agg(key[1]) FROM regexp_matches(source, '> (''[^$].*?)::text', 'g') AS key
$$;

CREATE OR REPLACE FUNCTION pg_temp.atproto_index_name(owner text, field text) RETURNS text LANGUAGE sql AS $$
  SELECT owner || ':' || CASE WHEN length(owner || field) < 63 THEN field ELSE left(md5(field), 6) END
$$;

-- Makes a table like atproto_wanted. Where they are alike, it takes no lock that anyone would wait for.
-- The checks become one function, since a constraint is parsed and planned anew for every statement.
-- That function also tells a later run which columns are not the user's own.
CREATE OR REPLACE PROCEDURE pg_temp.atproto_converge(target regclass, checks text) LANGUAGE plpgsql AS $$
DECLARE
  wanted regclass := 'pg_temp.atproto_wanted';
  owner text := (SELECT relname FROM pg_class WHERE oid = target);
  checker text := format('%s.%I', (SELECT relnamespace::regnamespace FROM pg_class WHERE oid = target), owner || ':check');
  had_checks text := coalesce((SELECT prosrc FROM pg_proc WHERE oid = to_regprocedure(checker || '(text, jsonb)')), '');
  item record;
  dependent record;
  drops text[] := '{}';
  additions text[] := '{}';
  restorations text[] := '{}';
  step text;
  has_nulls boolean;
BEGIN
  FOR item IN
    SELECT name, had.number, want.type, want.source, had.is_never_null AND NOT want.is_never_null AS is_relaxed,
      name IN (SELECT field FROM pg_temp.atproto_old_checks(target))
        OR had.source IS NOT NULL AND strpos(had_checks, format(', %L);', name || '_check')) > 0
        -- In 0.1, the column of a field whose lexicon was not found may have no check.
        OR coalesce(had.source LIKE 'NULLIF(%' AND pg_temp.atproto_keys(had.source) = pg_temp.atproto_keys(want.source), false) AS is_ours,
      had.type = want.type AND had.source = want.source AS is_same
    FROM pg_temp.atproto_columns(target) had FULL JOIN pg_temp.atproto_columns(wanted) want USING (name)
    ORDER BY want.number
  LOOP
    IF item.is_same THEN
      IF item.is_relaxed THEN drops := drops || format('ALTER COLUMN %I DROP NOT NULL', item.name); END IF;
      CONTINUE;
    END IF;
    IF item.number IS NOT NULL AND item.is_ours THEN
      drops := drops || format('DROP COLUMN %I', item.name);
      FOR dependent IN
        SELECT DISTINCT pg_describe_object(classid, objid, 0) AS label, i.relname, pg_get_indexdef(i.oid) AS definition,
          format('COMMENT ON INDEX %s IS %L', i.oid::regclass, obj_description(i.oid, 'pg_class'))
            || CASE WHEN indisclustered THEN format('; ALTER TABLE %s CLUSTER ON %I', indrelid::regclass, i.relname) ELSE '' END AS remark
        FROM pg_attribute JOIN pg_depend ON refclassid = 'pg_class'::regclass AND refobjid = attrelid AND refobjsubid = attnum
        LEFT JOIN pg_class i ON classid = 'pg_class'::regclass AND i.oid = objid AND i.relkind = 'i'
        LEFT JOIN pg_index ON indexrelid = i.oid
        WHERE attrelid IN (SELECT pg_temp.atproto_with_descendants(target)) AND attname = item.name
          AND classid <> 'pg_attrdef'::regclass
          -- Since PostgreSQL 18, a column's NOT NULL is a constraint too. Its name varies, so it is found by type.
          AND NOT (classid = 'pg_constraint'::regclass AND objid IN (SELECT oid FROM pg_constraint WHERE conrelid = attrelid AND contype = 'n'))
          AND NOT (classid = 'pg_constraint'::regclass AND objid IN (SELECT id FROM pg_temp.atproto_old_checks(attrelid)))
        -- PostgreSQL does not know what a function's body uses.
        UNION SELECT 'trigger ' || tgname, NULL, NULL, NULL FROM pg_trigger JOIN pg_proc p ON p.oid = tgfoid
        WHERE tgrelid = target AND item.source IS NULL AND (
          prosrc ~* ('\m(new|old)\."?' || item.name || '\M') OR item.name = ANY (string_to_array(encode(tgargs, 'escape'), '\000'))
        )
      LOOP
        CONTINUE WHEN dependent.relname = pg_temp.atproto_index_name(owner, item.name);
        IF dependent.definition IS NULL OR item.source IS NULL THEN
          RAISE 'Nothing was changed: %.% has to be % with its field, and your % uses it.',
            owner, item.name, CASE WHEN item.source IS NULL THEN 'removed' ELSE 'replaced' END, dependent.label
            USING HINT = 'Drop it, run this script again, then recreate it.', ERRCODE = 'dependent_objects_still_exist';
        END IF;
        IF dependent.definition <> ALL (restorations) THEN restorations := restorations || dependent.definition || dependent.remark; END IF;
      END LOOP;
      restorations := restorations || ARRAY(
        SELECT format('GRANT %s (%I) ON %s TO %s %s', privilege_type, attname, target,
          CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END, CASE WHEN is_grantable THEN 'WITH GRANT OPTION' END)
        FROM pg_attribute, aclexplode(attacl) WHERE attrelid = target AND attnum = item.number AND item.source IS NOT NULL
        UNION ALL SELECT format('COMMENT ON COLUMN %s.%I IS %L', target, item.name, col_description(target, item.number)) WHERE item.source IS NOT NULL
      );
    ELSIF item.number IS NOT NULL AND item.source IS NOT NULL THEN
      RAISE 'Nothing was changed: %.% is a column of your own, and a field now needs its name.', owner, item.name
        USING HINT = 'Rename yours, and run this again.', ERRCODE = 'duplicate_column';
    END IF;
    IF item.source IS NOT NULL THEN
      additions := additions || format('ADD COLUMN %I %s GENERATED ALWAYS AS (%s) STORED', item.name, item.type, item.source);
    END IF;
  END LOOP;

  drops := ARRAY(SELECT format('DROP CONSTRAINT %I', name) FROM pg_temp.atproto_old_checks(target)) || drops;
  checks := format(E'BEGIN%s  RETURN true;\nEND', checks);
  IF checks <> had_checks THEN
    EXECUTE format('CREATE OR REPLACE FUNCTION %s(rkey text, record jsonb) RETURNS boolean LANGUAGE plpgsql STABLE PARALLEL SAFE SET search_path = %I AS %L', checker, current_schema(), checks);
  END IF;
  -- NOT VALID holds new rows to it, and leaves old rows be.
  IF NOT EXISTS (SELECT FROM pg_constraint WHERE conrelid = target AND conname = owner || ':check') THEN
    additions := additions || format('ADD CONSTRAINT %I CHECK (%s(rkey, record)) NOT VALID', owner || ':check', checker);
  END IF;

  IF drops <> '{}' THEN EXECUTE format('ALTER TABLE %s %s', target, array_to_string(drops, ', ')); END IF;
  IF additions <> '{}' THEN EXECUTE format('ALTER TABLE %s %s', target, array_to_string(additions, ', ')); END IF;

  -- Where an old row lacks a required field, the check alone holds new rows to it.
  FOR item IN
    SELECT name FROM pg_temp.atproto_columns(target) had JOIN pg_temp.atproto_columns(wanted) want USING (name)
    WHERE want.is_never_null AND NOT had.is_never_null AND (checks <> had_checks OR additions <> '{}')
  LOOP
    EXECUTE format('SELECT EXISTS (SELECT FROM %s WHERE %I IS NULL)', target, item.name) INTO has_nulls;
    IF NOT has_nulls THEN EXECUTE format('ALTER TABLE %s ALTER COLUMN %I SET NOT NULL', target, item.name); END IF;
  END LOOP;

  FOREACH step IN ARRAY restorations LOOP
    BEGIN
      EXECUTE step;
    EXCEPTION WHEN OTHERS THEN
      RAISE 'Nothing was changed: an index of your own does not fit its column''s new form (%): %', SQLERRM, step
        USING HINT = 'Drop the index, run this script again, then recreate the index.', ERRCODE = 'dependent_objects_still_exist';
    END;
  END LOOP;

  FOR item IN
    SELECT pg_temp.atproto_index_name(owner, attname::text) AS name, substring(pg_get_indexdef(indexrelid) FROM ' USING .*') AS definition
    FROM pg_index JOIN pg_attribute ON attrelid = indrelid AND attnum = indkey[0]
    WHERE indrelid = wanted
  LOOP
    CONTINUE WHEN EXISTS (SELECT FROM pg_index JOIN pg_class c ON c.oid = indexrelid WHERE indrelid = target AND relname = item.name);
    EXECUTE format('CREATE INDEX %I ON %s%s', item.name, target, item.definition);
  END LOOP;
  DROP TABLE pg_temp.atproto_wanted;
EXCEPTION WHEN duplicate_table THEN
  RAISE 'Nothing was changed: % needs an index whose name is taken: %.', target, SQLERRM
    USING HINT = 'Rename or drop that index, and run this again.', ERRCODE = 'duplicate_table';
WHEN lock_not_available THEN
  RAISE 'Nothing was changed: % is in use, and waiting longer would hold up others.', target
    USING HINT = 'Run this again, or first SET lock_timeout to more than 5s.', ERRCODE = 'lock_not_available';
END $$;
