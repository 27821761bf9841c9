/** Where the record of names has each kind. These are stored, and so must stay as they are. */
export const NAME_SCOPES = {
  /** The key is a ref, `<nsid> input`, or for an object in place `<its owner's module>:<field>`. */
  modules: "modules",
  tokens: (nsid: string): string => `${nsid} tokens`,
  fields: (module: string): string => `${module} fields`,
};
