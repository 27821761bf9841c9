/** The scopes in the names file. These strings are stored, so they must not change. */
export const NAME_SCOPES = {
  /** A key is a ref, `<nsid> <part>` for a method, or `<owner>:<field>` for an inline object. */
  modules: "modules",
  tokens: (nsid: string): string => `${nsid} tokens`,
  fields: (module: string): string => `${module} fields`,
};
