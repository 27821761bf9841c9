import { isNumeric, type DecoratorApplication, type Type } from "@typespec/compiler";
import type { DECORATOR_NAMES } from "../../library/library-names.js";

export type Decorated = Extract<Type, { decorators: DecoratorApplication[] }>;

type StandardName =
  | `${"min" | "max"}${"Length" | "Items" | "Value" | "ValueExclusive"}`
  | "doc"
  | "error"
  | "format"
  | "returnsDoc";
export type DecoratorName = (typeof DECORATOR_NAMES)[number] | StandardName;

/** These decorators change the type itself, or only print, so they are never reported as unused. */
const SELF_APPLYING = /^@(with[A-Z]|without[A-Z]|inspectType)/;

/** Whether this library or the compiler declares it. Another library's may have the same name. */
export function isBuiltInDecorator({ definition }: DecoratorApplication): boolean {
  const namespace = definition?.namespace;
  if (!namespace?.namespace) return definition !== undefined;
  return namespace.name === "TypeSpec" && !namespace.namespace.namespace;
}

// This runs some twenty times for each property of a project, so it makes no new strings.
function isNamed(application: DecoratorApplication, name: DecoratorName): boolean {
  const actual = application.definition?.name;
  return (
    actual?.length === name.length + 1 && actual.endsWith(name) && isBuiltInDecorator(application)
  );
}

/** The applications of a decorator in the order they run, so the last one wins. */
export function findDecorators(type: Decorated, name: DecoratorName): DecoratorApplication[] {
  return type.decorators.filter((application) => isNamed(application, name));
}

export function findDecorator(
  type: Decorated,
  name: DecoratorName,
): DecoratorApplication | undefined {
  const { decorators } = type;
  // An iterator costs several times as much in code that has not been optimized yet.
  for (let index = decorators.length - 1; index >= 0; index--) {
    const application = decorators[index] as DecoratorApplication;
    if (isNamed(application, name)) return application;
  }
  return undefined;
}

/** Whether `type` has this application only because it `is` another type. */
export function isInherited(type: Decorated, application: DecoratorApplication): boolean {
  return getSourceType(type)?.decorators.includes(application) ?? false;
}

export function getSourceType(type: Decorated): Decorated | undefined {
  if (type.kind === "Model") return type.sourceModel;
  return type.kind === "Operation" ? type.sourceOperation : undefined;
}

export function getStringArgument(
  application?: DecoratorApplication,
  index = 0,
): string | undefined {
  const value = application?.args[index]?.jsValue;
  return typeof value === "string" ? value : undefined;
}

/** A numeric argument as a JavaScript number; NaN if none can hold it. */
export function toNumber(value: unknown): number | undefined {
  if (typeof value === "number") return value;
  if (!isNumeric(value)) return undefined;
  // asNumber() prints and parses the number to check it, which small integers do not need.
  const integer = Number(value.asBigInt() ?? NaN);
  return Number.isSafeInteger(integer) ? integer : (value.asNumber() ?? NaN);
}

/**
 * Tracks which decorators were used. Lowering takes each one that it maps, and whatever is left on a
 * tracked type is reported. So no decorator, even a new one, is dropped without a warning.
 */
export class DecoratorUsage {
  private readonly trackedTypes = new Set<Decorated>();
  private readonly taken = new Set<DecoratorApplication>();
  private knownNodes?: Set<unknown>;

  track(type: Decorated): void {
    this.trackedTypes.add(type);
  }

  isTracked(type: Decorated): boolean {
    return this.trackedTypes.has(type);
  }

  /**
   * Marks a decorator as used, and returns the application that wins. One that it overrides from
   * another declaration also counts as used, but a duplicate on the same declaration does not.
   */
  take(type: Decorated, name: DecoratorName): DecoratorApplication | undefined {
    const winner = findDecorator(type, name);
    if (!winner) return undefined;
    this.taken.add(winner);
    if (type.decorators.length === 1) return winner;
    for (const application of findDecorators(type, name)) {
      if (application.node?.parent !== winner.node?.parent) this.taken.add(application);
    }
    return winner;
  }

  /** Like `take`, but ignores an application that is inherited through `is`. */
  takeOwn(type: Decorated, name: DecoratorName): DecoratorApplication | undefined {
    const winner = this.take(type, name);
    return winner && !isInherited(type, winner) ? winner : undefined;
  }

  /** Takes every application of repeatable decorators: inherited ones first, then in source order. */
  takeAll(type: Decorated, ...names: DecoratorName[]): DecoratorApplication[] {
    if (names.length === 1 && !findDecorator(type, names[0] as DecoratorName)) return [];
    const all = type.decorators.filter((each) => names.some((name) => isNamed(each, name)));
    for (const application of all) this.taken.add(application);
    if (all.length < 2) return all;
    // Each declaration's decorators run bottom to top.
    const groups = new Map<unknown, DecoratorApplication[]>();
    for (const application of all) {
      const parent = application.node?.parent;
      groups.set(parent, [application, ...(groups.get(parent) ?? [])]);
    }
    return [...groups.values()].flat();
  }

  /** Whether an application is taken, or will be reported as unused. */
  isAccountedFor(node: DecoratorApplication["node"]): boolean {
    if (!this.knownNodes) {
      const tracked = [...this.trackedTypes].flatMap(({ decorators }) => decorators);
      this.knownNodes = new Set([...this.taken, ...tracked].map((each) => each.node));
    }
    return this.knownNodes.has(node);
  }

  *findUnused(): Generator<DecoratorApplication> {
    for (const type of this.trackedTypes) {
      for (const application of type.decorators) {
        if (!application.node || this.taken.has(application)) continue;
        const name = application.definition?.name ?? "";
        if (!isBuiltInDecorator(application) || !SELF_APPLYING.test(name)) yield application;
      }
    }
  }
}
