import { main } from "../../dist/cli.js";

let queue = Promise.resolve();

/**
 * Runs the built command in this process, which avoids loading the compiler again. A test of
 * standard input, signals or a terminal needs a process of its own.
 */
export function runInProcess(cwd, args, env = {}, command = main) {
  const result = queue.then(() => run(cwd, args, env, command));
  queue = result.catch(() => {});
  return result;
}

async function run(cwd, args, env, command) {
  const seen = { stdout: "", stderr: "", output: "" };
  const saved = { cwd: process.cwd(), env: process.env };
  for (const name of ["stdout", "stderr"]) {
    process[name].write = (text) => {
      seen[name] += text;
      seen.output += text;
      return true;
    };
  }
  process.chdir(cwd);
  process.env = { ...saved.env, GITHUB_ACTIONS: "", ...env };
  try {
    return { status: await command(args), ...seen };
  } finally {
    for (const name of ["stdout", "stderr"]) delete process[name].write;
    process.chdir(saved.cwd);
    process.env = saved.env;
  }
}
