import { tryStat } from "../disk/tracked-fs.js";

const OPENING_QUOTE = /^(--[\w-]+=)?'/;

/**
 * Does what cmd.exe does not: removes single quotes, and joins the words that they enclose.
 * The command that `dev` runs, after `--`, is left as it is.
 */
export function removeSingleQuotes(args: string[]): string[] {
  const result: string[] = [];
  for (let index = 0; index < args.length; index++) {
    const arg = args[index] ?? "";
    if (arg === "--" && args[0] === "dev") return [...result, ...args.slice(index)];
    const end = OPENING_QUOTE.test(arg) && !tryStat(arg) ? findClosingQuote(args, index) : -1;
    if (end === -1) {
      result.push(arg);
      continue;
    }
    const quoted = args.slice(index, end + 1).join(" ");
    result.push(quoted.replace(OPENING_QUOTE, "$1").slice(0, -1));
    index = end;
  }
  return result;
}

/** Returns the index of the argument that closes the quote, or -1 if a flag or the end comes first. */
function findClosingQuote(args: string[], start: number): number {
  for (let index = start; index < args.length; index++) {
    const arg = args[index] ?? "";
    // cmd.exe splits at every space inside single quotes, so text with a space was quoted in another way.
    if (/\s/.test(arg) || (index > start && /^--\w/.test(arg))) break;
    if ((index === start ? arg.replace(OPENING_QUOTE, "") : arg).endsWith("'")) return index;
  }
  return -1;
}
