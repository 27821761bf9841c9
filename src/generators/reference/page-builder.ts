import { getOwn, serialize } from "../../common/json.js";
import { sanitizeText } from "../../common/sanitize-text.js";
import { formatTruncatedList } from "../../common/text.js";
import type { DataSubject, MethodPart } from "../../data/find-data-schema.js";
import type { RecordLink } from "../../data/links/record-links.js";
import { isDeprecated } from "../../lexicon/deprecation.js";
import { isFutureDef } from "../../lexicon/future-types.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { formatRef } from "../../lexicon/refs.js";
import {
  type Body,
  type DataDef,
  type Def,
  type LexiconDocument,
  type Message,
  type MethodDef,
  type RecordDef,
  type SubscriptionDef,
} from "../../lexicon/types.js";
import type { ExampleGetter } from "../example-values.js";
import { describeFrames } from "../prose/describe-subscription-frames.js";
import { inlineCode, joinWithConjunction, paragraph } from "../prose/formatted-text.js";
import { parseDescription, summarizeDescription } from "../prose/parse-description.js";
import { buildCurlCommand } from "./curl-example.js";
import { describePermissionSet } from "./describe-permission-set.js";
import { SchemaDescriber } from "./describe-schema.js";
import type { DefSection, Page, PageBlock } from "./page-model.js";

/** Information about the whole set of lexicons, shared by all pages. */
export interface PageContext {
  index: LexiconIndex;
  server: string;
  /** The links from and to each record. */
  links: Map<string, RecordLink[]>;
  /** The defs that refer to each def. */
  referrers: Map<string, string[]>;
  getExample: ExampleGetter;
  /** Whether rows include the fields of referenced defs, for pages that can collapse them. */
  shouldNestRefs: boolean;
}

const heading = (text: string): PageBlock => ({ kind: "heading", text });

const RECORD_KEY_DESCRIPTIONS: Record<string, string> = {
  tid: "Its record key is a TID, which is made from the time.",
  nsid: "Its record key is an NSID.",
  any: "Its record key may be any.",
};

/** Serialises a value, escaping the characters that `sanitizeText` would replace. */
function toJsonListing(value: unknown): string {
  return serialize(value).replace(/[^ -~\n]/gu, (char) =>
    sanitizeText(char) === char ? char : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function getFallbackSummary({ defs }: LexiconDocument): string {
  const { main } = defs;
  if (main) return main.type === "permission-set" ? (main.title ?? "") : "";
  return `Defines ${formatTruncatedList(Object.keys(defs), 3) || "nothing"}.`;
}

/** Builds the reference page of one lexicon. */
export class PageBuilder {
  private readonly schemas: SchemaDescriber;

  constructor(
    private readonly context: PageContext,
    private readonly document: LexiconDocument,
  ) {
    this.schemas = new SchemaDescriber(context.index, document.id, context.shouldNestRefs);
  }

  build(): Page {
    const { id: nsid, description, defs } = this.document;
    const { main } = defs;
    const entries = Object.entries(defs).sort(
      ([a], [b]) => Number(b === "main") - Number(a === "main"),
    );
    return {
      nsid,
      kind: main?.type ?? "defs",
      isDeprecated: isDeprecated(this.document) || isDeprecated(main ?? {}),
      summary:
        summarizeDescription(main?.description ?? description) || getFallbackSummary(this.document),
      intro: parseDescription(description),
      sections: entries.map(([name, def]) => this.buildSection(name, def)),
      json: toJsonListing(this.document),
    };
  }

  private buildSection(name: string, def: Def): DefSection {
    const ref = formatRef({ nsid: this.document.id, name });
    const referrers = (this.context.referrers.get(ref) ?? []).map((referrer) =>
      this.schemas.linkTo(referrer),
    );
    return {
      name,
      summary: summarizeDescription(def.description),
      tags: isDeprecated(def) ? [def.type, "deprecated"] : [def.type],
      blocks: [
        ...parseDescription(def.description),
        ...this.describeDef(ref, def),
        ...(referrers.length
          ? [
              paragraph(
                { kind: "strong", content: ["Used by"] },
                " ",
                ...joinWithConjunction(referrers, "and"),
                ".",
              ),
            ]
          : []),
      ],
    };
  }

  private describeDef(ref: string, def: Def): PageBlock[] {
    if (isFutureDef(def))
      return [paragraph("Lexicon does not have this type yet. See the JSON below.")];
    switch (def.type) {
      case "query":
      case "procedure":
      case "subscription":
        return this.describeMethod(def);
      case "permission-set":
        return describePermissionSet(this.document, def, this.schemas);
      case "token":
        return [paragraph("Written in data as ", inlineCode(ref), ".")];
      case "record":
        return this.describeRecord(def);
      case "boolean":
      case "integer":
      case "string":
      case "bytes":
      case "cid-link":
      case "blob":
      case "array":
      case "object":
        return this.describeData(ref, def);
      default:
        def satisfies never;
        return this.describeData(ref, def);
    }
  }

  private describeData(ref: string, def: DataDef): PageBlock[] {
    return [
      ...this.schemas.describe(def, "Field", this.context.index.resolve(ref)),
      ...this.buildExample({ ref }, "Sample", !ref.includes("#")),
    ];
  }

  private describeRecord({ key, record }: RecordDef): PageBlock[] {
    const { id } = this.document;
    const links = this.context.links.get(id) ?? [];
    const keyDescription = getOwn(RECORD_KEY_DESCRIPTIONS, key);
    return [
      ...parseDescription(record.description),
      keyDescription
        ? paragraph(keyDescription)
        : paragraph("Its record key is always ", inlineCode(key.replace(/^literal:/, "")), "."),
      ...this.schemas.describe(record, "Field", this.context.index.resolve(id)),
      ...this.buildExample({ ref: id }, "Sample", true),
      ...(links.length
        ? [heading("Links between records"), { kind: "diagram", links } as const]
        : []),
    ];
  }

  private describeMethod(method: MethodDef): PageBlock[] {
    const { server, getExample } = this.context;
    const { id: ref } = this.document;
    const { parameters, errors = [] } = method;
    const input = method.type === "procedure" ? method.input : undefined;
    const exampleParams = getExample({ ref, part: "params" }, true);
    const exampleInput = input?.schema && getExample({ ref, part: "input" }, true);
    const curl = buildCurlCommand(ref, method, server, exampleParams, exampleInput);
    const blocks: PageBlock[] = [
      {
        kind: "endpoint",
        verb: method.type === "procedure" ? "POST" : "GET",
        path: `/xrpc/${ref}`,
      },
      {
        kind: "aside",
        title: "Request",
        isBeside: true,
        listing: { kind: "listing", language: "sh", text: curl },
      },
    ];
    if (parameters && Object.keys(parameters.properties).length) {
      blocks.push(
        heading("Parameters"),
        ...parseDescription(parameters.description),
        ...this.schemas.describe(parameters, "Parameter"),
      );
    }
    blocks.push(...this.describeBody("Input", "input", input));
    if (method.type === "subscription")
      blocks.push(
        ...this.describeBody("Messages", "message", method.message, describeTransport(method)),
      );
    else blocks.push(...this.describeBody("Output", "output", method.output));
    const rows = errors.map((error) => ({
      name: inlineCode(error.name),
      tags: [],
      description: parseDescription(error.description),
    }));
    if (rows.length) blocks.push(heading("Errors"), { kind: "rows", nameHeader: "Error", rows });
    return blocks;
  }

  private describeBody(
    title: string,
    part: MethodPart,
    body: Body | Message | undefined,
    transport?: PageBlock,
  ): PageBlock[] {
    if (!body) return [];
    const { description, schema } = body;
    const intro = [
      heading(title),
      ...parseDescription(description),
      ...parseDescription(schema?.description),
      transport ?? paragraph("Encoding: ", inlineCode("encoding" in body ? body.encoding : "")),
    ];
    if (!schema) return intro;
    const exampleTitle = part === "output" ? "Response" : `Sample ${part}`;
    return [
      ...intro,
      ...this.schemas.describe(schema),
      ...this.buildExample({ ref: this.document.id, part }, exampleTitle, true),
    ];
  }

  private buildExample(subject: DataSubject, title: string, isBeside: boolean): PageBlock[] {
    const value = this.context.getExample(subject);
    if (value === undefined) return [];
    return [
      {
        kind: "aside",
        title,
        isBeside,
        listing: { kind: "listing", language: "json", text: toJsonListing(value) },
      },
    ];
  }
}

function describeTransport(method: SubscriptionDef): PageBlock {
  const { subprotocol } = method;
  return subprotocol === undefined
    ? paragraph("They arrive over a WebSocket, as frames of CBOR.")
    : paragraph(
        "They arrive over a WebSocket, by the subprotocol ",
        inlineCode(subprotocol),
        `. Each frame is ${describeFrames(method)}.`,
      );
}
