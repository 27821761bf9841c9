import { pluralize } from "../../common/text.js";
import { LIBRARY_NAME } from "../../library/library-names.js";

/** Up to this many findings are still on the screen, so they are not broken down by code. */
const MAX_WITHOUT_BREAKDOWN = 5;

export interface CountableFinding {
  severity: "error" | "warning";
  code: string;
}

/** Formats counts such as `2 errors, 7 warnings: camel-case 6, no-effect 2, not-main 1.` Empty if there are no findings. */
export function formatFindingCounts(findings: CountableFinding[]): string {
  const totals = (["error", "warning"] as const).flatMap((severity) => {
    const number = findings.filter((each) => each.severity === severity).length;
    return number ? pluralize(number, severity) : [];
  });
  if (findings.length <= MAX_WITHOUT_BREAKDOWN) return totals.length ? `${totals.join(", ")}.` : "";
  const byCode = new Map<string, number>();
  for (const { code } of findings) {
    const name = code.replace(`${LIBRARY_NAME}/`, "");
    byCode.set(name, (byCode.get(name) ?? 0) + 1);
  }
  const counts = [...byCode]
    .sort(([, a], [, b]) => b - a)
    .map(([code, number]) => `${code} ${number}`);
  return `${totals.join(", ")}: ${counts.join(", ")}.`;
}
