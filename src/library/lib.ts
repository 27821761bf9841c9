import { createTypeSpecLibrary, paramMessage } from "@typespec/compiler";
import { SEVERITIES, type FindingCode } from "../lexicon/findings.js";
import { optionsSchema, skipSchemaForValidOptions } from "./emitter-options.js";
import { LIBRARY_NAME } from "./library-names.js";

// The document rules write their own messages, since they also run without the compiler.
const passThroughMessages = { default: paramMessage`${"message"}` };
const documentDiagnostics = Object.fromEntries(
  Object.entries(SEVERITIES).map(([code, severity]) => [
    code,
    { severity, messages: passThroughMessages },
  ]),
) as Record<FindingCode, { severity: "error" | "warning"; messages: typeof passThroughMessages }>;

export const $lib = createTypeSpecLibrary({
  name: LIBRARY_NAME,
  capabilities: { dryRun: true },
  emitter: { options: optionsSchema },
  diagnostics: {
    ...documentDiagnostics,
    "missing-main": {
      severity: "error",
      messages: {
        default: paramMessage`${"nsid"} has no \`model Main\` or \`op main\`. Add one, end the namespace in .defs, or mark it @noMain.`,
      },
    },
    "duplicate-def": {
      severity: "error",
      messages: {
        default: paramMessage`${"first"} and ${"second"} would both be the def "${"name"}". Rename one, or give it another name with @def("…").`,
      },
    },
    "duplicate-nsid": {
      severity: "error",
      messages: {
        default: paramMessage`${"first"} and ${"second"} would share one file, since macOS and Windows ignore case. Rename one.`,
      },
    },
    "missing-required": {
      severity: "error",
      messages: {
        default: paramMessage`${"name"} is neither optional nor @required. A published field stays required for good, so choose: write \`${"name"}?\` or add @required.`,
      },
    },
    "required-optional": {
      severity: "error",
      messages: {
        default: paramMessage`${"name"} is both @required and optional. Remove the \`?\` or the @required.`,
      },
    },
    "unsupported-type": {
      severity: "error",
      messages: {
        default: paramMessage`${"type"} has no Lexicon form. Use a string, an integer, a boolean, bytes, a Blob, an array, a model or a union.`,
        float: paramMessage`Lexicon has no floats or decimals, so ${"type"} cannot be written. Use an integer in a smaller unit, or a string.`,
        time: paramMessage`Lexicon has no form for ${"type"}. Use datetime, or a string or an integer with a description.`,
        scalar: paramMessage`The scalar ${"type"} extends nothing that Lexicon has. Extend string, integer, boolean, bytes or cidLink.`,
        map: "Lexicon has no maps. Use an array of models with a key field, or unknown.",
        tuple: "Lexicon has no tuples. Use an array, or a model with named fields.",
        enum: paramMessage`Lexicon cannot use the enum ${"type"}. Write a union: \`union ${"type"} { "a", "b", string }\`.`,
        interface: paramMessage`Lexicon cannot use the interface ${"type"}. Give each method a namespace of its own, with an \`op main\`.`,
        number: paramMessage`${"type"} is not a whole number within ±(2^53 − 1), which is all that Lexicon's JSON can hold. Use one that is.`,
      },
    },
    "misplaced-null": {
      severity: "error",
      messages: {
        default:
          "Only an object's property can be null, as in `x?: string | null`. Remove null here.",
      },
    },
    "open-or-closed": {
      severity: "error",
      messages: {
        default:
          "Say whether other values are allowed. Add `| string` so that the list can grow, or declare a @closed union to fix it for good.",
        integer:
          "A list of integers can only be closed. Declare a @closed union, or use integer with limits.",
      },
    },
    "union-def": {
      severity: "error",
      messages: {
        default: paramMessage`Lexicon has no union defs, so the union of models ${"name"} cannot be one. Mark it @inline.`,
      },
    },
    "invalid-union": {
      severity: "error",
      messages: {
        notDef: paramMessage`A union refers to its models by name, and ${"type"} is no def. Use a named model without @inline.`,
        mixed: paramMessage`A union of models cannot hold ${"type"}. Wrap it in a model, or if the models are string values, mark them @token.`,
        kinds: paramMessage`A Lexicon field has one type, so it cannot be both ${"first"} and ${"second"}. Keep one, or wrap each in a model.`,
        account:
          "A Lexicon field has one format, and for a DID or a handle that is atIdentifier. Write that.",
        closedOpen: "A @closed union cannot hold unknown or never. Remove one or the other.",
        empty: "This union has no members. Add some, or write `unknown | never` for any object.",
      },
    },
    "inline-cycle": {
      severity: "error",
      messages: {
        default: paramMessage`${"type"} is written out where it is used, and contains itself. Make it a def: a named model without @inline or template parameters.`,
      },
    },
    "too-large": {
      severity: "error",
      messages: {
        depth: paramMessage`Types nest more than ${"limit"} deep here. Give some of them defs of their own.`,
        size: paramMessage`Writing out the inline types of this lexicon takes more than ${"limit"} steps. Give some of them defs of their own.`,
      },
    },
    "not-emitted": {
      severity: "error",
      messages: {
        default: paramMessage`${"type"} is in no lexicon, so nothing can refer to it. Move it into a namespace, or mark it @inline.`,
        primary: paramMessage`${"type"} is in no lexicon. Put it in a namespace that spells its NSID, such as com.example.thing.`,
        notData: paramMessage`${"type"} is a ${"kind"}, not a type of data. Refer to a model instead.`,
        namespace: paramMessage`${"type"} is a namespace. Refer to a declaration in it, such as ${"type"}.${"member"}.`,
      },
    },
    "hidden-name": {
      severity: "error",
      messages: {
        default: paramMessage`Here "${"name"}" means the namespace ${"namespace"}, which hides the global name. Write global.${"path"}.`,
      },
    },
    "not-main": {
      severity: "error",
      messages: {
        default: paramMessage`A ${"kind"} must be its lexicon's main def. Name it ${"main"}, in a namespace of its own.`,
      },
    },
    "conflicting-decorators": {
      severity: "error",
      messages: { default: paramMessage`${"first"} and ${"second"} exclude each other. Keep one.` },
    },
    "invalid-operation": {
      severity: "error",
      messages: {
        default: "Say what kind of method this is: add @query, @procedure or @subscription.",
        argument: paramMessage`A procedure takes only \`input\` and \`parameters\`. Move ${"name"} into one of them.`,
        parameters: "`parameters` must be a model, as in `parameters: { limit?: integer }`.",
        error: paramMessage`An error is a named model or a string, and ${"type"} is neither. Declare a model for it.`,
        message: "A subscription must return a union of its messages, as in `A | B | unknown`.",
      },
    },
    "invalid-body": {
      severity: "error",
      messages: {
        default: paramMessage`A body must be a model or a union of models, not ${"type"}. Wrap it in a model, or use bytes with @encoding.`,
      },
    },
    "invalid-parameter": {
      severity: "error",
      messages: {
        default: paramMessage`A parameter must be a boolean, an integer, a string or an array of them, not ${"type"}. Use one of those, or move it to a procedure's input.`,
      },
    },
    "stub-contents": {
      severity: "error",
      messages: {
        default: paramMessage`${"type"} is an external stub, so its contents are unknown and cannot be copied here. Refer to it from a field, or write them out.`,
      },
    },
    "invalid-permission": {
      severity: "error",
      messages: {
        default: paramMessage`@${"decorator"} takes ${"wanted"}, or an NSID string. ${"type"} is neither.`,
      },
    },
    "invalid-link": {
      severity: "error",
      messages: {
        default: paramMessage`@pointsTo takes a record's Main, or an NSID string. ${"type"} is neither.`,
      },
    },
    "invalid-extension": {
      severity: "error",
      messages: {
        default: paramMessage`Lexicon defines "${"key"}" here, so @extension cannot set it. Write it in the language.`,
        path: paramMessage`There is no part at "${"path"}" to extend. Write a path such as "items", "output/schema" or "permissions/0".`,
        value: "This value has no JSON form. Use strings, numbers, booleans, null, #{ } and #[ ].",
      },
    },
    "invalid-option": { severity: "error", messages: passThroughMessages },
    "unreadable-accepted-lint": { severity: "warning", messages: passThroughMessages },
    "overwrites-vendored": { severity: "error", messages: passThroughMessages },
    "write-failed": { severity: "error", messages: passThroughMessages },
    "no-effect": {
      severity: "warning",
      messages: {
        default: paramMessage`${"what"} has no Lexicon form here, so it is left out and no SDK will apply it. Remove it, or say it in the doc comment.`,
        wrongType: paramMessage`${"what"} applies to ${"wanted"}, and this is ${"actual"}, so it is left out. ${"remedy"}`,
        format: paramMessage`Lexicon has no format ${"format"}, so it is left out. The formats are: ${"formats"}. To write a new one on purpose, use @extension("format", ${"format"}).`,
        notLink: paramMessage`@pointsTo applies to an atUri, a strong ref or a list of either, and this is ${"actual"}, so it is left out. Change the type, or remove it.`,
        secondLink:
          'The doc comment has a "Points to" sentence that names other records than @pointsTo does. Keep one of the two.',
        example:
          'Lexicon has no examples, so @example is left out. Write the sentence `Example: "…".` in the doc comment, and samples will use it.',
        readOnly:
          "@readOnly makes a default a constant, and there is no default, so it is left out. Add `= value`.",
        defaultValue: paramMessage`This default is left out, because ${"cause"}. Remove it, or say it in the doc comment.`,
        refDefault: paramMessage`A ref can have no default, so this one is left out. Put @default on ${"type"}, or mark that @inline.`,
        fields: paramMessage`${"what"} has no fields in Lexicon, so these are left out. Remove them.`,
        integers:
          "Lexicon has known values only for strings, so these integers are left out. Use a @closed union, or list them in the doc comment.",
        closed: paramMessage`${"type"} is @closed, but this union around it is open. Close this one too, or add \`| unknown\` to say that it is open.`,
        noBody:
          "This description is left out, because there is no body to describe. Give the body a type or an @encoding.",
        secondDoc:
          "This namespace already has another doc comment, so this one is left out. Keep one.",
        docTag: paramMessage`A line that starts with @${"tag"} is a tag, and is left out of the description. Write \\@${"tag"} to keep it as text.`,
        aliasMain:
          "An alias is no def, so this gives the lexicon no main. Write `model Main is …` or `op main is …`.",
        augment: paramMessage`${"what"} cannot change ${"type"}, which is built in or someone else's, so it is left out. Put it on the field, or on a scalar of your own.`,
        range: paramMessage`Lexicon has one type of integer, so the range of ${"type"} is left out. Say it with ${"limits"}, or write integer.`,
        subject: paramMessage`@${"tag"} ${"name"} is left out, because ${"cause"}.`,
        secondError: paramMessage`The error ${"name"} is already listed with another description, so this one is left out. Keep one.`,
        unused: paramMessage`${"type"} is outside any namespace, so it is in no lexicon. Move it into one.`,
      },
    },
    "numeric-as-integer": {
      severity: "warning",
      messages: {
        default: "Lexicon has no fractions, so numeric is written as an integer. Write integer.",
      },
    },
    "missing-encoding": {
      severity: "warning",
      messages: {
        default:
          'This body is raw bytes, but with no @encoding it is declared as application/json. Add one, such as @encoding("application/octet-stream").',
      },
    },
    "not-utf8": {
      severity: "warning",
      messages: {
        default:
          "This file holds U+FFFD, which stands for bytes that are not UTF-8, so text in it is garbled. Save it as UTF-8.",
      },
    },
    "kept-invalid": {
      severity: "warning",
      messages: { default: paramMessage`Kept as written, though invalid: ${"message"}` },
    },
  },
});

skipSchemaForValidOptions($lib);

type Definitions = typeof $lib.diagnostics;
export type Messages = { [Code in keyof Definitions]: Definitions[Code]["messages"] };
