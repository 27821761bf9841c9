import type { RecordLink } from "./record-links.js";

/**
 * Sorts record types so that each comes after one target of every required link, except in cycles.
 * Types with no links come first, so that most optional links have a target too.
 */
export function sortTargetsFirst(types: string[], links: RecordLink[]): string[] {
  const unmet = new Map(types.map((nsid) => [nsid, new Map<string, string>()]));
  const waiting = new Map<string | undefined, RecordLink[]>(types.map((nsid) => [nsid, []]));
  const typesWithLinks = new Set(
    links.filter(({ from, to }) => from !== to).map(({ from }) => from),
  );
  for (const link of links.filter(({ to, isRequired }) => isRequired && waiting.has(to))) {
    unmet.get(link.from)?.set(link.field, link.to ?? "");
    waiting.get(link.to)?.push(link);
  }
  const preferred = types.toSorted(
    (a, b) => Number(typesWithLinks.has(a)) - Number(typesWithLinks.has(b)),
  );
  const order = new Set(preferred.filter((nsid) => unmet.get(nsid)?.size === 0));
  const release = (queue: string[]): void => {
    for (const nsid of queue) {
      order.add(nsid);
      for (const { from, field } of waiting.get(nsid) ?? [])
        if (unmet.get(from)?.delete(field) && unmet.get(from)?.size === 0 && !order.has(from))
          queue.push(from);
    }
  };
  release([...order]);

  for (const start of preferred) {
    // Each remaining type waits on a cycle. Follow its unmet links into the cycle, and break it
    // there.
    while (!order.has(start)) {
      const visited = new Set<string>();
      let current = start;
      while (!visited.has(current)) {
        visited.add(current);
        current = [...(unmet.get(current)?.values() ?? [])][0] ?? current;
      }
      release([current]);
    }
  }
  return [...order];
}
