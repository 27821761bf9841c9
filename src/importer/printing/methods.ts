import type { Body, Message, MethodDef, MethodError } from "../../lexicon/types.js";
import { toModelName } from "../../library/library-names.js";
import { printObject, printProperties, printType } from "./fields.js";
import type { NamespacePrinter } from "./namespace-printer.js";
import { joinMembers, printBlock, printDecorator, printDoc } from "./typespec-syntax.js";

/** @param decorators Those that any kind of def can have. */
export function printMethod(
  printer: NamespacePrinter,
  method: MethodDef,
  name: string,
  decorators: string[],
): string[] {
  const response = method.type === "subscription" ? method.message : method.output;
  const parameters = printArguments(printer, method);
  const returnType = printBodyType(
    printer,
    response,
    method.type === "subscription" ? "Message" : "Output",
  );
  const errors = (method.errors ?? []).map((error, index, all) =>
    declareError(printer, error, all.slice(0, index)),
  );
  return [
    ...printDoc(method.description, response?.description),
    `@${method.type}`,
    ...printDecorator(
      "subprotocol",
      method.type === "subscription" ? method.subprotocol : undefined,
    ),
    ...printBodyDecorators(response),
    ...(method.type === "procedure"
      ? []
      : printDecorator("paramsDoc", getParamsDoc(method, decorators))),
    ...(errors.length ? [`@errors(${errors.join(", ")})`] : []),
    ...decorators,
    `${printBlock(`op ${name}(`, joinMembers(parameters.map((each) => `${each},`)), ")")}: ${returnType};`,
  ];
}

function getParamsDoc({ parameters }: MethodDef, decorators: string[]): string | undefined {
  if (!parameters || parameters.description) return parameters?.description;
  // With no arguments, `parameters` is emitted only if it has a description, and the extension
  // needs it.
  const isExtended = decorators.some((text) => text.endsWith(', "parameters")'));
  return isExtended && Object.keys(parameters.properties).length === 0 ? "" : undefined;
}

function printArguments(printer: NamespacePrinter, method: MethodDef): string[] {
  const { parameters } = method;
  if (method.type !== "procedure") return parameters ? printProperties(printer, parameters) : [];

  const printed: string[] = [];
  const { input } = method;
  if (input) {
    const line = [
      ...printBodyDecorators(input),
      `input: ${printBodyType(printer, input, "Input")}`,
    ];
    printed.push([...printDoc(input.description), line.join(" ")].join("\n"));
  }
  if (parameters) {
    const line = `parameters: ${printObject(printer, parameters)}`;
    printed.push([...printDoc(parameters.description), line].join("\n"));
  }
  return printed;
}

function isJson(body: Body | Message): boolean {
  return !("encoding" in body) || body.encoding === "application/json";
}

function printBodyDecorators(body: Body | Message | undefined): string[] {
  if (!body) return [];
  return [
    ...printDecorator("encoding", isJson(body) ? undefined : (body as Body).encoding),
    ...printDecorator("schemaDoc", body.schema?.description || undefined),
  ];
}

function printBodyType(
  printer: NamespacePrinter,
  body: Body | Message | undefined,
  hint: string,
): string {
  if (!body) return "void";
  if (body.schema) return printType(printer, body.schema, hint).options.join(" | ");
  return isJson(body) ? "unknown" : printer.printBuiltIn("bytes");
}

function declareError(
  printer: NamespacePrinter,
  error: MethodError,
  earlier: MethodError[],
): string {
  const head = [...printDoc(error.description), ...printer.getExtensions(error)];
  const hint = /^[A-Z]\w*$/.test(error.name) ? error.name : toModelName(error.name, "Error");
  // An error that is listed again needs a model of its own, or it would count once.
  const repeats = earlier.filter(({ name }) => name === error.name).length;
  return printer.declareHelper(repeats ? `${hint}${repeats + 1}` : hint, "Error", (name) => {
    const errorName = printDecorator("errorName", name === error.name ? undefined : error.name);
    return [...head, ...errorName, `model ${name} {}`].join("\n");
  });
}
