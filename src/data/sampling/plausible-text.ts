import { splitWords, type SchemaPath } from "../schema-path.js";
import { SAMPLE_ACCOUNTS, type SampleAccount } from "./sample-accounts.js";
import { sampleCid, sampleTid } from "./sample-identifiers.js";
import type { Random } from "./seeded-random.js";

/** What a sample value may depend on. */
export interface SampleContext {
  random: Random;
  /** The account that the current object is about. */
  person: SampleAccount;
  /** When the sample was made, in milliseconds. */
  time: number;
}

export type TextGenerator = (context: SampleContext) => string;

const anyOf = (list: string): TextGenerator => {
  const options = list.split("|");
  return ({ random }) => random.pick(options);
};
/** Makes the same choice for each field of a sample, so that a city is in its country. */
const consistentChoice = (list: string): TextGenerator => {
  const options = list.split("|");
  return ({ time }) => options[new Date(time).getUTCDate() % options.length] ?? "";
};
const digits =
  (length: number, base = 10): TextGenerator =>
  ({ random }) =>
    Array.from({ length }, () => random.between(0, base - 1).toString(base)).join("");
const fromTemplate =
  (pattern: string, base = 10): TextGenerator =>
  (context) =>
    pattern.replace(/_+/g, ({ length }) => digits(length, base)(context));
const uuid = fromTemplate("________-____-4___-a___-____________", 16);
const timestamp: TextGenerator = ({ time }) => new Date(time).toISOString();
const PERSON_NAMES = anyOf("Alice Moreno|Bob Okafor|Carol Lindqvist|Dev Patel|Erin Sato");

function isbn({ random }: SampleContext, length: 10 | 13): string {
  const body = [
    ...(length === 13 ? [9, 7, 8] : []),
    1,
    ...Array.from({ length: 8 }, () => random.between(0, 9)),
  ];
  const sum = body.reduce(
    (all, digit, at) => all + digit * (length === 13 ? 1 + (at % 2) * 2 : at + 1),
    0,
  );
  return body.join("") + (length === 13 ? (10 - (sum % 10)) % 10 : "0123456789X".charAt(sum % 11));
}

/**
 * Text with a fixed form, which a loose example in a description must not replace. Each pattern
 * matches the last words of a field's name.
 */
const FORMS: [string, TextGenerator][] = [
  ["e?mail|email address", ({ person }) => `${person.name.toLowerCase()}@example.com`],
  ["did|actor|created by|added by|updated by|account|aud|streamer", ({ person }) => person.did],
  ["handle", ({ person }) => person.handle],
  [
    "avatar|banner|thumb(nail)?|cover|icon|image|(avatar|cover|image|thumb(nail)?|icon) ur[il]",
    fromTemplate("https://example.com/images/___.jpg"),
  ],
  [
    "url|uri|link|website|href|homepage|policy page|terms of service|privacy policy",
    fromTemplate("https://example.com/pages/___"),
  ],
  ["endpoint|pds|origin", anyOf("https://example.com")],
  ["host( name)?|hostname|domain|knot|spindle|instance", anyOf("example.com|example.org")],
  ["ip|ip address", ({ random }) => `192.0.2.${random.between(1, 254)}`],
  ["ua|user agent|client agent|^agent", anyOf("ExampleApp/1.4.0")],
  ["colou?r", anyOf("#3b82f6|#16a34a|#f59e0b")],
  ["mime|(mime|content|media) type", anyOf("image/png|text/plain")],
  ["lat|latitude", consistentChoice("38.7223|35.0116|53.8008")],
  ["lon|lng|longitude", consistentChoice("-9.1393|135.7681|-1.5491")],
  ["country( code)?", consistentChoice("PT|JP|GB")],
  ["region code", consistentChoice("11|26|ENG")],
  ["(postal|zip)( code)?|postcode", consistentChoice("1100-148|604-8005|LS1 4DY")],
  ["phone( number)?", fromTemplate("+121255501__")],
  ["lang|language|locale", anyOf("en|fr|ja")],
  ["currency", anyOf("EUR|USD")],
  ["time ?zone", consistentChoice("Europe/Lisbon|Asia/Tokyo|Europe/London")],
  ["date|day|birthday", (context) => timestamp(context).slice(0, 10)],
  ["since|after", (context) => timestamp({ ...context, time: context.time - 172_800_000 })],
  [" at|timestamp|until|^time|date time( original)?", timestamp],
  ["year", ({ random }) => String(random.between(1995, 2024))],
  ["version", anyOf("1.0.0|2.3.1")],
  ["isbn10", (context) => isbn(context, 10)],
  ["isbn(13)?", (context) => isbn(context, 13)],
  ["isrc", fromTemplate("GBAYE25_____")],
  ["doi", fromTemplate("10.5555/________")],
  ["asin", fromTemplate("B0________")],
  ["imdb( id)?", fromTemplate("tt_______")],
  ["(tmdb|igdb|goodreads)( \\w+)* id", fromTemplate("1_____")],
  ["uuid|guid|mb( \\w+)? id|mbid", uuid],
  ["(evm|eth|wallet) address", fromTemplate(`0x${"_".repeat(40)}`, 16)],
  ["short (hash|sha)", digits(7, 16)],
  ["sha|sha1|commit|oid|rev[12]", digits(40, 16)],
  ["md5", digits(32, 16)],
  ["sha512", digits(128, 16)],
  ["sha256|hash|digest|checksum|fingerprint|signature|sig", digits(64, 16)],
  ["cid", ({ random }) => sampleCid(random, "record")],
  [
    "rev|rkey|tid|record key|cursor",
    ({ random, time }) => sampleTid(time, random.between(0, 1023)),
  ],
  ["jwt", fromTemplate("eyJhbGciOiJFUzI1NksifQ.eyJzdWIiOiJleGFtcGxlIn0.________________", 36)],
  ["password|passphrase", anyOf("correct-horse-battery")],
  ["collection|nsid|lxm", anyOf("com.example.post")],
  ["file ?name", anyOf("notes.txt|photo.jpg")],
  ["path", anyOf("/notes/first-light|/about")],
  ["html", anyOf("<p>Just finished a lovely book.</p>")],
  ["patch|diff", anyOf("--- a/README.md\n+++ b/README.md\n@@ -1 +1 @@\n-Helo\n+Hello\n")],
  ["emoji|reaction", anyOf("👍|🎉|❤️")],
];

/** Each starts with a word of four letters, which is what a sample's facet covers. */
const SENTENCES = anyOf(
  "Just finished a lovely book.|That view was worth the climb.|Made a new recipe tonight.|Rain all day, so the garden is happy.|Took the long way home.|Back from the market with far too many plums.",
);
const REMARKS = anyOf(
  "Thanks, this is really useful.|I would gladly come back to this.|Short, clear and well made.|Slow at first, but worth it.|Not for me, though I see the appeal.",
);
const SUMMARIES = anyOf(
  "A few favourites, gathered over the year.|What it is, and how to get started.|Notes from a slow weekend.",
);
const TOPICS = anyOf("art|books|music|travel|gardening|science");

/** Titles for each kind of thing. The first kind that the field or its parent names wins. */
const TITLES: [string, TextGenerator][] = [
  [
    "profile|actor|user|author|artist|person|member|owner|creator|contributor|composer|committer|tagger|director|signature",
    PERSON_NAMES,
  ],
  [
    "book|novel|series",
    anyOf(
      "The Salt Road|A Winter in Lisbon|Small Hours|The Glass Orchard|North of the River|Paper Lanterns|The Last Ferry|Field Notes",
    ),
  ],
  [
    "track|song|play|album|release",
    anyOf("Harbour Lights|Slow Train|Paper Moons|Blue Hour|Low Tide|Night Bus"),
  ],
  ["recipe|dish|meal", anyOf("Leek soup|Lemon tart|Mushroom risotto")],
  ["ingredient", anyOf("Leeks|Butter|Flour")],
  ["event|meetup", anyOf("Spring meetup|Open studio night|Book club")],
  ["branch|ref", anyOf("main|fix-typo")],
  ["repo|repository|package|workflow", anyOf("garden-planner|tiny-notes|site")],
  [
    "issue|pull|bug|task|todo",
    anyOf("Fix the typo in the README|Add a dark theme|Speed up the search"),
  ],
  ["file|artifact|blob", anyOf("notes.txt|photo.jpg")],
  [
    "place|location|address|venue|geo|fsq|hthree",
    anyOf("Riverside Park|The Corner Café|Central Library"),
  ],
  ["company|organi[sz]ation|publisher|issuer|authority", anyOf("Example Press|Northwind Co-op")],
  ["institution|school|university", anyOf("Riverside University|Harbour College")],
  [
    "course|certification|honor|award|study|industry|activity",
    anyOf("Horticulture|Graphic design|Marine biology"),
  ],
  ["position|job|role", anyOf("Editor|Engineer|Designer")],
  ["device|key|password", anyOf("Kitchen tablet|Work laptop")],
  ["error", anyOf("InvalidRequest")],
  [
    "list|shelf|collection|playlist|gallery|pack|group|feed|generator",
    anyOf("Favourites|Summer 2025|Worth a second look"),
  ],
];
const ANY_TITLE = anyOf(
  "Morning walk|Notes on gardening|Weekend plans|The old bridge|First light|Market day|After the rain",
);

const WORDS: [string, TextGenerator][] = [
  ["display name|nick ?name|user ?name|first name|given name", ({ person }) => person.name],
  ["(last|family) name|surname", anyOf("Moreno|Okafor|Sato")],
  ["pronoun", ({ person }) => person.pronouns],
  ["bio|about|headline", anyOf("Reader, walker and weekend baker.|I take photos of bridges.")],
  [
    "alt( text)?|caption",
    anyOf("A stone bridge over a river at dawn.|A cat asleep on a windowsill."),
  ],
  ["^val|label val|label value", anyOf("!no-unauthenticated")],
  ["error( code)?", anyOf("InvalidRequest")],
  ["(error|failure) (message|reason)", anyOf("The file could not be read.")],
  ["commit (message|body)", anyOf("Fix the typo in the README")],
  ["reason", anyOf("Posted by mistake.|It is a duplicate.")],
  ["comment|review|reply|feedback|note|comment text", REMARKS],
  ["description|summary|abstract|detail|excerpt|subtitle", SUMMARIES],
  ["text|plaintext|body|content|message|markdown|quote|exact", SENTENCES],
  ["tag|hashtag|topic|keyword|category|interest|term|^q|query|search|word", TOPICS],
  ["genre", anyOf("folk|mystery|documentary")],
  ["slug|permalink", anyOf("first-light|weekend-plans|the-old-bridge")],
  ["city|locality|town|location", consistentChoice("Lisbon|Kyoto|Leeds")],
  ["region|province", consistentChoice("Lisboa|Kansai|Yorkshire")],
  ["street( address)?|address", anyOf("12 Mill Lane|48 Harbour Street")],
  ["status|state", anyOf("active|pending")],
  ["visibility", anyOf("public|unlisted")],
  ["severity|priority|level", anyOf("low|medium|high")],
  ["sort( by)?", anyOf("newest|top")],
  ["order|direction", anyOf("asc|desc")],
  [
    "type|kind|mode|format|variant|theme|style|layout|policy|scope|channel",
    anyOf("default|standard"),
  ],
  ["action", anyOf("create|update")],
  ["source|platform|provider|service|client|app", anyOf("example.com")],
  ["font", anyOf("Georgia|Inter")],
  ["licen[sc]e", anyOf("CC-BY-4.0|MIT")],
  ["unit", anyOf("kg|km")],
  ["make", consistentChoice("Fujifilm|Nikon")],
  ["camera|model", consistentChoice("X100V|Z6")],
  ["price|amount|cost|total", anyOf("12.50|40.00")],
  ["percent(age)?|progress|weight|score|rating|min|max|altitude|number|quantity", anyOf("3|5|8")],
  ["code|pin", fromTemplate("______")],
  ["id|identifier|id str|token|key|secret|nonce|ticket|context", digits(12, 16)],
];

/** Phrases in a description that reveal what a plain string holds. */
const DESCRIPTION_CUES: [RegExp, TextGenerator][] = [
  [/\bdid:key\b/, (context) => `did:key:zQ3sh${digits(44, 16)(context).replaceAll("0", "z")}`],
  [/\b0x\b|wallet address/i, fromTemplate(`0x${"_".repeat(40)}`, 16)],
  [
    /^(the |a )?(\w+ )?DID\b/i,
    ({ random, person }) => random.pick(SAMPLE_ACCOUNTS.filter((other) => other !== person)).did,
  ],
  [/^(the |an? )?(\w+ ){0,2}\(?URL\b/i, fromTemplate("https://example.com/pages/___")],
  [/\bISO.?8601\b/, timestamp],
];

const compileLookup = (
  table: [string, TextGenerator][],
): ((name: string) => TextGenerator | undefined) => {
  const patterns = table.map(
    ([words, phrase]) => [new RegExp(`(?:^|\\b)(?:${words})(?:e?s)?$`), phrase] as const,
  );
  return (name) => patterns.find(([pattern]) => pattern.test(name))?.[1];
};
const findByForm = compileLookup(FORMS);
const findByWord = compileLookup(WORDS);
const findByTitle = compileLookup(TITLES);

const toWords = (name: string): string =>
  splitWords(name)
    .join(" ")
    .replace(/(?<!ser|spec)ies$/, "y");

/** Picks a generator of plausible text for a field, from its name and those of its parents. */
export function findTextGenerator(path: SchemaPath): { generate: TextGenerator; hasForm: boolean } {
  const name = toWords(path.name);
  const form =
    findByForm(name) ??
    DESCRIPTION_CUES.find(([cue]) => path.descriptions.some((text) => cue.test(text)))?.[1];
  return { generate: form ?? findFreeText(name, path), hasForm: form !== undefined };
}

function findFreeText(name: string, { parentObject, ownerNsid }: SchemaPath): TextGenerator {
  const owners = [
    parentObject?.defName ?? "",
    parentObject?.name ?? "",
    ownerNsid.slice(ownerNsid.lastIndexOf(".") + 1),
  ].map((each) =>
    toWords(each).replace(/( (view|basic|detailed|ref|info|details|data|record))+$/, ""),
  );
  const [owner = ""] = owners.filter(Boolean);
  const isOfPerson = /\b(profile|actor|author|user)$/.test(owner);
  if (/^(display )?name$/.test(name) && isOfPerson) return ({ person }) => person.name;
  if (/^(from|to|sender|recipient)$/.test(parentObject?.name ?? "") && name === "value")
    return PERSON_NAMES;
  if (name === "description" && isOfPerson) return findByWord("bio") ?? SUMMARIES;
  if (
    /^(text|body|content|message)$/.test(name) &&
    /\b(comment|review|reply|issue|pull|error)$/.test(owner)
  )
    return findByWord(owner.endsWith("error") ? "error message" : "comment") ?? REMARKS;
  if (
    /\b(name|title|label|subject|subject line)s?$/.test(name) &&
    (name === "display name" || !findByWord(name))
  ) {
    const kinds = [name.replace(/ ?\w+$/, ""), ...owners];
    return (
      kinds.map(findByTitle).find(Boolean) ?? (name === "display name" ? PERSON_NAMES : ANY_TITLE)
    );
  }
  // A `value` takes its meaning from its parent, and a `bookSummaryShort` is a summary.
  const others = [name.replace(/ \w+$/, ""), ...(/^(value|item|data)s?$/.test(name) ? owners : [])];
  return (
    findByWord(name) ??
    findByTitle(name) ??
    others.map((each) => findByForm(each) ?? findByWord(each)).find(Boolean) ??
    (() => `example ${name || "text"}`)
  );
}
