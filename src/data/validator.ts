import { getOwn, isObject, isPathWithin, quoteValue } from "../common/json.js";
import { withArticle } from "../common/text.js";
import type { LexiconIndex } from "../lexicon/lexicon-index.js";
import { toCanonicalRef } from "../lexicon/refs.js";
import { isNullable } from "../lexicon/required-and-nullable.js";
import {
  getDataSchema,
  isValueSchema,
  type ArraySchema,
  type BlobSchema,
  type Field,
  type ObjectSchema,
  type Params,
  type Primitive,
  type UnionSchema,
} from "../lexicon/types.js";
import { checkDataModel, getValueKind, WHOLE_NUMBERS_ONLY } from "./check-data-model.js";
import { checkLeaf, checkLength } from "./check-leaf-values.js";
import type { DataSchema } from "./find-data-schema.js";
import { getLenientValueKind } from "./lenient-checks.js";
import { IssueCollector, MAX_ISSUES, type ValidationIssue } from "./validation-issues.js";

type Check = (value: unknown, issues: IssueCollector) => void;

/** Checks data in its JSON form. Each schema is turned into a function once, when it is first needed. */
export class Validator {
  /** The missing defs that data led to. Whatever the data held there passed unchecked. */
  readonly unchecked = new Set<string>();
  private readonly checks = new Map<object, Check>();

  constructor(
    private readonly index: LexiconIndex,
    private readonly isLenient = false,
  ) {}

  validate(schema: DataSchema, value: unknown): ValidationIssue[] {
    const issues = this.findIssues(schema, value, this.isLenient);
    if (issues.length === 0 || this.isLenient) return issues;
    const lenientIssues = this.findIssues(schema, value, true);
    // If the list was cut off, it is not known which issues lenient mode would drop.
    if (lenientIssues.length >= MAX_ISSUES) return issues;
    const failsLeniently = ({ path, rule }: ValidationIssue): boolean =>
      lenientIssues.some(
        (each) =>
          (isPathWithin(path, each.path) || isPathWithin(each.path, path)) &&
          (rule === each.rule || rule === "data-model" || each.rule === "type"),
      );
    // Lenient mode would reject the value for another reason.
    if (lenientIssues.length > 0 && !issues.some(failsLeniently)) return issues;
    return issues.map((issue) =>
      failsLeniently(issue) ? issue : { ...issue, passesLeniently: true },
    );
  }

  private findIssues(
    { schema, nsid }: DataSchema,
    value: unknown,
    isLenient: boolean,
  ): ValidationIssue[] {
    const modelIssues = new IssueCollector(isLenient);
    checkDataModel(value, modelIssues);
    if (modelIssues.tooDeep) return [modelIssues.tooDeep];
    const issues = new IssueCollector(isLenient);
    this.getCheck(schema, nsid)(value, issues);
    if (modelIssues.found.length === 0) return issues.found;
    // A part that breaks the data model is not reported again by its schema.
    return [
      ...modelIssues.found,
      ...issues.found.filter(
        ({ path }) => !modelIssues.found.some((each) => isPathWithin(path, each.path)),
      ),
    ];
  }

  private getCheck(schema: Field | Params, nsid: string): Check {
    let check = this.checks.get(schema);
    if (!check) this.checks.set(schema, (check = this.compile(schema, nsid)));
    return check;
  }

  private compile(schema: Field | Params, nsid: string): Check {
    switch (schema.type) {
      case "ref":
        return this.compileRef(toCanonicalRef(schema.ref, nsid));
      case "union":
        return requireKind("object", this.compileUnion(schema, nsid));
      case "object":
      case "params":
        return requireKind("object", this.compileObject(schema, nsid));
      case "array":
        return requireKind("array", this.compileArray(schema, nsid));
      case "unknown":
        return requireKind("object", checkUnknown);
      case "boolean":
      case "integer":
      case "string":
      case "bytes":
      case "cid-link":
      case "blob":
        return compileLeaf(schema);
      default:
        schema satisfies never;
        return compileLeaf(schema);
    }
  }

  private compileRef(ref: string): Check {
    const found = this.index.resolve(ref);
    if (found?.def.type === "token") return this.compile({ type: "string", const: ref }, "");
    const data = found && getDataSchema(found.def);
    if (!data) return () => void this.unchecked.add(ref);
    const isRecord = found.def.type === "record";
    // The def is compiled on first use, since it may contain itself.
    let check: Check | undefined;
    return (value, issues) => {
      if (
        data.type === "object" &&
        isObject(value) &&
        (isRecord || value.$type !== undefined) &&
        value.$type !== ref &&
        getKind("object", value, issues) === "object"
      ) {
        issues.add("$type", `It must be ${quoteValue(ref)}.`, value.$type, "$type");
      }
      (check ??= this.getCheck(data, found.nsid))(value, issues);
    };
  }

  private compileUnion({ refs, closed }: UnionSchema, nsid: string): Check {
    const names = refs.map((ref) => toCanonicalRef(ref, nsid));
    const members = new Map<unknown, Check>(names.map((ref) => [ref, this.compileRef(ref)]));
    return (value, issues) => {
      const { $type } = value as Record<string, unknown>;
      const member = members.get($type);
      if (member) member(value, issues);
      else if ($type === undefined || (issues.isLenient && typeof $type !== "string"))
        issues.add("$type", "A member of a union must say which it is.", $type, "$type");
      else if (closed)
        issues.add("closed", `It must be one of ${quoteValue(names)}.`, $type, "$type");
    };
  }

  private compileObject(schema: ObjectSchema | Params, nsid: string): Check {
    const fields = Object.entries(schema.properties).map(([name, field]) => ({
      name,
      check: this.getCheck(field, nsid),
      isRequired: this.index.mustBePresent(schema, name, nsid),
      mayBeNull: isNullable(schema, name),
    }));
    return (value, issues) => {
      for (const { name, check, isRequired, mayBeNull } of fields) {
        const child = getOwn(value as Record<string, unknown>, name);
        if (child === undefined) {
          if (isRequired) issues.add("required", "It is required.", child, name);
        } else if (child !== null || !mayBeNull) {
          issues.path.push(name);
          check(child, issues);
          issues.path.pop();
        }
      }
      if (schema.type === "params") checkUndeclaredParameters(schema, value as object, issues);
    };
  }

  private compileArray(schema: ArraySchema, nsid: string): Check {
    const check = this.getCheck(schema.items, nsid);
    return (value, issues) => {
      const items = value as unknown[];
      checkLength(schema, items.length, "item", value, issues);
      for (let index = 0; index < items.length; index++) {
        issues.path.push(index);
        check(items[index], issues);
        issues.path.pop();
      }
    };
  }
}

function compileLeaf(schema: Primitive | BlobSchema): Check {
  return requireKind(schema.type, (value, issues) => checkLeaf(schema, value, issues));
}

function getKind(expected: string, value: unknown, { isLenient }: IssueCollector): string {
  return isLenient ? getLenientValueKind(value, expected) : getValueKind(value);
}

/** Rejects fractions in lenient mode. In strict mode, the data model check already has. */
function checkUnknown(value: unknown, issues: IssueCollector): void {
  if (!issues.isLenient || typeof value !== "object" || value === null) return;
  for (const [key, child] of Object.entries(value)) {
    issues.path.push(Array.isArray(value) ? Number(key) : key);
    if (typeof child === "number" && !Number.isInteger(child))
      issues.add("data-model", WHOLE_NUMBERS_ONLY, child);
    else checkUnknown(child, issues);
    issues.path.pop();
  }
}

function requireKind(expected: string, check: Check): Check {
  return (value, issues) => {
    const kind = getKind(expected, value, issues);
    if (kind === expected) return check(value, issues);
    const isLegacy = expected === "blob" && isObject(value) && "cid" in value;
    const legacyNote = issues.isLenient ? ", but a malformed one" : "";
    const actual = isLegacy ? `a blob in the legacy form${legacyNote}` : withArticle(kind);
    issues.add(
      kind === "null" ? "nullable" : "type",
      `It must be ${withArticle(expected)}, and is ${actual}.`,
      value,
    );
  };
}

function checkUndeclaredParameters(
  { properties }: Params,
  params: object,
  issues: IssueCollector,
): void {
  for (const [name, value] of Object.entries(params)) {
    const kinds = [...new Set([value].flat().map((each) => getKind("", each, issues)))];
    const isPlain = kinds.length <= 1 && kinds.every((kind) => isValueSchema({ type: kind }));
    if (!isPlain && !Object.hasOwn(properties, name)) {
      issues.add(
        "type",
        "A parameter is a boolean, an integer, a string or a list of one of them.",
        value,
        name,
      );
    }
  }
}
