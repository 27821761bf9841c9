import { getOwn } from "../../common/json.js";
import { formatRef, toCanonicalRef } from "../../lexicon/refs.js";
import { isMethodKind, type LexiconDocument } from "../../lexicon/types.js";
import {
  getEnclosingDef,
  getPlacePath,
  getPlaceRefs,
  listPlaces,
} from "../../lexicon/walk-document.js";
import type { AffectedParty, DataFlow, Impact, RawChange } from "./changes.js";

const FLOWS: DataFlow[] = ["record", "request", "response"];

/** The flow that each part of a primary def carries. */
const FLOW_OF_PART: Record<string, DataFlow> = {
  record: "record",
  key: "record",
  parameters: "request",
  input: "request",
  output: "response",
  message: "response",
  errors: "response",
};

/** Records which defs a record, a request or a response leads to, in any of the given versions. */
export class DataFlowIndex {
  private readonly flows = new Map<string, Set<DataFlow>>();
  private readonly kinds = new Map<string, string>();

  constructor(versions: LexiconDocument[][]) {
    for (const documents of versions) this.add(documents);
  }

  private add(documents: LexiconDocument[]): void {
    const graph = buildRefGraph(documents);
    for (const { id, defs } of documents)
      if (defs.main) this.kinds.set(id, this.kinds.get(id) ?? defs.main.type);
    for (const flow of FLOWS) {
      const reached = new Set(graph.get(flow));
      for (const ref of reached) {
        this.flows.set(ref, (this.flows.get(ref) ?? new Set<DataFlow>()).add(flow));
        for (const next of graph.get(ref) ?? []) reached.add(next);
      }
    }
  }

  getFlows({ lexicon, path }: RawChange): DataFlow[] {
    const [, name = "main", part] = path.map(String);
    const kind = name === "main" ? this.kinds.get(lexicon) : undefined;
    if (isMethodKind(kind))
      return [getOwn(FLOW_OF_PART, part ?? "") ?? ["request" as const, "response" as const]].flat();
    if (kind === "permission-set") return ["request"];
    const prefix = `${lexicon}#`;
    const refs = path.length
      ? [formatRef({ nsid: lexicon, name })]
      : [...this.flows.keys()].filter((ref) => ref === lexicon || ref.startsWith(prefix));
    return FLOWS.filter((flow) => refs.some((ref) => this.flows.get(ref)?.has(flow)));
  }
}

/**
 * Maps each def to the defs that it refers to, and each flow's name to the defs where it starts.
 */
export function buildRefGraph(documents: LexiconDocument[]): Map<string, string[]> {
  const graph = new Map<string, string[]>();
  const addEdge = (from: string, to: string): void => {
    if (!graph.get(from)?.push(to)) graph.set(from, [to]);
  };
  for (const place of documents.flatMap(listPlaces)) {
    const { id } = place.document;
    if (place.kind === "record") addEdge("record", id);
    // A token is reached through the strings that list it.
    const values =
      place.kind === "string"
        ? [...(place.node.knownValues ?? []), ...(place.node.enum ?? [])]
        : [];
    const targets = [...getPlaceRefs(place), ...values.filter((value) => /[.#]/.test(value))];
    if (targets.length === 0) continue;
    const [, name = "", part = ""] = getPlacePath(place).map(String);
    const flow = isMethodKind(getEnclosingDef(place).kind) ? getOwn(FLOW_OF_PART, part) : undefined;
    for (const target of targets.map((ref) => toCanonicalRef(ref, id))) {
      addEdge(formatRef({ nsid: id, name }), target);
      if (flow) addEdge(flow, target);
    }
  }
  return graph;
}

const PARTIES: Record<DataFlow, Record<Impact, AffectedParty>> = {
  record: { "stored-data": "stored-data", "old-readers": "old-readers" },
  request: { "stored-data": "old-clients", "old-readers": "old-servers" },
  response: { "stored-data": "old-servers", "old-readers": "old-clients" },
};

export function getAffectedParties(
  { hurts, path, after }: RawChange,
  flows: DataFlow[],
): AffectedParty[] {
  if (hurts.length === 0) return [];
  if (flows.length === 0) return ["others"];
  // A removed def or lexicon breaks whoever still uses it, whichever way its data flowed.
  const isRemoval = path.length <= 2 && after === undefined;
  const parties = flows.flatMap((flow) =>
    hurts.map((impact) => (isRemoval && flow !== "record" ? "old-clients" : PARTIES[flow][impact])),
  );
  return [...new Set(parties)];
}
