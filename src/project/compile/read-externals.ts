import type { JsonFile } from "../../disk/read.js";
import type { External } from "../../importer/externals.js";
import { isError } from "../../lexicon/findings.js";
import { candidateOf } from "../../lexicon/reading/collect.js";
import { describeBreak, describeProblem, type Candidate } from "../../lexicon/reading/read.js";
import { salvage } from "../../lexicon/reading/salvage.js";
import { compareIds } from "../../lexicon/refs.js";
import type { Notice } from "./notices.js";

/** Takes from files with no source whatever can be understood, and warns of the rest. */
export function readExternals(files: JsonFile[]): { externals: External[]; notices: Notice[] } {
  const found = new Map<string, { external: External; path: string }>();
  const notices: Notice[] = [];
  for (const file of files) {
    const warn = (message: string): void => {
      notices.push({ code: "broken-lexicon", path: file.absolutePath, message });
    };
    if (file.parsed.kind === "broken") warn(`${describeBreak(file.parsed)} The file is left out.`);
    const candidate = candidateOf(file);
    const external = candidate && readExternal(candidate, warn);
    if (!external) continue;
    const twin = found.get(external.id);
    if (twin) warn(`${twin.path} has the same id, ${external.id}, and is used instead. Keep one.`);
    else found.set(external.id, { external, path: file.path });
  }
  return {
    externals: [...found.values()].map(({ external }) => external).sort(compareIds),
    notices,
  };
}

function readExternal(candidate: Candidate, warn: (message: string) => void): External | undefined {
  const { findings, fatal, lexicon } = salvage(candidate);
  const unusable = fatal ?? findings.find((finding) => !isError(finding));
  if (unusable) {
    warn(`${describeProblem(unusable)} The file is left out.`);
    return undefined;
  }
  const [first] = findings;
  if (first) warn(`${describeProblem(first)} Such a def can be referred to, but is not checked.`);
  return lexicon;
}
