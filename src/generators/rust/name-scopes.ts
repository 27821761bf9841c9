/** The scopes in the names file. These strings are stored, so they must not change. */
export const NAME_SCOPES = {
  records: "records",
  modules: (prefix: string): string => `${prefix} modules`.trim(),
  /**
   * A key is `#name` for a def, `Input` and so on for a method, or `Owner.field` for an inline
   * type.
   */
  types: (nsid: string): string => `${nsid} types`,
  tokens: (nsid: string): string => `${nsid} tokens`,
  fields: (nsid: string, type: string): string => `${nsid} ${type} fields`,
  variants: (nsid: string, type: string): string => `${nsid} ${type} variants`,
  arguments: (nsid: string, type: string): string => `${nsid} ${type} argument`,
};

/** The key of the enum variant that holds any other value. */
export const CATCH_ALL_KEY = "(any other)";
