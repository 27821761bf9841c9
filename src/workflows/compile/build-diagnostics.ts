/** The diagnostics that `compile` reports about a project's files, in addition to the compiler's. */
export const BUILD_DIAGNOSTICS = {
  "library-missing": "error",
  "not-installed": "error",
  "overwrites-vendored": "error",
  "broken-own-lexicon": "error",
  "broken-lexicon": "warning",
  "handwritten-externals": "warning",
  "import-case": "warning",
  "no-source": "warning",
  "not-imported": "warning",
  "not-owned": "warning",
} as const;

export interface BuildDiagnostic {
  code: keyof typeof BUILD_DIAGNOSTICS;
  path: string;
  message: string;
}

export function failsBuild({ code }: BuildDiagnostic, warnAsError: boolean): boolean {
  return warnAsError || BUILD_DIAGNOSTICS[code] === "error";
}
