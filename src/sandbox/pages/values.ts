import { isObject, own, type Json } from "../../common/json.js";
import { kindOfValue } from "../../data/data-model.js";
import { hasFormat } from "../../lexicon/formats.js";
import { lastSegmentOf } from "../../lexicon/refs.js";
import { dataOf, type Field } from "../../lexicon/types.js";
import type { Context } from "../context.js";
import { isBlobRef, type BlobRef } from "../repositories/records.js";
import { uriOf, type StoredRecord } from "../repositories/repository.js";
import { pathOfBlob, pathOfRecord } from "./addresses.js";
import { markup, type Content, type Markup } from "./html.js";

const MAX_ITEMS = 200;
/** Names of fields that can serve as a record's title, best first. */
export const NAMING_FIELDS = [
  /^(title|name|displayName|headline)$/,
  /(Title|Name)$/,
  /^(text|status|comment|body|content|description|alt|label|note)$/,
];

export function clipped(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  const codePoints = [...text.slice(0, maxLength * 2)].slice(0, maxLength - 1);
  return `${codePoints.join("").trimEnd()}…`;
}

export function recordTitleOf({ store }: Context, { cid, collection, rkey }: StoredRecord): string {
  const texts = Object.entries(store.valueOf(cid)).filter(
    ([, value]) => typeof value === "string" && /\S/.test(value) && !/^[\w.]+#\w+$/.test(value),
  );
  const [, title] =
    NAMING_FIELDS.flatMap((names) => texts.filter(([key]) => names.test(key)))[0] ?? [];
  return title ? clipped(String(title), 70) : `${lastSegmentOf(collection)} ${rkey}`;
}

export const handleOf = ({ accounts }: Context, did: string): string =>
  accounts.find(did)?.handle ?? did;

export const linkTo = (context: Context, record: StoredRecord): Markup =>
  markup`<a href="${pathOfRecord(uriOf(record))}">${recordTitleOf(context, record)}</a>`;

const faint = (text: string): Markup => markup`<span class="faint">${text}</span>`;
const isStrongRef = (value: Json): value is { uri: string; cid: string } =>
  isObject(value) &&
  typeof value.uri === "string" &&
  typeof value.cid === "string" &&
  Object.keys(value).every((key) => /^(uri|cid|\$type)$/.test(key));

/** Renders a value according to its own shape, so it also works for a record that has no lexicon or fails it. */
export class ValueWriter {
  constructor(private readonly context: Context) {}

  /** A short form, for a table cell. */
  brief(value: Json | undefined): Content {
    if (value === undefined) return "";
    if (Array.isArray(value) && value.length > 0) {
      const items = value
        .slice(0, 3)
        .map((each, index) => [index > 0 && !isBlobRef(each) && ", ", this.brief(each)]);
      return [items, value.length > 3 && faint(` and ${value.length - 3} more`)];
    }
    if (isBlobRef(value))
      return value.mimeType.startsWith("image/")
        ? this.image(value, "thumb")
        : faint(value.mimeType);
    if (isStrongRef(value)) return this.link(value.uri);
    if (typeof value === "string") {
      if (hasFormat(value, "datetime"))
        return markup`<time title="${value}">${value.slice(0, 16).replace("T", " ")}</time>`;
      if (value && !value.startsWith("at://"))
        return clipped(
          this.context.accounts.find(value)?.handle ??
            value.replace(/^(\w+\.){2,}\w+#(?=\w+$)/, ""),
          90,
        );
    }
    return isObject(value) ? faint(clipped(JSON.stringify(value), 60)) : this.whole(value);
  }

  /** @param schema Supplies the order of the fields, which CBOR encoding does not preserve. */
  whole(value: Json, schema?: Field, nsid = ""): Content {
    if (typeof value === "string") return this.text(value);
    if (typeof value !== "object" || value === null) return markup`<code>${String(value)}</code>`;
    const declaredRef = schema?.type === "ref" ? schema.ref : "";
    const ref = isObject(value) && typeof value.$type === "string" ? value.$type : declaredRef;
    const found = this.context.catalog.index.resolve(ref, nsid);
    const resolvedSchema = found ? dataOf(found.def) : schema;
    const resolvedNsid = found ? found.nsid : nsid;
    if (Array.isArray(value)) {
      const items = value
        .slice(0, MAX_ITEMS)
        .map(
          (each) =>
            markup`<li>${this.whole(each, resolvedSchema?.type === "array" ? resolvedSchema.items : undefined, resolvedNsid)}</li>`,
        );
      return value.length
        ? markup`<ul class="items">${items}${value.length > MAX_ITEMS && markup`<li>${faint("The JSON has the rest.")}</li>`}</ul>`
        : faint("empty list");
    }
    if (isBlobRef(value)) return this.blob(value);
    if (isStrongRef(value)) return this.link(value.uri, value.cid);
    if (kindOfValue(value) !== "object")
      return markup`<code>${clipped(String(value.$link ?? value.$bytes), 200)}</code>`;
    return this.fields(
      value,
      resolvedSchema?.type === "object" ? resolvedSchema.properties : {},
      resolvedNsid,
    );
  }

  fields(value: Record<string, Json>, schemas: Record<string, Field>, nsid: string): Content {
    const rows = [...new Set(["$type", ...Object.keys(schemas), ...Object.keys(value)])].flatMap(
      (key) => {
        const child = own(value, key);
        return child === undefined
          ? []
          : markup`<div><dt><code>${key}</code></dt><dd>${this.whole(child, own(schemas, key), nsid)}</dd></div>`;
      },
    );
    return rows.length ? markup`<dl class="rows values">${rows}</dl>` : faint("no fields");
  }

  private text(text: string): Content {
    if (text.startsWith("at://")) return this.link(text);
    if (/^https?:\/\/\S+$/.test(text))
      return markup`<a href="${text}" rel="nofollow noreferrer">${text}</a>`;
    if (text.startsWith("did:") && this.context.accounts.find(text))
      return [handleOf(this.context, text), " ", faint(text)];
    return text ? markup`<span class="prose">${text}</span>` : faint("empty text");
  }

  private link(uri: string, cid?: string): Content {
    const record = this.context.store.recordAt(this.context.accounts.withDid(uri));
    if (!record) return [markup`<code>${clipped(uri, 120)}</code> `, faint("not in the sandbox")];
    return [
      linkTo(this.context, record),
      cid !== undefined && cid !== record.cid && [" ", faint("changed since")],
    ];
  }

  private blob(blob: BlobRef): Content {
    const link = markup`<a href="${pathOfBlob(blob.ref.$link)}">${blob.mimeType}, ${blob.size.toLocaleString("en")} bytes</a>`;
    return [
      blob.mimeType.startsWith("image/") && this.image(blob, "picture"),
      markup`<small>${link}</small>`,
    ];
  }

  private image({ ref }: BlobRef, className: string): Markup {
    return markup`<img class="${className}" src="${pathOfBlob(ref.$link)}" alt="An image of this record">`;
  }
}
