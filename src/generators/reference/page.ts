import { own, serialize } from "../../common/json.js";
import { listSome } from "../../common/text.js";
import type { RecordLink } from "../../data/links/record-links.js";
import type { DataSubject, Part } from "../../data/subject.js";
import { isDeprecated } from "../../lexicon/deprecation.js";
import { isFutureDef } from "../../lexicon/growth.js";
import type { LexiconIndex } from "../../lexicon/lexicon-index.js";
import { fullRef } from "../../lexicon/refs.js";
import {
  isMethod,
  type Body,
  type Def,
  type LexiconDocument,
  type Message,
  type MethodDef,
  type RecordDef,
  type SubscriptionDef,
} from "../../lexicon/types.js";
import type { examplesFrom } from "../examples.js";
import { parseDescription, summaryOf } from "../prose/description.js";
import { describeFrames } from "../prose/frames.js";
import { inCode, paragraph, series, tamed } from "../prose/model.js";
import { curlFor } from "./curl.js";
import type { DefSection, Page, Passage } from "./model.js";
import { permissionSetPassages } from "./permission-set.js";
import { SchemaWriter } from "./schemas.js";

/** What every page needs to know of the whole set. */
export interface PageContext {
  index: LexiconIndex;
  server: string;
  /** Those from and to each record. */
  links: Map<string, RecordLink[]>;
  /** The defs that name each def. */
  users: Map<string, string[]>;
  exampleOf: ReturnType<typeof examplesFrom>;
  /** Whether a row holds the fields of what it refers to, which only a page that can fold them shows. */
  nestsRefs: boolean;
}

const heading = (text: string): Passage => ({ kind: "heading", text });

const KEYS: Record<string, string> = {
  tid: "Its record key is a TID, which is made from the time.",
  nsid: "Its record key is an NSID.",
  any: "Its record key may be any.",
};

/** JSON in which no character is one that a page would have to replace. */
function listingOf(value: unknown): string {
  return serialize(value).replace(/[^ -~\n]/gu, (char) =>
    tamed(char) === char ? char : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function standInSummary({ defs }: LexiconDocument): string {
  const { main } = defs;
  if (main) return main.type === "permission-set" ? (main.title ?? "") : "";
  return `Defines ${listSome(Object.keys(defs), 3) || "nothing"}.`;
}

/** Puts together what the reference says of one lexicon. */
export class PageWriter {
  private readonly schemas: SchemaWriter;

  constructor(
    private readonly context: PageContext,
    private readonly document: LexiconDocument,
  ) {
    this.schemas = new SchemaWriter(context.index, document.id, context.nestsRefs);
  }

  write(): Page {
    const { id: nsid, description, defs } = this.document;
    const { main } = defs;
    const entries = Object.entries(defs).sort(
      ([a], [b]) => Number(b === "main") - Number(a === "main"),
    );
    return {
      nsid,
      kind: main?.type ?? "defs",
      isDeprecated: isDeprecated(this.document) || isDeprecated(main ?? {}),
      summary: summaryOf(main?.description ?? description) || standInSummary(this.document),
      intro: parseDescription(description),
      sections: entries.map(([name, def]) => this.sectionFor(name, def)),
      json: listingOf(this.document),
    };
  }

  private sectionFor(name: string, def: Def): DefSection {
    const ref = fullRef({ nsid: this.document.id, name });
    const users = (this.context.users.get(ref) ?? []).map((user) => this.schemas.linkTo(user));
    return {
      name,
      summary: summaryOf(def.description),
      tags: isDeprecated(def) ? [def.type, "deprecated"] : [def.type],
      passages: [
        ...parseDescription(def.description),
        ...this.passagesFor(ref, def),
        ...(users.length
          ? [paragraph({ kind: "strong", content: ["Used by"] }, " ", ...series(users, "and"), ".")]
          : []),
      ],
    };
  }

  private passagesFor(ref: string, def: Def): Passage[] {
    if (isFutureDef(def))
      return [paragraph("Lexicon does not have this type yet. See the JSON below.")];
    if (isMethod(def)) return this.methodPassages(def);
    switch (def.type) {
      case "permission-set":
        return permissionSetPassages(this.document, def, this.schemas);
      case "token":
        return [paragraph("Written in data as ", inCode(ref), ".")];
      case "record":
        return this.recordPassages(def);
      default:
        return [
          ...this.schemas.passagesFor(def, "Field", this.context.index.resolve(ref)),
          ...this.sampleOf({ ref }, "Sample", !ref.includes("#")),
        ];
    }
  }

  private recordPassages({ key, record }: RecordDef): Passage[] {
    const { id } = this.document;
    const links = this.context.links.get(id) ?? [];
    const keyInWords = own(KEYS, key);
    return [
      ...parseDescription(record.description),
      keyInWords
        ? paragraph(keyInWords)
        : paragraph("Its record key is always ", inCode(key.replace(/^literal:/, "")), "."),
      ...this.schemas.passagesFor(record, "Field", this.context.index.resolve(id)),
      ...this.sampleOf({ ref: id }, "Sample", true),
      ...(links.length
        ? [heading("Links between records"), { kind: "diagram", links } as const]
        : []),
    ];
  }

  private methodPassages(method: MethodDef): Passage[] {
    const { server, exampleOf } = this.context;
    const { id: ref } = this.document;
    const { parameters, errors = [] } = method;
    const input = method.type === "procedure" ? method.input : undefined;
    const [params, body] = [
      exampleOf({ ref, part: "params" }, true),
      input?.schema && exampleOf({ ref, part: "input" }, true),
    ];
    const rows = errors.map((error) => ({
      name: inCode(error.name),
      tags: [],
      about: parseDescription(error.description),
    }));
    return [
      {
        kind: "endpoint",
        verb: method.type === "procedure" ? "POST" : "GET",
        path: `/xrpc/${ref}`,
      },
      {
        kind: "aside",
        title: "Request",
        isBeside: true,
        listing: {
          kind: "listing",
          language: "sh",
          text: curlFor(ref, method, server, params, body),
        },
      },
      ...(parameters && Object.keys(parameters.properties).length
        ? [
            heading("Parameters"),
            ...parseDescription(parameters.description),
            ...this.schemas.passagesFor(parameters, "Parameter"),
          ]
        : []),
      ...this.bodyPassages("Input", "input", input),
      ...(method.type === "subscription"
        ? this.bodyPassages("Messages", "message", method.message, framesOf(method))
        : this.bodyPassages("Output", "output", method.output)),
      ...(rows.length ? [heading("Errors"), { kind: "rows", of: "Error", rows } as const] : []),
    ];
  }

  private bodyPassages(
    title: string,
    part: Part,
    body: Body | Message | undefined,
    form?: Passage,
  ): Passage[] {
    if (!body) return [];
    const { description, schema } = body;
    return [
      heading(title),
      ...parseDescription(description),
      ...parseDescription(schema?.description),
      form ?? paragraph("Encoding: ", inCode("encoding" in body ? body.encoding : "")),
      ...(schema
        ? [
            ...this.schemas.passagesFor(schema),
            ...this.sampleOf(
              { ref: this.document.id, part },
              part === "output" ? "Response" : `Sample ${part}`,
              true,
            ),
          ]
        : []),
    ];
  }

  private sampleOf(subject: DataSubject, title: string, isBeside: boolean): Passage[] {
    const value = this.context.exampleOf(subject);
    if (value === undefined) return [];
    return [
      {
        kind: "aside",
        title,
        isBeside,
        listing: { kind: "listing", language: "json", text: listingOf(value) },
      },
    ];
  }
}

function framesOf(method: SubscriptionDef): Passage {
  const { subprotocol } = method;
  return subprotocol === undefined
    ? paragraph("They arrive over a WebSocket, as frames of CBOR.")
    : paragraph(
        "They arrive over a WebSocket, by the subprotocol ",
        inCode(subprotocol),
        `. Each frame is ${describeFrames(method)}.`,
      );
}
