/** Picks the wording for the user's source language, so that one rule serves TypeSpec and JSON. */
export type Wording = (inTypeSpec: string, inJson: string) => string;

export const FOR_TYPESPEC: Wording = (inTypeSpec) => inTypeSpec;
export const FOR_JSON: Wording = (_, inJson) => inJson;
