import type { CodeFix } from "@typespec/compiler";

/** What the user probably meant. */
export interface Hint {
  text: string;
  fix?: CodeFix;
}
