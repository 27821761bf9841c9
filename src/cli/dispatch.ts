import { UsageError } from "../common/errors.js";
import { getOwn } from "../common/json.js";
import { readPackageVersion } from "../project/package-info.js";
import { EXIT, formatError, type Command, type ExitCode } from "./command.js";
import { parseCommandLine } from "./parse-args.js";
import { print, printError } from "./terminal/output.js";
import { unknownCommandError } from "./usage-errors.js";

// Each command is loaded only when it is called: most of a run's time is loading modules.
const COMMANDS: Record<string, () => Promise<{ command: Command }>> = {
  init: () => import("./commands/init.js"),
  compile: () => import("./commands/compile.js"),
  import: () => import("./commands/import.js"),
  lint: () => import("./commands/lint.js"),
  pull: () => import("./commands/pull.js"),
  validate: () => import("./commands/validate.js"),
  sample: () => import("./commands/sample.js"),
  scopes: () => import("./commands/scopes.js"),
  generate: () => import("./commands/generate.js"),
  dev: () => import("./commands/dev.js"),
  breaking: () => import("./commands/breaking.js"),
  status: () => import("./commands/status.js"),
  publish: () => import("./commands/publish.js"),
  unpublish: () => import("./commands/unpublish.js"),
};

const HELP = `Write AT Protocol lexicons in TypeSpec, and check, use and publish them.

Usage: tsp-lexicon <command> [options]

Write:
  init        Set up a project in this folder
  compile     Turn typelex/main.tsp into Lexicon JSON
  import      Turn Lexicon JSON into TypeSpec
  pull        Fetch other people's lexicons

Check:
  lint        Check Lexicon JSON
  breaking    Compare lexicons with an earlier version
  validate    Check data against lexicons

Use:
  dev         Run a sandbox: a local PDS that knows your lexicons
  generate    Write docs, JSON Schema, OpenAPI, Rust, Elixir or SQL
  sample      Print valid data for a lexicon
  scopes      Print or check the OAuth scope that an app needs

Publish:
  status      Compare lexicons with the published ones
  publish     Publish lexicons to the network
  unpublish   Delete published lexicons

Options:
  -h, --help      Show this, or a command's options
  -v, --version   Show the version

A command works on the lexicons that tspconfig.yaml says are yours. To choose others, give it
patterns, such as 'com.example.*', or their folder of JSON with --lexicons <dir>.

Examples:
  tsp-lexicon init --namespace 'com.example.*'
  tsp-lexicon compile --watch
  tsp-lexicon breaking --against main
  tsp-lexicon generate docs --out site

Exit codes: 0 fine, 1 findings or a failure, 2 a wrong call.`;

async function dispatch([name, ...rest]: string[]): Promise<ExitCode> {
  if (name === "help") return dispatch([...rest.slice(0, 1), "--help"]);
  if (name === undefined) throw new UsageError(`Name a command.\n\n${HELP}\n`);
  const load = getOwn(COMMANDS, name);
  if (!load && !name.startsWith("-")) throw unknownCommandError(name, Object.keys(COMMANDS));

  const command = (await load?.())?.command;
  const { flags, operands } = parseCommandLine(command ? rest : [name, ...rest], command);
  if (flags.version) print(readPackageVersion());
  else if (flags.help || !command) print(command?.help ?? HELP);
  else return command.run(operands, flags as Parameters<Command["run"]>[1], [name, ...rest]);
  return EXIT.success;
}

export async function runCommandLine(args: string[]): Promise<ExitCode> {
  try {
    return await dispatch(args);
  } catch (error) {
    if (error instanceof UsageError) {
      const topic = getOwn(COMMANDS, args[0] ?? "") ? `${args[0]} ` : "";
      printError(`${error.message}\nSee tsp-lexicon ${topic}--help.`);
      return EXIT.usageError;
    }
    printError(formatError(error));
    return EXIT.error;
  }
}
