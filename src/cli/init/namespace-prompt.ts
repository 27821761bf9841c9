import { UsageError } from "../../common/errors.js";
import { reversedIfForwards } from "../../lexicon/domains.js";
import { Patterns } from "../../lexicon/patterns.js";
import { isNsid } from "../../lexicon/refs.js";
import { warn } from "../terminal/output.js";
import { ask, canAsk, pipedAnswer } from "../terminal/prompts.js";

const HELP = "Write your domain name backwards, then a star: 'com.example.*' for example.com.";

/**
 * The patterns from `--namespace`, a pipe or a question.
 * @param isInUse Whether there are lexicons that a pattern matches, which shows that it is meant.
 */
export async function chooseNamespaces(
  flags: string[] | undefined,
  isInUse: (patterns: Patterns) => boolean,
): Promise<string[]> {
  const answers = flags ?? [canAsk() ? await askUntilValid() : await pipedAnswer()];
  const chosen = new Set<string>();
  for (const answer of answers) {
    if (answer === undefined)
      throw new UsageError(`There is no terminal to ask on, so pass --namespace. ${HELP}`);
    const prefix = prefixIn(answer);
    if (prefix === undefined) throw new UsageError(`That is not a namespace. ${HELP}`);
    const isMeant = isInUse(new Patterns([`${prefix}.*`]));
    chosen.add(`${isMeant ? prefix : await inRightOrder(prefix, answer.includes("*"))}.*`);
  }
  return [...chosen];
}

function prefixIn(answer: string): string | undefined {
  const prefix = answer.replace(/^['"]|['"]$/g, "").replace(/\.\*$/, "");
  return isNsid(`${prefix}.note`) ? prefix : undefined;
}

async function askUntilValid(): Promise<string> {
  for (;;) {
    const answer = await ask("Which lexicons do you own, such as com.example.*?");
    if (prefixIn(answer) !== undefined) return answer;
    warn(HELP);
  }
}

async function inRightOrder(prefix: string, hasStar: boolean): Promise<string> {
  const reversed = reversedIfForwards(prefix);
  if (reversed === undefined || !isNsid(`${reversed}.note`)) return prefix;
  const question = `A namespace is a domain name reversed. Did you mean '${reversed}.*'?`;
  if (canAsk()) return /^n/i.test(await ask(`${question} [Y/n]`)) ? prefix : reversed;
  if (!hasStar) throw new UsageError(`${question} If not, write '${prefix}.*'.`);
  warn(`${question} If so, delete what this made, and run it again with that.`);
  return prefix;
}
