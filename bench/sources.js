// Synthetic projects, in the syntax that typelex and this package both compile the same way.

const GROUP_SIZE = 10;

const defs = (group) => `
  model ItemView {
    @required uri: atUri;
    @required cid: cid;
    @required author: AuthorView;
    /** When the service first saw it. */
    @required indexedAt: datetime;
    @minValue(0) likeCount?: integer;
    status?: Draft | Live | string;
    ${group ? `related?: com.example.group${group - 1}.defs.AuthorView[];` : ""}
  }

  model AuthorView {
    @required did: did;
    @required handle: handle;
    @maxGraphemes(64) @maxLength(640) displayName?: string;
    avatar?: uri;
  }

  /** Not yet visible to others. */
  @token model Draft {}

  /** Visible to everyone. */
  @token model Live {}`;

const record = () => `
  /** Something that a user wrote. */
  @rec("tid")
  model Main {
    /** What it says. */
    @maxGraphemes(300) @maxLength(3000) @required text: string;
    @maxItems(3) langs?: language[];
    embed?: Image | Link | unknown;
    visibility?: "public" | "followers" | string;
    @required createdAt: datetime;
  }

  model Image {
    @required image: Blob<#["image/*"], 1000000>;
    @maxLength(1000) alt?: string;
  }

  model Link {
    @required uri: uri;
  }`;

const query = (group) => `
  /** Lists an account's items. */
  @query
  @errors(NotFound)
  op main(
    @required actor: atIdentifier,
    @minValue(1) @maxValue(100) limit?: integer = 50,
    cursor?: string
  ): {
    cursor?: string;
    @required items: com.example.group${group}.defs.ItemView[];
  };

  /** There is no such account. */
  model NotFound {}`;

const procedure = (group) => `
  /** Changes an item. */
  @procedure
  op main(input: {
    @required uri: atUri;
    /** Fails unless the item still has this hash. */
    swap?: cid;
    notify?: boolean = false;
  }): com.example.group${group}.defs.ItemView;`;

/** A file for each lexicon, in groups of one .defs and three each of records, queries and procedures. */
export function sourcesFor(count) {
  const files = new Map();
  for (let index = 0; index < count; index++) {
    const group = Math.floor(index / GROUP_SIZE);
    const position = index % GROUP_SIZE;
    const body = position === 0 ? defs : [record, query, procedure][position % 3];
    const name = position === 0 ? "defs" : `${body.name}${position}`;
    files.set(
      `group${group}/${name}.tsp`,
      `namespace com.example.group${group}.${name} {${body(group)}\n}\n`,
    );
  }
  return files;
}

/** One record with this many fields, each with lint findings, and a union of a quarter as many defs. */
export function wideSourcesFor(count) {
  const numbers = (length) => Array.from({ length }, (_, index) => index);
  const fields = numbers(count).map(
    (index) => `${index % 2 ? `@required field_${index}` : `field_${index}?`}: string;`,
  );
  const members = numbers(count / 4).map((index) => `Part${index}`);
  const body = [
    `@rec("tid") model Main {\n${fields.join("\n")}\npart?: ${members.join(" | ")} | unknown;\n}`,
    ...members.map((name, index) => `model ${name} { @maxValue(${index}) size?: integer; }`),
  ];
  return new Map([["wide.tsp", `namespace com.example.wide {\n${body.join("\n")}\n}\n`]]);
}
