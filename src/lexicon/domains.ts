import topLevelDomains from "tlds" with { type: "json" };

export function isTopLevelDomain(segment: string | undefined): boolean {
  return topLevelDomains.includes(segment?.toLowerCase() ?? "");
}

/** `com.example` for `example.com`: a domain as people say it, where an NSID has it backwards. */
export function reversedIfForwards(prefix: string): string | undefined {
  const segments = prefix.split(".");
  const [first, last] = [segments[0], segments.at(-1)];
  // Many words are top-level domains, as in place.stream, but no one's own name is "com".
  const isClassic = (segment = ""): boolean => /^(com|org|net)$/i.test(segment);
  const isForwards = isTopLevelDomain(first)
    ? isClassic(last) && !isClassic(first)
    : isTopLevelDomain(last);
  return isForwards ? segments.reverse().join(".") : undefined;
}
