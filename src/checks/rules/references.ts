import { quoteValue } from "../../common/json.js";
import { isNsid, isShortNsid, parseRef } from "../../lexicon/refs.js";
import { isDataKind } from "../../lexicon/types.js";
import { getPlaceRefs } from "../../lexicon/walk-document.js";
import type { Rule } from "./rule.js";

export const checkReferences: Rule = (place, context) => {
  const key = place.kind === "union" ? "refs" : "ref";
  for (const ref of getPlaceRefs(place)) {
    const address = parseRef(ref, place.document.id);
    const kind = context.scope.getKind(address);
    // The document's own invalid id is reported once, on the document.
    const isExternal = address.nsid !== place.document.id;

    if (isExternal && isShortNsid(address.nsid)) {
      const message = `${quoteValue(ref)} names a lexicon of only two segments, which no SDK can load. Give it a third.`;
      context.report(place, key, "short-nsid", message);
    } else if (address.name === "" || (isExternal && !isNsid(address.nsid))) {
      const message = `${quoteValue(ref)} is not a valid ref. Write #name, an NSID, or nsid#name.`;
      context.report(place, key, "invalid-ref", message);
      continue;
    }

    if (kind === "missing") {
      const closest = context.scope.findClosestRef(address);
      const message = `${quoteValue(ref)} points at a def that ${address.nsid} does not have, so lex build fails. ${closest ? `Did you mean ${quoteValue(closest)}?` : "Define it, or point elsewhere."}`;
      context.report(place, key, "dangling-ref", message);
    } else if (kind === "token") {
      const message = `${quoteValue(ref)} is a token, and the specification allows no ${place.kind} to one. A token is a string value: ${context.wording("list it with `| string` and without `unknown`", 'list it in the "knownValues" of a string')}.`;
      context.report(place, key, "ref-target", message);
    } else if (!isDataKind(kind)) {
      const message = `${quoteValue(ref)} is a ${kind}, which describes no data, so SDKs cannot validate against it. Point at an object instead.`;
      context.report(place, key, "ref-target", message);
    } else if (place.kind === "union" && kind && kind !== "object" && kind !== "record") {
      const message = `${quoteValue(ref)} is a def of type ${kind}. The specification allows only objects and records in a union, and lex build's code fails on others. Wrap it in ${context.wording("a model", "an object def")}.`;
      context.report(place, key, "ref-target", message);
    } else if (place.slot === "schema" && kind && kind !== "object" && kind !== "record") {
      const message = `${quoteValue(ref)} is a def of type ${kind}, and a body must be an object: @atproto/lexicon accepts junk for it, or rejects valid data. Make it a field of ${context.wording("a model", "an object")}.`;
      context.report(place, key, "ref-target", message);
    }
    if (isExternal && place.document.id.startsWith(`${address.nsid}.`)) {
      const message = `${quoteValue(ref)} is in a lexicon whose NSID is a prefix of this one's, so the code from lex build imports itself and does not load. Move the def to a lexicon beside this one, such as ${address.nsid}.defs.`;
      context.report(place, key, "breaks-codegen", message);
    }
  }
};
