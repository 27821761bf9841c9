import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder of this package. The build puts all code directly in dist/. */
export const PACKAGE_ROOT = fileURLToPath(new URL("..", import.meta.url)).replace(/[\\/]$/, "");

export function readPackageVersion(): string {
  const text = readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8");
  return (JSON.parse(text) as { version: string }).version;
}

/** Whether an import failed because the compiler is not installed. Yarn does not install peer dependencies. */
export function isCompilerMissing(error: unknown): boolean {
  const isUnresolved =
    error instanceof Error && "code" in error && /MODULE_NOT_FOUND|PEER/.test(String(error.code));
  return isUnresolved && error.message.includes("@typespec/compiler");
}
