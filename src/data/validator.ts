import { isObject, isWithin, own, show } from "../common/json.js";
import { withArticle } from "../common/text.js";
import type { LexiconIndex } from "../lexicon/lexicon-index.js";
import { isNullable } from "../lexicon/presence.js";
import { canonicalRef } from "../lexicon/refs.js";
import {
  dataOf,
  type ArraySchema,
  type Field,
  type ObjectSchema,
  type Params,
  type UnionSchema,
} from "../lexicon/types.js";
import { checkDataModel, kindOfValue, WHOLE_NUMBERS_ONLY } from "./data-model.js";
import { checkLeaf, checkLength } from "./leaf-checks.js";
import { lenientKindOf } from "./lenient.js";
import type { DataSchema } from "./subject.js";
import { IssueCollector, MAX_FAULTS, type ValidationIssue } from "./validation-issues.js";

type Check = (value: unknown, faults: IssueCollector) => void;

/** Checks data in its JSON form. Each schema is turned into a function once, when it is first needed. */
export class Validator {
  /** The defs that data led to and that were not found, so that whatever was there passed. */
  readonly unchecked = new Set<string>();
  private readonly checks = new Map<object, Check>();

  constructor(
    private readonly index: LexiconIndex,
    private readonly isLenient = false,
  ) {}

  validate(schema: DataSchema, value: unknown): ValidationIssue[] {
    const faults = this.faultsIn(schema, value, this.isLenient);
    if (faults.length === 0 || this.isLenient) return faults;
    const lasting = this.faultsIn(schema, value, true);
    // Past the most that are listed, it is not known which would go.
    if (lasting.length >= MAX_FAULTS) return faults;
    const isLasting = ({ path, rule }: ValidationIssue): boolean =>
      lasting.some(
        (each) =>
          (isWithin(path, each.path) || isWithin(each.path, path)) &&
          (rule === each.rule || rule === "data-model" || each.rule === "type"),
      );
    // It would fail for another reason.
    if (lasting.length > 0 && !faults.some(isLasting)) return faults;
    return faults.map((fault) => (isLasting(fault) ? fault : { ...fault, passesLeniently: true }));
  }

  private faultsIn(
    { schema, nsid }: DataSchema,
    value: unknown,
    isLenient: boolean,
  ): ValidationIssue[] {
    const model = new IssueCollector(isLenient);
    checkDataModel(value, model);
    if (model.tooDeep) return [model.tooDeep];
    const faults = new IssueCollector(isLenient);
    this.checkFor(schema, nsid)(value, faults);
    if (model.found.length === 0) return faults.found;
    // What is not data at all needs no second word from its schema.
    return [
      ...model.found,
      ...faults.found.filter(({ path }) => !model.found.some((each) => isWithin(path, each.path))),
    ];
  }

  private checkFor(schema: Field | Params, nsid: string): Check {
    let check = this.checks.get(schema);
    if (!check) this.checks.set(schema, (check = this.compile(schema, nsid)));
    return check;
  }

  private compile(schema: Field | Params, nsid: string): Check {
    switch (schema.type) {
      case "ref":
        return this.compileRef(canonicalRef(schema.ref, nsid));
      case "union":
        return ofKind("object", this.compileUnion(schema, nsid));
      case "object":
      case "params":
        return ofKind("object", this.compileObject(schema, nsid));
      case "array":
        return ofKind("array", this.compileArray(schema, nsid));
      case "unknown":
        return ofKind("object", checkUnknown);
      default:
        return ofKind(schema.type, (value, faults) => checkLeaf(schema, value, faults));
    }
  }

  private compileRef(ref: string): Check {
    const found = this.index.resolve(ref);
    if (found?.def.type === "token") return this.compile({ type: "string", const: ref }, "");
    const data = found && dataOf(found.def);
    if (!data) return () => void this.unchecked.add(ref);
    const isRecord = found.def.type === "record";
    // Not compiled until it is met, since it may contain itself.
    let check: Check | undefined;
    return (value, faults) => {
      if (
        data.type === "object" &&
        isObject(value) &&
        (isRecord || value.$type !== undefined) &&
        value.$type !== ref &&
        kindFor("object", value, faults) === "object"
      ) {
        faults.add("$type", `It must be ${show(ref)}.`, value.$type, "$type");
      }
      (check ??= this.checkFor(data, found.nsid))(value, faults);
    };
  }

  private compileUnion({ refs, closed }: UnionSchema, nsid: string): Check {
    const names = refs.map((ref) => canonicalRef(ref, nsid));
    const members = new Map<unknown, Check>(names.map((ref) => [ref, this.compileRef(ref)]));
    return (value, faults) => {
      const { $type } = value as Record<string, unknown>;
      const member = members.get($type);
      if (member) member(value, faults);
      else if ($type === undefined || (faults.isLenient && typeof $type !== "string"))
        faults.add("$type", "A member of a union must say which it is.", $type, "$type");
      else if (closed) faults.add("closed", `It must be one of ${show(names)}.`, $type, "$type");
    };
  }

  private compileObject(schema: ObjectSchema | Params, nsid: string): Check {
    const fields = Object.entries(schema.properties).map(([name, field]) => ({
      name,
      check: this.checkFor(field, nsid),
      isNeeded: this.index.mustBePresent(schema, name, nsid),
      mayBeNull: isNullable(schema, name),
    }));
    return (value, faults) => {
      for (const { name, check, isNeeded, mayBeNull } of fields) {
        const child = own(value as Record<string, unknown>, name);
        if (child === undefined) {
          if (isNeeded) faults.add("required", "It is required.", child, name);
        } else if (child !== null || !mayBeNull) {
          faults.path.push(name);
          check(child, faults);
          faults.path.pop();
        }
      }
      if (schema.type === "params") checkOtherParameters(schema, value as object, faults);
    };
  }

  private compileArray(schema: ArraySchema, nsid: string): Check {
    const check = this.checkFor(schema.items, nsid);
    return (value, faults) => {
      const items = value as unknown[];
      checkLength(schema, items.length, "item", value, faults);
      for (let index = 0; index < items.length; index++) {
        faults.path.push(index);
        check(items[index], faults);
        faults.path.pop();
      }
    };
  }
}

function kindFor(wanted: string, value: unknown, { isLenient }: IssueCollector): string {
  return isLenient ? lenientKindOf(value, wanted) : kindOfValue(value);
}

/** A strict check has found fractions already, wherever they are. */
function checkUnknown(value: unknown, faults: IssueCollector): void {
  if (!faults.isLenient || typeof value !== "object" || value === null) return;
  for (const [key, child] of Object.entries(value)) {
    faults.path.push(Array.isArray(value) ? Number(key) : key);
    if (typeof child === "number" && !Number.isInteger(child))
      faults.add("data-model", WHOLE_NUMBERS_ONLY, child);
    else checkUnknown(child, faults);
    faults.path.pop();
  }
}

function ofKind(wanted: string, check: Check): Check {
  return (value, faults) => {
    const kind = kindFor(wanted, value, faults);
    if (kind === wanted) return check(value, faults);
    const isLegacy = wanted === "blob" && isObject(value) && "cid" in value;
    const actual = isLegacy
      ? `a blob in the legacy form${faults.isLenient ? ", but a malformed one" : ""}`
      : withArticle(kind);
    faults.add(
      kind === "null" ? "nullable" : "type",
      `It must be ${withArticle(wanted)}, and is ${actual}.`,
      value,
    );
  };
}

function checkOtherParameters(
  { properties }: Params,
  params: object,
  faults: IssueCollector,
): void {
  for (const [name, value] of Object.entries(params)) {
    const kinds = [...new Set([value].flat().map((each) => kindFor("", each, faults)))];
    const isPlain =
      kinds.length <= 1 && kinds.every((kind) => /^(boolean|integer|string)$/.test(kind));
    if (!isPlain && !Object.hasOwn(properties, name)) {
      faults.add(
        "type",
        "A parameter is a boolean, an integer, a string or a list of one of them.",
        value,
        name,
      );
    }
  }
}
