import { fingerprintOf } from "../../common/fingerprint.js";
import { isSameJson, valueAt } from "../../common/json.js";
import { firstDifference } from "../../lexicon/difference.js";
import { isFutureDef } from "../../lexicon/growth.js";
import { REPO_ACTIONS, targetsKey } from "../../lexicon/permissions.js";
import {
  isMethod,
  type Body,
  type Def,
  type Field,
  type MethodDef,
  type Params,
  type Permission,
  type PermissionSetDef,
} from "../../lexicon/types.js";
import { isFutureResource } from "../rules/permissions.js";
import { BOTH, LOOSENS, Spot, TIGHTENS } from "./changes.js";
import { FieldComparison } from "./fields.js";

const UNKNOWN_CHANGE = "This is not in the specification, so any change to it counts as a break.";
const NO_PARAMETERS: Params = { type: "params", properties: {} };

export class DefComparison {
  constructor(
    private readonly comparison: FieldComparison,
    private readonly nsid: string,
  ) {}

  defs(spot: Spot, was: Def, is: Def | undefined): void {
    if (!is) {
      spot.report(
        "The def was removed, and others may refer to it.",
        was.type,
        undefined,
        TIGHTENS,
      );
    } else if (was.type !== is.type) {
      spot.at("type").report("The type changed.", was.type, is.type, BOTH);
    } else if (isFutureDef(was)) {
      compareUnknown(spot, { ...was, description: "" }, { ...is, description: "" });
    } else if (was.type === "record" && is.type === "record") {
      if (was.key !== is.key) {
        const hurts = is.key === "any" ? LOOSENS : was.key === "any" ? TIGHTENS : BOTH;
        spot.at("key").report("The record key changed.", was.key, is.key, hurts);
      }
      this.fields(spot.at("record"), was.record, is.record);
    } else if (isMethod(was) && isMethod(is)) {
      this.methods(spot, was, is);
    } else if (was.type === "permission-set" && is.type === "permission-set") {
      comparePermissions(spot.at("permissions"), was, is);
    } else if (was.type !== "token") {
      this.fields(spot, was as Field, is as Field);
    }
  }

  private fields(spot: Spot, was: Field, is: Field): void {
    this.comparison.fields(spot, { nsid: this.nsid, schema: was }, { nsid: this.nsid, schema: is });
  }

  private methods(spot: Spot, was: MethodDef, is: MethodDef): void {
    compareErrors(spot, was, is);
    this.comparison.properties(
      spot.at("parameters"),
      { nsid: this.nsid, schema: was.parameters ?? NO_PARAMETERS },
      { nsid: this.nsid, schema: is.parameters ?? NO_PARAMETERS },
    );
    if (was.type === "procedure" && is.type === "procedure") {
      this.bodies(spot, "input", was.input, is.input);
    }
    if (was.type === "subscription" && is.type === "subscription") {
      compareSubprotocols(spot, was, is);
      this.fields(spot.at("message", "schema"), was.message.schema, is.message.schema);
    } else if (was.type !== "subscription" && is.type !== "subscription") {
      this.bodies(spot, "output", was.output, is.output);
    }
  }

  private bodies(method: Spot, key: "input" | "output", was?: Body, is?: Body): void {
    const spot = method.at(key);
    if (!was || !is) {
      if (was) spot.report(`The ${key} was removed.`, was.encoding, undefined, BOTH);
      // Old callers ignore an output that they do not expect, but they send no input.
      if (is)
        spot.report(`An ${key} was added.`, undefined, is.encoding, key === "input" ? BOTH : []);
      return;
    }
    if (was.encoding !== is.encoding) {
      spot.at("encoding").report("The encoding changed.", was.encoding, is.encoding, BOTH);
    }
    if (was.schema && is.schema) {
      this.fields(spot.at("schema"), was.schema, is.schema);
    } else if (was.schema || is.schema) {
      const message = `The schema was ${is.schema ? "added" : "removed"}.`;
      const hurts = is.schema ? TIGHTENS : LOOSENS;
      spot.at("schema").report(message, was.schema?.type, is.schema?.type, hurts);
    }
  }
}

function compareErrors(method: Spot, before: MethodDef, after: MethodDef): void {
  const namesOf = ({ errors = [] }: MethodDef): string[] => errors.map(({ name }) => name);
  const gone = namesOf(before).filter((name) => !namesOf(after).includes(name));
  if (gone.length === 0) return;
  const message = "An error was removed or renamed, and old clients may be waiting for it.";
  method.at("errors").report(message, gone, undefined, []);
}

function compareSubprotocols(method: Spot, before: MethodDef, after: MethodDef): void {
  const [was, is] = [before, after].map((each) => valueAt(each, "subprotocol") ?? "xrpc.v0.cbor");
  if (firstDifference(was, is))
    method.at("subprotocol").report("The subprotocol changed.", was, is, BOTH);
}

function comparePermissions(spot: Spot, before: PermissionSetDef, after: PermissionSetDef): void {
  for (const isNew of [false, true]) {
    const grantsIn = ({ permissions }: PermissionSetDef): Set<string> =>
      new Set(
        permissions
          .filter(({ resource }) => isFutureResource(resource) === isNew)
          .flatMap(grantsOf),
      );
    const [was, is] = [grantsIn(before), grantsIn(after)];
    const removed = [...was].filter((grant) => !is.has(grant));
    const added = [...is].filter((grant) => !was.has(grant));
    if (removed.length + added.length === 0) continue;
    const message = isNew
      ? UNKNOWN_CHANGE
      : "What the set grants changed, and sessions get that when they next refresh.";
    const found = spot.report(
      message,
      removed.length ? removed : undefined,
      added.length ? added : undefined,
      isNew ? BOTH : [],
    );
    if (isNew) found.fingerprint = fingerprintOf([...is].sort());
  }
}

/** An entry as single grants, so that regrouping and reordering count for nothing. */
function grantsOf(entry: Permission): string[] {
  const key = targetsKey(entry.resource);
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

function compareUnknown(spot: Spot, before: object, after: object): void {
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const [was, is] = [valueAt(before, key), valueAt(after, key)];
    if (isSameJson(was, is)) continue;
    spot.at(key).report(UNKNOWN_CHANGE, was, is, BOTH).fingerprint = fingerprintOf(is);
  }
}
