/** Whether an import failed because the compiler is not installed. Yarn does not install peer dependencies. */
export function isCompilerMissing(error: unknown): boolean {
  const isUnresolved =
    error instanceof Error && "code" in error && /MODULE_NOT_FOUND|PEER/.test(String(error.code));
  return isUnresolved && error.message.includes("@typespec/compiler");
}
