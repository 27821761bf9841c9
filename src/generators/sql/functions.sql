-- These give null for anything else, so that a new column never fails on an old row.
CREATE OR REPLACE FUNCTION atproto_integer(value jsonb) RETURNS bigint
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$ BEGIN
  RETURN CASE WHEN jsonb_typeof(value) = 'number' THEN
    CASE WHEN value::numeric % 1 = 0 AND abs(value::numeric) <= 9007199254740991 THEN value::bigint END
  END;
END $$;

CREATE OR REPLACE FUNCTION atproto_boolean(value jsonb) RETURNS boolean
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$ BEGIN
  RETURN CASE WHEN jsonb_typeof(value) = 'boolean' THEN value::boolean END;
END $$;

-- A cast would depend on the session, and refuse the year 0 and large offsets, which are valid.
CREATE OR REPLACE FUNCTION atproto_datetime(value text) RETURNS timestamptz
LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
  zone text := CASE WHEN right(value, 1) = 'Z' THEN 'Z' ELSE right(value, 6) END;
BEGIN
  RETURN CASE WHEN value ~ '^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}(?:[.][0-9]+)?(?:Z|[+-][0-9]{2}:[0-9]{2})$' THEN (
    timestamp '2000-01-01'
    + make_interval(
      left(value, 4)::int - 2000, substr(value, 6, 2)::int - 1, 0, substr(value, 9, 2)::int - 1,
      substr(value, 12, 2)::int, substr(value, 15, 2)::int, substr(left(value, -length(zone)), 18, 9)::float8
    )
    - CASE WHEN zone = 'Z' THEN interval '0'
      ELSE make_interval(hours => left(zone, 3)::int, mins => (left(zone, 1) || right(zone, 2))::int) END
  ) AT TIME ZONE 'UTC' END;
END $$;
