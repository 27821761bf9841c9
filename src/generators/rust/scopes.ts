/** Where the record of names has each kind. These are stored, and so must stay as they are. */
export const NAME_SCOPES = {
  records: "records",
  modules: (prefix: string): string => `${prefix} modules`.trim(),
  /** A def's key is `#name`, a method's part's is `Input`, and that of a type in place is `Owner.field`. */
  types: (nsid: string): string => `${nsid} types`,
  tokens: (nsid: string): string => `${nsid} tokens`,
  fields: (nsid: string, type: string): string => `${nsid} ${type} fields`,
  variants: (nsid: string, type: string): string => `${nsid} ${type} variants`,
  arguments: (nsid: string, type: string): string => `${nsid} ${type} argument`,
};

/** The key of the variant that keeps any other value. */
export const CATCH_ALL_KEY = "(any other)";
