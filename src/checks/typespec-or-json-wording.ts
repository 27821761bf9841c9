/** Picks the wording for the user's source language, so that one rule serves TypeSpec and JSON. */
export type Wording = (inTypeSpec: string, inJson: string) => string;

export const TYPESPEC_WORDING: Wording = (inTypeSpec) => inTypeSpec;
export const JSON_WORDING: Wording = (_, inJson) => inJson;
