import type { RecordLink } from "./record-links.js";

/**
 * Record types, each after one target of every link that it must have, as far as they form no circle.
 * Those with no links at all come first, so that optional ones mostly have a target too.
 */
export function targetsFirst(types: string[], links: RecordLink[]): string[] {
  const unmet = new Map(types.map((nsid) => [nsid, new Map<string, string>()]));
  const waiting = new Map<string | undefined, RecordLink[]>(types.map((nsid) => [nsid, []]));
  const linking = new Set(links.filter(({ from, to }) => from !== to).map(({ from }) => from));
  for (const link of links.filter(({ to, isRequired }) => isRequired && waiting.has(to))) {
    unmet.get(link.from)?.set(link.field, link.to ?? "");
    waiting.get(link.to)?.push(link);
  }
  const preferred = types.toSorted((a, b) => Number(linking.has(a)) - Number(linking.has(b)));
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
    // What is left waits for a circle. Following its unmet links leads into one.
    while (!order.has(start)) {
      const passed = new Set<string>();
      let at = start;
      while (!passed.has(at)) {
        passed.add(at);
        at = [...(unmet.get(at)?.values() ?? [])][0] ?? at;
      }
      release([at]);
    }
  }
  return [...order];
}
