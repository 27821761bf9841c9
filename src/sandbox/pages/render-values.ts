import { getOwn, isObject, type Json } from "../../common/json.js";
import { getValueKind } from "../../data/check-data-model.js";
import { getLastSegment } from "../../lexicon/refs.js";
import { hasFormat } from "../../lexicon/string-formats.js";
import { getDataSchema, type Field } from "../../lexicon/types.js";
import type { SandboxContext } from "../context.js";
import { isBlobRef, type BlobRef } from "../repositories/record-encoding.js";
import { getRecordUri, type StoredRecord } from "../repositories/repository.js";
import { markup, type Content, type Markup } from "./html.js";
import { blobPath, recordPath } from "./paths.js";

const MAX_ITEMS = 200;
/** Names of fields that can serve as a record's title, best first. */
export const TITLE_FIELDS = [
  /^(title|name|displayName|headline)$/,
  /(Title|Name)$/,
  /^(text|status|comment|body|content|description|alt|label|note)$/,
];

export function truncateText(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  const codePoints = [...text.slice(0, maxLength * 2)].slice(0, maxLength - 1);
  return `${codePoints.join("").trimEnd()}…`;
}

export function getRecordTitle(
  { store }: SandboxContext,
  { cid, collection, rkey }: StoredRecord,
): string {
  const texts = Object.entries(store.readRecord(cid)).filter(
    ([, value]) => typeof value === "string" && /\S/.test(value) && !/^[\w.]+#\w+$/.test(value),
  );
  const [, title] =
    TITLE_FIELDS.flatMap((names) => texts.filter(([key]) => names.test(key)))[0] ?? [];
  return title ? truncateText(String(title), 70) : `${getLastSegment(collection)} ${rkey}`;
}

export const getHandle = ({ accounts }: SandboxContext, did: string): string =>
  accounts.find(did)?.handle ?? did;

export const renderRecordLink = (context: SandboxContext, record: StoredRecord): Markup =>
  markup`<a href="${recordPath(getRecordUri(record))}">${getRecordTitle(context, record)}</a>`;

const faint = (text: string): Markup => markup`<span class="faint">${text}</span>`;
const isStrongRef = (value: Json): value is { uri: string; cid: string } =>
  isObject(value) &&
  typeof value.uri === "string" &&
  typeof value.cid === "string" &&
  Object.keys(value).every((key) => /^(uri|cid|\$type)$/.test(key));

/** Renders a value according to its own shape, so it also works for a record that has no lexicon or fails it. */
export class ValueRenderer {
  constructor(private readonly context: SandboxContext) {}

  /** A short form, for a table cell. */
  renderBrief(value: Json | undefined): Content {
    if (value === undefined) return "";
    if (Array.isArray(value) && value.length > 0) {
      const items = value
        .slice(0, 3)
        .map((each, index) => [index > 0 && !isBlobRef(each) && ", ", this.renderBrief(each)]);
      return [items, value.length > 3 && faint(` and ${value.length - 3} more`)];
    }
    if (isBlobRef(value))
      return value.mimeType.startsWith("image/")
        ? this.renderImage(value, "thumb")
        : faint(value.mimeType);
    if (isStrongRef(value)) return this.renderLink(value.uri);
    if (typeof value === "string") {
      if (hasFormat(value, "datetime"))
        return markup`<time title="${value}">${value.slice(0, 16).replace("T", " ")}</time>`;
      if (value && !value.startsWith("at://"))
        return truncateText(
          this.context.accounts.find(value)?.handle ??
            value.replace(/^(\w+\.){2,}\w+#(?=\w+$)/, ""),
          90,
        );
    }
    return isObject(value)
      ? faint(truncateText(JSON.stringify(value), 60))
      : this.renderFull(value);
  }

  /** @param schema Supplies the order of the fields, which CBOR encoding does not preserve. */
  renderFull(value: Json, schema?: Field, nsid = ""): Content {
    if (typeof value === "string") return this.renderText(value);
    if (typeof value !== "object" || value === null) return markup`<code>${String(value)}</code>`;
    const declaredRef = schema?.type === "ref" ? schema.ref : "";
    const ref = isObject(value) && typeof value.$type === "string" ? value.$type : declaredRef;
    const found = this.context.catalog.index.resolve(ref, nsid);
    const resolvedSchema = found ? getDataSchema(found.def) : schema;
    const resolvedNsid = found ? found.nsid : nsid;
    if (Array.isArray(value)) {
      const items = value
        .slice(0, MAX_ITEMS)
        .map(
          (each) =>
            markup`<li>${this.renderFull(each, resolvedSchema?.type === "array" ? resolvedSchema.items : undefined, resolvedNsid)}</li>`,
        );
      return value.length
        ? markup`<ul class="items">${items}${value.length > MAX_ITEMS && markup`<li>${faint("The JSON has the rest.")}</li>`}</ul>`
        : faint("empty list");
    }
    if (isBlobRef(value)) return this.renderBlob(value);
    if (isStrongRef(value)) return this.renderLink(value.uri, value.cid);
    if (getValueKind(value) !== "object")
      return markup`<code>${truncateText(String(value.$link ?? value.$bytes), 200)}</code>`;
    return this.renderFields(
      value,
      resolvedSchema?.type === "object" ? resolvedSchema.properties : {},
      resolvedNsid,
    );
  }

  renderFields(value: Record<string, Json>, schemas: Record<string, Field>, nsid: string): Content {
    const rows = [...new Set(["$type", ...Object.keys(schemas), ...Object.keys(value)])].flatMap(
      (key) => {
        const child = getOwn(value, key);
        return child === undefined
          ? []
          : markup`<div><dt><code>${key}</code></dt><dd>${this.renderFull(child, getOwn(schemas, key), nsid)}</dd></div>`;
      },
    );
    return rows.length ? markup`<dl class="rows values">${rows}</dl>` : faint("no fields");
  }

  private renderText(text: string): Content {
    if (text.startsWith("at://")) return this.renderLink(text);
    if (/^https?:\/\/\S+$/.test(text))
      return markup`<a href="${text}" rel="nofollow noreferrer">${text}</a>`;
    if (text.startsWith("did:") && this.context.accounts.find(text))
      return [getHandle(this.context, text), " ", faint(text)];
    return text ? markup`<span class="prose">${text}</span>` : faint("empty text");
  }

  private renderLink(uri: string, cid?: string): Content {
    const record = this.context.store.findRecord(this.context.accounts.normalizeUri(uri));
    if (!record)
      return [markup`<code>${truncateText(uri, 120)}</code> `, faint("not in the sandbox")];
    return [
      renderRecordLink(this.context, record),
      cid !== undefined && cid !== record.cid && [" ", faint("changed since")],
    ];
  }

  private renderBlob(blob: BlobRef): Content {
    const link = markup`<a href="${blobPath(blob.ref.$link)}">${blob.mimeType}, ${blob.size.toLocaleString("en")} bytes</a>`;
    return [
      blob.mimeType.startsWith("image/") && this.renderImage(blob, "picture"),
      markup`<small>${link}</small>`,
    ];
  }

  private renderImage({ ref }: BlobRef, className: string): Markup {
    return markup`<img class="${className}" src="${blobPath(ref.$link)}" alt="An image of this record">`;
  }
}
