import { UsageError } from "../../common/errors.js";
import { reverseIfForwardDomain } from "../../lexicon/domain-names.js";
import { NsidPatterns } from "../../lexicon/nsid-patterns.js";
import { isNsid } from "../../lexicon/refs.js";
import { printWarning } from "../terminal/output.js";
import { ask, canPrompt, readPipedLine } from "../terminal/prompts.js";

const HELP = "Write your domain name backwards, then a star: 'com.example.*' for example.com.";

/**
 * Gets the patterns from `--namespace`, from standard input or from a prompt.
 * @param isInUse Whether a pattern matches existing lexicons, in which case it is not checked for being reversed.
 */
export async function chooseNamespaces(
  flags: string[] | undefined,
  isInUse: (patterns: NsidPatterns) => boolean,
): Promise<string[]> {
  const inputs = flags ?? [canPrompt() ? await askUntilValid() : await readPipedLine()];
  const chosen = new Set<string>();
  for (const input of inputs) {
    if (input === undefined)
      throw new UsageError(`There is no terminal to ask on, so pass --namespace. ${HELP}`);
    const prefix = parsePrefix(input);
    if (prefix === undefined) throw new UsageError(`That is not a namespace. ${HELP}`);
    const isIntended = isInUse(new NsidPatterns([`${prefix}.*`]));
    chosen.add(`${isIntended ? prefix : await confirmDomainOrder(prefix, input.includes("*"))}.*`);
  }
  return [...chosen];
}

function parsePrefix(input: string): string | undefined {
  const prefix = input.replace(/^['"]|['"]$/g, "").replace(/\.\*$/, "");
  return isNsid(`${prefix}.note`) ? prefix : undefined;
}

async function askUntilValid(): Promise<string> {
  for (;;) {
    const input = await ask("Which lexicons do you own, such as com.example.*?");
    if (parsePrefix(input) !== undefined) return input;
    printWarning(HELP);
  }
}

async function confirmDomainOrder(prefix: string, hasStar: boolean): Promise<string> {
  const reversed = reverseIfForwardDomain(prefix);
  if (reversed === undefined || !isNsid(`${reversed}.note`)) return prefix;
  const question = `A namespace is a domain name reversed. Did you mean '${reversed}.*'?`;
  if (canPrompt()) return /^n/i.test(await ask(`${question} [Y/n]`)) ? prefix : reversed;
  if (!hasStar) throw new UsageError(`${question} If not, write '${prefix}.*'.`);
  printWarning(`${question} If so, delete what this made, and run it again with that.`);
  return prefix;
}
