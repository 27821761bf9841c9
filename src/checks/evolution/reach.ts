import { own } from "../../common/json.js";
import { canonicalRef, fullRef } from "../../lexicon/refs.js";
import { isMethodKind, type LexiconDocument } from "../../lexicon/types.js";
import { defOf, pathTo, placesOf, refsOf } from "../../lexicon/walk.js";
import type { Flow, Observation, Party, Victim } from "./changes.js";

const FLOWS: Flow[] = ["record", "request", "response"];

/** The flow that each part of a primary def carries. */
const FLOW_OF_PART: Record<string, Flow> = {
  record: "record",
  key: "record",
  parameters: "request",
  input: "request",
  output: "response",
  message: "response",
  errors: "response",
};

/** Records which defs a record, a request or a response leads to, in any of the given versions. */
export class Reach {
  private readonly flows = new Map<string, Set<Flow>>();
  private readonly kinds = new Map<string, string>();

  constructor(versions: LexiconDocument[][]) {
    for (const documents of versions) this.add(documents);
  }

  private add(documents: LexiconDocument[]): void {
    const graph = linksIn(documents);
    for (const { id, defs } of documents)
      if (defs.main) this.kinds.set(id, this.kinds.get(id) ?? defs.main.type);
    for (const flow of FLOWS) {
      const reached = new Set(graph.get(flow));
      for (const ref of reached) {
        this.flows.set(ref, (this.flows.get(ref) ?? new Set<Flow>()).add(flow));
        for (const next of graph.get(ref) ?? []) reached.add(next);
      }
    }
  }

  of({ lexicon, path }: Observation): Flow[] {
    const [, name = "main", part] = path.map(String);
    const kind = name === "main" ? this.kinds.get(lexicon) : undefined;
    if (isMethodKind(kind))
      return [own(FLOW_OF_PART, part ?? "") ?? ["request" as const, "response" as const]].flat();
    if (kind === "permission-set") return ["request"];
    const prefix = `${lexicon}#`;
    const refs = path.length
      ? [fullRef({ nsid: lexicon, name })]
      : [...this.flows.keys()].filter((ref) => ref === lexicon || ref.startsWith(prefix));
    return FLOWS.filter((flow) => refs.some((ref) => this.flows.get(ref)?.has(flow)));
  }
}

/**
 * Maps each def to the defs that it refers to, and each flow's name to the defs where it starts.
 */
export function linksIn(documents: LexiconDocument[]): Map<string, string[]> {
  const graph = new Map<string, string[]>();
  const addEdge = (from: string, to: string): void => {
    if (!graph.get(from)?.push(to)) graph.set(from, [to]);
  };
  for (const place of documents.flatMap(placesOf)) {
    const { id } = place.document;
    if (place.kind === "record") addEdge("record", id);
    // A token is reached through the strings that list it.
    const values =
      place.kind === "string"
        ? [...(place.node.knownValues ?? []), ...(place.node.enum ?? [])]
        : [];
    const targets = [...refsOf(place), ...values.filter((value) => /[.#]/.test(value))];
    if (targets.length === 0) continue;
    const [, name = "", part = ""] = pathTo(place).map(String);
    const flow = isMethodKind(defOf(place).kind) ? own(FLOW_OF_PART, part) : undefined;
    for (const target of targets.map((ref) => canonicalRef(ref, id))) {
      addEdge(fullRef({ nsid: id, name }), target);
      if (flow) addEdge(flow, target);
    }
  }
  return graph;
}

const PARTIES: Record<Flow, Record<Victim, Party>> = {
  record: { "stored-data": "stored-data", "old-readers": "old-readers" },
  request: { "stored-data": "old-clients", "old-readers": "old-servers" },
  response: { "stored-data": "old-servers", "old-readers": "old-clients" },
};

export function partiesOf({ hurts, path, after }: Observation, flows: Flow[]): Party[] {
  if (hurts.length === 0) return [];
  if (flows.length === 0) return ["others"];
  // A removed def or lexicon breaks whoever still uses it, whichever way its data flowed.
  const isRemoval = path.length <= 2 && after === undefined;
  const parties = flows.flatMap((flow) =>
    hurts.map((impact) => (isRemoval && flow !== "record" ? "old-clients" : PARTIES[flow][impact])),
  );
  return [...new Set(parties)];
}
