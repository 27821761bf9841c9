/**
 * Makes `Main` a record: data stored in users' repositories.
 *
 * @param key How records are keyed: `tid`, `nsid`, `any`, or `literal:self` for a single one.
 *
 * @example
 * ```typespec
 * @rec("tid")
 * model Main {
 *   @required createdAt: datetime;
 * }
 * ```
 */
extern dec rec(target: Reflection.Model, key: valueof string);

/**
 * Makes `op main` an HTTP GET method. Its arguments are the query parameters.
 *
 * @example
 * ```typespec
 * @query
 * op main(@required actor: atIdentifier): {
 *   count?: integer;
 * };
 * ```
 */
extern dec query(target: Reflection.Operation);

/**
 * Makes `op main` an HTTP POST method. It may take `input` and `parameters`.
 *
 * @example
 * ```typespec
 * @procedure
 * op main(input: { @required subject: atUri }): {};
 * ```
 */
extern dec procedure(target: Reflection.Operation);

/**
 * Makes `op main` an event stream. It returns a union of its messages.
 *
 * @example
 * ```typespec
 * @subscription
 * op main(cursor?: integer): Added | unknown;
 *
 * model Added {}
 * ```
 */
extern dec subscription(target: Reflection.Operation);

/**
 * Marks a field as required. A published field can never stop being required,
 * so this has to be said outright: a field has either this or `?`.
 *
 * @example
 * ```typespec
 * model Main {
 *   @required text: string;
 *   note?: string;
 * }
 * ```
 */
extern dec required(target: Reflection.ModelProperty);

/**
 * Gives a model, union or scalar no def: it is written out wherever it is used.
 *
 * @example
 * ```typespec
 * model Main {
 *   sort?: Sort;
 * }
 *
 * @inline
 * union Sort { "new", "top", string }
 * ```
 */
extern dec inline(target: unknown);

/**
 * Allows only a union's listed members, for good: none can be added once it is published.
 *
 * @example
 * ```typespec
 * model Main {
 *   side?: Side;
 * }
 *
 * @closed
 * union Side { "left", "right" }
 * ```
 */
extern dec closed(target: unknown);

/**
 * Makes an empty model a token: a documented name, used as a string value.
 *
 * @example
 * ```typespec
 * model Main {
 *   status?: Reading | string;
 * }
 *
 * @token
 * model Reading {}
 * ```
 */
extern dec token(target: Reflection.Model);

/**
 * Turns a default into a constant: the only value allowed.
 *
 * @example
 * ```typespec
 * model Main {
 *   @readOnly version?: integer = 1;
 * }
 * ```
 */
extern dec readOnly(target: unknown);

/**
 * Gives a scalar or a union a default. A property says `= value` instead, unless it is a token.
 *
 * @param value The value that readers assume when the field is absent, or a `@token` model.
 *
 * @example
 * ```typespec
 * @def
 * @default(50)
 * scalar Main extends integer;
 * ```
 */
extern dec default(
  target: Reflection.Scalar | Reflection.Union | Reflection.ModelProperty,
  value: Reflection.Model | (valueof string | integer | boolean)
);

/**
 * Lists the errors that a method can answer with.
 *
 * @param errors Empty models, whose names and doc comments are used, names in quotes, or an alias for a union of them.
 *
 * @example
 * ```typespec
 * @query
 * @errors(Gone, "Busy")
 * op main(): {};
 *
 * model Gone {}
 * ```
 */
extern dec errors(target: Reflection.Operation, ...errors: unknown[]);

/**
 * Gives an error a name that its model cannot have, because it is odd or a def has it.
 *
 * @param name The error's name.
 *
 * @example
 * ```typespec
 * @query
 * @errors(NotFound)
 * op main(): {};
 *
 * @errorName("not-found")
 * model NotFound {}
 * ```
 */
extern dec errorName(target: Reflection.Model, name: valueof string);

/**
 * Sets the MIME type of a method's output or, on `input`, of its input.
 *
 * @param mimeType `application/json` unless set.
 *
 * @example
 * ```typespec
 * @procedure
 * @encoding("text/csv")
 * op main(@encoding("image/png") input: bytes): bytes;
 * ```
 */
extern dec encoding(target: unknown, mimeType: valueof string);

/**
 * Says how a subscription's frames are encoded.
 *
 * @param name `xrpc.v1.json` or `xrpc.v1.cbor`. It is `xrpc.v0.cbor` unless set.
 *
 * @example
 * ```typespec
 * @subscription
 * @subprotocol("xrpc.v1.json")
 * op main(): Tick | unknown;
 *
 * model Tick {}
 * ```
 */
extern dec subprotocol(target: Reflection.Operation, name: valueof string);

/**
 * Marks a namespace, with those inside it, or one declaration as defined elsewhere.
 * It can be referred to, and is not emitted.
 *
 * @param ref On a declaration: the exact ref to write for it, in place of the one its name gives.
 *
 * @example
 * ```typespec
 * model Main {
 *   subject?: StrongRef;
 * }
 *
 * @external("com.atproto.repo.strongRef")
 * model StrongRef {}
 * ```
 */
extern dec external(target: unknown, ref?: valueof string);

/**
 * The fewest characters, as people count them, that a string may have.
 *
 * @param value The limit, inclusive.
 *
 * @example
 * ```typespec
 * model Main {
 *   @minGraphemes(1) name?: string;
 * }
 * ```
 */
extern dec minGraphemes(target: unknown, value: valueof integer);

/**
 * The most characters, as people count them, that a string may have.
 * Add `@maxLength` too, which counts UTF-8 bytes: one grapheme can be of any size.
 *
 * @param value The limit, inclusive.
 *
 * @example
 * ```typespec
 * model Main {
 *   @maxGraphemes(64) @maxLength(640) name?: string;
 * }
 * ```
 */
extern dec maxGraphemes(target: unknown, value: valueof integer);

/**
 * The least size of a `bytes` field.
 *
 * @param value The limit, inclusive.
 *
 * @example
 * ```typespec
 * model Main {
 *   @minBytes(32) key?: bytes;
 * }
 * ```
 */
extern dec minBytes(target: unknown, value: valueof integer);

/**
 * The greatest size of a `bytes` field.
 *
 * @param value The limit, inclusive.
 *
 * @example
 * ```typespec
 * model Main {
 *   @maxBytes(64) signature?: bytes;
 * }
 * ```
 */
extern dec maxBytes(target: unknown, value: valueof integer);

/**
 * Makes a scalar a def of its own, or sets the name of any def.
 *
 * @param name The def's name. Unless set, the declaration's, with its first letter lowered.
 *
 * @example
 * ```typespec
 * model Main {
 *   slug?: Slug;
 *   old?: OldView;
 * }
 *
 * @def
 * @maxLength(64)
 * scalar Slug extends string;
 *
 * @def("old-view")
 * model OldView {}
 * ```
 */
extern dec def(
  target:
    | Reflection.Scalar
    | Reflection.Model
    | Reflection.Union
    | Reflection.Operation,
  name?: valueof string
);

/**
 * Says which records an AT-URI, a strong ref or a list of either leads to. It ends the description with a
 * sentence, which samples, the reference and the sandbox follow. No SDK or PDS enforces it.
 *
 * @param record A record's `Main`, or an NSID string.
 * @param others More records that it may lead to.
 *
 * @example
 * ```typespec
 * model Main {
 *   @pointsTo("com.example.book") subject?: atUri;
 * }
 * ```
 */
extern dec pointsTo(
  target: Reflection.ModelProperty | Reflection.Model | Reflection.Scalar,
  record: unknown,
  ...others: unknown[]
);

/**
 * Describes the items of an array, apart from the array itself.
 *
 * @param description The items' description.
 *
 * @example
 * ```typespec
 * model Main {
 *   @itemsDoc("A post in the thread.") posts?: atUri[];
 * }
 * ```
 */
extern dec itemsDoc(
  target: Reflection.ModelProperty | Reflection.Model,
  description: valueof string
);

/**
 * Describes the schema inside a record, a method's output or message, or its `input`.
 *
 * @param description The schema's description.
 *
 * @example
 * ```typespec
 * @rec("tid")
 * @schemaDoc("The fields of a note.")
 * model Main {}
 * ```
 */
extern dec schemaDoc(
  target: Reflection.Model | Reflection.Operation | Reflection.ModelProperty,
  description: valueof string
);

/**
 * Describes a method's parameters as a whole.
 *
 * @param description The parameters' description.
 *
 * @example
 * ```typespec
 * @query
 * @paramsDoc("Give exactly one.")
 * op main(uri?: atUri, hash?: cid): {};
 * ```
 */
extern dec paramsDoc(target: Reflection.Operation, description: valueof string);

/**
 * Sets a lexicon's `revision`.
 *
 * @param revision A number that you raise with each change.
 *
 * @example
 * ```typespec
 * @revision(2)
 * namespace com.example.note {
 *   model Main {}
 * }
 * ```
 */
extern dec revision(target: Reflection.Namespace, revision: valueof integer);

/**
 * Says that a lexicon has no `main` on purpose. One that ends in `.defs` need not say so.
 *
 * @example
 * ```typespec
 * @noMain
 * namespace com.example.color {
 *   model Rgb {}
 * }
 * ```
 */
extern dec noMain(target: Reflection.Namespace);

/**
 * Sets a lexicon's NSID where no namespace can spell it, as under the top-level domain `global`.
 *
 * @param id The NSID.
 *
 * @example
 * ```typespec
 * @lexiconId("global.example.note")
 * namespace global_.example.note {
 *   model Main {}
 * }
 * ```
 */
extern dec lexiconId(target: Reflection.Namespace, id: valueof string);

/**
 * Makes `Main` a permission set: a bundle of OAuth permissions that apps request by one name.
 *
 * @example
 * ```typespec
 * namespace com.example.note {
 *   @rec("tid")
 *   model Main {}
 * }
 *
 * namespace com.example.authNotes {
 *   @permissionSet
 *   @title("Write notes")
 *   @repo([note.Main])
 *   model Main {}
 * }
 * ```
 */
extern dec permissionSet(target: Reflection.Model);

/**
 * The few words that name a permission set on the consent screen.
 *
 * @param text The title.
 * @param lang For a translation, its language tag.
 *
 * @example
 * ```typespec
 * @permissionSet
 * @title("Write notes")
 * @title("Écrire des notes", "fr")
 * model Main {}
 * ```
 */
extern dec title(
  target: Reflection.Model,
  text: valueof string,
  lang?: valueof string
);

/**
 * The paragraph that explains a permission set on the consent screen.
 *
 * @param text The explanation.
 * @param lang For a translation, its language tag.
 *
 * @example
 * ```typespec
 * @permissionSet
 * @detail("Create and delete your notes.")
 * model Main {}
 * ```
 */
extern dec detail(
  target: Reflection.Model,
  text: valueof string,
  lang?: valueof string
);

/**
 * Lets a permission set write records.
 *
 * @param collections A record's `Main`, or a list of them in `[ ]`. An NSID string stands for a lexicon that was not found.
 * @param options `action` narrows what is allowed. Unless set, all three are.
 *
 * @example
 * ```typespec
 * @permissionSet
 * @repo(["com.example.like"], #{ action: #["create", "delete"] })
 * model Main {}
 * ```
 */
extern dec repo(
  target: Reflection.Model,
  collections: unknown,
  options?: valueof {
    action?: ("create" | "update" | "delete")[],
  }
);

/**
 * Lets a permission set call methods on other services.
 *
 * @param methods A method's `main`, or a list of them in `[ ]`. An NSID string stands for a lexicon that was not found.
 * @param options `inheritAud: true` for the service that the app names, or `aud: "*"` for any.
 *
 * @example
 * ```typespec
 * @permissionSet
 * @rpc(["com.example.getFeed"], #{ inheritAud: true })
 * model Main {}
 * ```
 */
extern dec rpc(
  target: Reflection.Model,
  methods: unknown,
  options?: valueof {
    aud?: string,
    inheritAud?: boolean,
  }
);

/**
 * Adds an entry that `@repo` and `@rpc` cannot write to a permission set. A PDS drops
 * entries that it does not know, so this gives a warning.
 *
 * @param resource The entry's `resource`.
 * @param fields Its other keys.
 *
 * @example
 * ```typespec
 * #suppress "typespec-lexicon/dropped-permission" "Our own PDS knows it."
 * @permissionSet
 * @permission("space", #{ skey: "self" })
 * model Main {}
 * ```
 */
extern dec permission(
  target: Reflection.Model,
  resource: valueof string,
  fields?: valueof Record<unknown>
);

/**
 * Adds a key that Lexicon does not define in that place, or a `format` or def `type` that it does not have yet.
 *
 * @param key The JSON key.
 * @param value Any JSON value: `#{ }` is an object and `#[ ]` an array.
 * @param at The path to a part that has no declaration of its own, such as `items`, `output/schema` or `permissions/0`.
 *
 * @example
 * ```typespec
 * model Main {
 *   @extension("x-widget", "textarea") bio?: string;
 * }
 * ```
 */
extern dec extension(
  target: unknown,
  key: valueof string,
  value: valueof unknown,
  at?: valueof string
);
