import { UsageError } from "../common/errors.js";

export interface UrlOptions {
  server?: string;
  webhook?: string;
  database?: string;
}

/** @param prefix Precedes an option's name in messages: `--` for a flag. */
export function validateUrlOptions(
  { server, webhook, database }: UrlOptions,
  prefix: string,
): UrlOptions {
  for (const [name, url] of Object.entries({ server, webhook })) {
    // The message omits the value, which may contain a password.
    if (url !== undefined && !(URL.canParse(url) && /^https?:\/\//.test(url)))
      throw new UsageError(`${prefix}${name} needs an address such as http://127.0.0.1:3000.`);
  }
  // A / or # in a password would make the rest of it look like a path, which messages show.
  if (
    database !== undefined &&
    !(/^postgres(ql)?:\/\/[^/#?]*(\/[^@#?]*)?(\?[^#]*)?$/.test(database) && URL.canParse(database))
  )
    throw new UsageError(
      `${prefix}database needs an address such as postgres://user:password@127.0.0.1:5432/app, with any odd character percent-encoded.`,
    );
  return { server, webhook, database };
}
