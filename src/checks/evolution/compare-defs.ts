import { computeFingerprint } from "../../common/fingerprint.js";
import { isSameJson, valueAt } from "../../common/json.js";
import { isFutureDef } from "../../lexicon/future-types.js";
import { findFirstDifference } from "../../lexicon/json-diff.js";
import { getPermissionTargetsKey, REPO_ACTIONS } from "../../lexicon/permissions.js";
import {
  type Body,
  type Def,
  type Field,
  type MethodDef,
  type Params,
  type Permission,
  type PermissionSetDef,
  type RecordDef,
} from "../../lexicon/types.js";
import { isFutureResource } from "../rules/permissions.js";
import { ChangeReporter, getImpacts, LOOSENS, TIGHTENS, TIGHTENS_AND_LOOSENS } from "./changes.js";
import { FieldComparison } from "./compare-fields.js";

const UNKNOWN_CHANGE = "This is not in the specification, so any change to it counts as a break.";
const NO_PARAMETERS: Params = { type: "params", properties: {} };

export class DefComparison {
  constructor(
    private readonly comparison: FieldComparison,
    private readonly nsid: string,
  ) {}

  compare(reporter: ChangeReporter, before: Def, after: Def | undefined): void {
    if (!after) {
      const message = "The def was removed, and others may refer to it.";
      reporter.report(message, before.type, undefined, TIGHTENS);
      return;
    }
    if (before.type !== after.type) {
      reporter
        .at("type")
        .report("The type changed.", before.type, after.type, TIGHTENS_AND_LOOSENS);
      return;
    }
    if (isFutureDef(before)) {
      compareFutureDefs(reporter, { ...before, description: "" }, { ...after, description: "" });
      return;
    }
    switch (before.type) {
      case "record":
        return this.compareRecords(reporter, before, after as RecordDef);
      case "query":
      case "procedure":
      case "subscription":
        return this.compareMethods(reporter, before, after as MethodDef);
      case "permission-set":
        return comparePermissions(reporter.at("permissions"), before, after as PermissionSetDef);
      case "token":
        return;
      case "boolean":
      case "integer":
      case "string":
      case "bytes":
      case "cid-link":
      case "blob":
      case "array":
      case "object":
        return this.compareFields(reporter, before, after as Field);
      default:
        before satisfies never;
        return this.compareFields(reporter, before, after as Field);
    }
  }

  private compareRecords(reporter: ChangeReporter, before: RecordDef, after: RecordDef): void {
    if (before.key !== after.key) {
      const impacts = getImpacts(after.key !== "any", before.key !== "any");
      reporter.at("key").report("The record key changed.", before.key, after.key, impacts);
    }
    this.compareFields(reporter.at("record"), before.record, after.record);
  }

  private compareFields(reporter: ChangeReporter, before: Field, after: Field): void {
    this.comparison.compareFields(
      reporter,
      { nsid: this.nsid, schema: before },
      { nsid: this.nsid, schema: after },
    );
  }

  private compareMethods(reporter: ChangeReporter, before: MethodDef, after: MethodDef): void {
    compareErrors(reporter, before, after);
    this.comparison.compareProperties(
      reporter.at("parameters"),
      { nsid: this.nsid, schema: before.parameters ?? NO_PARAMETERS },
      { nsid: this.nsid, schema: after.parameters ?? NO_PARAMETERS },
    );
    if (before.type === "procedure" && after.type === "procedure") {
      this.compareBodies(reporter, "input", before.input, after.input);
    }
    if (before.type === "subscription" && after.type === "subscription") {
      compareSubprotocols(reporter, before, after);
      this.compareFields(
        reporter.at("message", "schema"),
        before.message.schema,
        after.message.schema,
      );
    } else if (before.type !== "subscription" && after.type !== "subscription") {
      this.compareBodies(reporter, "output", before.output, after.output);
    }
  }

  private compareBodies(
    method: ChangeReporter,
    key: "input" | "output",
    before?: Body,
    after?: Body,
  ): void {
    const reporter = method.at(key);
    if (!before || !after) {
      if (before)
        reporter.report(
          `The ${key} was removed.`,
          before.encoding,
          undefined,
          TIGHTENS_AND_LOOSENS,
        );
      // Old callers ignore an output that they do not expect, but they send no input.
      if (after)
        reporter.report(
          `An ${key} was added.`,
          undefined,
          after.encoding,
          key === "input" ? TIGHTENS_AND_LOOSENS : [],
        );
      return;
    }
    if (before.encoding !== after.encoding) {
      reporter
        .at("encoding")
        .report("The encoding changed.", before.encoding, after.encoding, TIGHTENS_AND_LOOSENS);
    }
    if (before.schema && after.schema) {
      this.compareFields(reporter.at("schema"), before.schema, after.schema);
    } else if (before.schema || after.schema) {
      const message = `The schema was ${after.schema ? "added" : "removed"}.`;
      const impacts = after.schema ? TIGHTENS : LOOSENS;
      reporter.at("schema").report(message, before.schema?.type, after.schema?.type, impacts);
    }
  }
}

function compareErrors(method: ChangeReporter, before: MethodDef, after: MethodDef): void {
  const getErrorNames = ({ errors = [] }: MethodDef): string[] => errors.map(({ name }) => name);
  const removed = getErrorNames(before).filter((name) => !getErrorNames(after).includes(name));
  if (removed.length === 0) return;
  const message = "An error was removed or renamed, and old clients may be waiting for it.";
  method.at("errors").report(message, removed, undefined, []);
}

function compareSubprotocols(method: ChangeReporter, before: MethodDef, after: MethodDef): void {
  const [oldValue, newValue] = [before, after].map(
    (each) => valueAt(each, "subprotocol") ?? "xrpc.v0.cbor",
  );
  if (findFirstDifference(oldValue, newValue))
    method
      .at("subprotocol")
      .report("The subprotocol changed.", oldValue, newValue, TIGHTENS_AND_LOOSENS);
}

function comparePermissions(
  reporter: ChangeReporter,
  before: PermissionSetDef,
  after: PermissionSetDef,
): void {
  for (const isFuture of [false, true]) {
    const collectGrants = ({ permissions }: PermissionSetDef): Set<string> =>
      new Set(
        permissions
          .filter(({ resource }) => isFutureResource(resource) === isFuture)
          .flatMap(splitIntoGrants),
      );
    const oldGrants = collectGrants(before);
    const newGrants = collectGrants(after);
    const removed = [...oldGrants].filter((grant) => !newGrants.has(grant));
    const added = [...newGrants].filter((grant) => !oldGrants.has(grant));
    if (removed.length + added.length === 0) continue;
    const message = isFuture
      ? UNKNOWN_CHANGE
      : "What the set grants changed, and sessions get that when they next refresh.";
    const change = reporter.report(
      message,
      removed.length ? removed : undefined,
      added.length ? added : undefined,
      isFuture ? TIGHTENS_AND_LOOSENS : [],
    );
    if (isFuture) change.fingerprint = computeFingerprint([...newGrants].sort());
  }
}

/** Splits an entry into single grants, so that regrouping and reordering are not changes. */
function splitIntoGrants(entry: Permission): string[] {
  const key = getPermissionTargetsKey(entry.resource);
  const actions = entry.action ?? (entry.resource === "repo" ? REPO_ACTIONS : "");
  const rest = Object.entries(entry)
    .filter(([each]) => !["type", "resource", "action", key].includes(each))
    .map(([each, value]) => `${each}=${String(value)}`)
    .sort();
  return [entry[key] ?? ""]
    .flat()
    .flatMap((target) =>
      [actions]
        .flat()
        .map((action) => [entry.resource, target, action, ...rest].filter(Boolean).join(" ")),
    );
}

function compareFutureDefs(reporter: ChangeReporter, before: object, after: object): void {
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const oldValue = valueAt(before, key);
    const newValue = valueAt(after, key);
    if (isSameJson(oldValue, newValue)) continue;
    reporter.at(key).report(UNKNOWN_CHANGE, oldValue, newValue, TIGHTENS_AND_LOOSENS).fingerprint =
      computeFingerprint(newValue);
  }
}
