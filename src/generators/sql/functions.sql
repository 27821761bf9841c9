-- These give null for anything else, so that a new column never fails on an old row.
CREATE OR REPLACE FUNCTION atproto_integer(value jsonb) RETURNS bigint
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE AS $$
  SELECT CASE WHEN jsonb_typeof(value) = 'number' THEN
    CASE WHEN value::numeric % 1 = 0 AND abs(value::numeric) <= 9007199254740991 THEN value::bigint END
  END
$$;

CREATE OR REPLACE FUNCTION atproto_boolean(value jsonb) RETURNS boolean
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE AS $$
  SELECT CASE WHEN jsonb_typeof(value) = 'boolean' THEN value::boolean END
$$;

-- A cast would depend on the session, and refuse the year 0 and large offsets, which are valid.
CREATE OR REPLACE FUNCTION atproto_datetime(value text) RETURNS timestamptz
LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE AS $$
  SELECT (
    timestamp '2000-01-01'
    + make_interval(part[1]::int - 2000, part[2]::int - 1, 0, part[3]::int - 1, part[4]::int, part[5]::int, part[6]::float8)
    - make_interval(hours => coalesce(part[7] || part[8], '0')::int, mins => coalesce(part[7] || part[9], '0')::int)
  ) AT TIME ZONE 'UTC'
  FROM regexp_match(
    value,
    '^([0-9]{4})-([0-9]{2})-([0-9]{2})T([0-9]{2}):([0-9]{2}):([0-9]{2}(?:[.][0-9]{1,6})?)[0-9]*(?:Z|([+-])([0-9]{2}):([0-9]{2}))$'
  ) AS part
$$;
