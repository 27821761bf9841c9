import type { JsonFile } from "../../disk/read.js";
import type { External } from "../../importer/externals.js";
import { candidateOf } from "../../lexicon/collect.js";
import { isObject, own } from "../../lexicon/json.js";
import { describeBreak, describeProblem, type Candidate } from "../../lexicon/read.js";
import { compareIds } from "../../lexicon/refs.js";
import { checkShape } from "../../lexicon/shape.js";
import type { LexiconDocument } from "../../lexicon/types.js";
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
    const external = candidate && salvage(candidate, warn);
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

function salvage(candidate: Candidate, warn: (message: string) => void): External | undefined {
  const findings = checkShape(candidate);
  const fatal = findings.find(({ path }) => path[0] !== "defs" || path.length < 2);
  if (fatal || !isObject(candidate.defs)) {
    if (fatal) warn(`${describeProblem(fatal)} The file is left out.`);
    return undefined;
  }
  const [first] = findings;
  if (first) warn(`${describeProblem(first)} Such a def can be referred to, but is not checked.`);

  const whole = candidate as unknown as LexiconDocument;
  const broken = new Set(findings.map(({ path }) => String(path[1])));
  const defs = Object.fromEntries(Object.entries(whole.defs).filter(([name]) => !broken.has(name)));
  const kinds = new Map(Object.keys(whole.defs).map((name) => [name, own(defs, name)?.type]));
  return { id: whole.id, kinds, document: { ...whole, defs } };
}
