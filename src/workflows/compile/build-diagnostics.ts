/** What `compile` can say about a project's files, beyond the compiler's diagnostics. */
export const NOTICES = {
  "library-missing": "error",
  "not-installed": "error",
  "overwrites-vendored": "error",
  "broken-own-lexicon": "error",
  "broken-lexicon": "warning",
  "handwritten-externals": "warning",
  "no-source": "warning",
  "not-imported": "warning",
  "not-owned": "warning",
} as const;

export interface Notice {
  code: keyof typeof NOTICES;
  path: string;
  message: string;
}

export function failsBuild({ code }: Notice, warnAsError: boolean): boolean {
  return warnAsError || NOTICES[code] === "error";
}
