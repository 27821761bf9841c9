import topLevelDomains from "tlds" with { type: "json" };

export function isTopLevelDomain(segment: string | undefined): boolean {
  return topLevelDomains.includes(segment?.toLowerCase() ?? "");
}

/** Turns `example.com` into NSID order, `com.example`. Undefined if it looks reversed already. */
export function reverseIfForwardDomain(prefix: string): string | undefined {
  const segments = prefix.split(".");
  const first = segments[0];
  const last = segments.at(-1);
  // Many words are top-level domains, as in place.stream, but nobody's own name is "com".
  const isCommonTld = (segment = ""): boolean => /^(com|org|net)$/i.test(segment);
  const isForwards = isTopLevelDomain(first)
    ? isCommonTld(last) && !isCommonTld(first)
    : isTopLevelDomain(last);
  return isForwards ? segments.reverse().join(".") : undefined;
}
