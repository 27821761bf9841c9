import { watch } from "chokidar";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { basename, join, resolve, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readIfPresent } from "../disk/read.js";
import { planBuild, type BuildRequest } from "../project/build/plan.js";
import { finishBuild } from "./terminal/build-report.js";
import { EXIT, explain, type ExitCode } from "./command.js";
import { fail, say } from "./terminal/output.js";

/** Editors save in several steps, and `lex install` writes many files. */
const SETTLE_MS = 100;
const INPUT = /\.(tsp|json|yaml)$/i;

export async function watchProject(request: BuildRequest): Promise<ExitCode> {
  const { layout } = request;
  const watched = new Set<string>();
  const watchers: ReturnType<typeof watch>[] = [];
  /** What the last build left in the files that it wrote; undefined for those it deleted. */
  let ownWrites = new Map<string, string | undefined>();
  let [isDirty, isStopped] = [true, false];
  let wake = (): void => {};

  const onEvent = (_event: string, path: string): void => {
    const isOwn = ownWrites.has(path) && ownWrites.get(path) === readIfPresent(path);
    if (!INPUT.test(path) || isOwn) return;
    isDirty = true;
    wake();
  };
  const follow = async (paths: string[]): Promise<void> => {
    const isCovered = (path: string): boolean =>
      path.split(sep).includes("node_modules") ||
      [...watched].some((each) => join(path, "/").startsWith(join(each, "/")));
    const added = paths.map((path) => resolve(path)).filter((path) => !isCovered(path));
    if (added.length === 0) return;
    for (const path of added) watched.add(path);
    const ignored = (path: string): boolean => /^(node_modules|\.git)$/.test(basename(path));
    const watcher = watch(added, { ignoreInitial: true, ignored });
    watchers.push(watcher.on("all", onEvent).on("error", (error) => fail(explain(error))));
    await once(watcher, "ready");
  };
  for (const signal of ["SIGINT", "SIGTERM"] as const) {
    process.once(signal, () => {
      isStopped = true;
      wake();
    });
  }

  await follow([layout.sources]);
  await follow([join(layout.root, "tspconfig.yaml")]);
  while (!isStopped) {
    if (!isDirty) {
      await new Promise<void>((resume) => (wake = resume));
      await sleep(SETTLE_MS);
      continue;
    }
    isDirty = false;
    try {
      const plan = await planBuild(request);
      // A folder that is not there cannot be watched for the lexicons that will be put in it.
      mkdirSync(plan.outputFolder, { recursive: true });
      ownWrites = new Map<string, string | undefined>([
        ...plan.writes.map(({ path, content }) => [path, content] as const),
        ...plan.deletions.map((path) => [path, undefined] as const),
      ]);
      if (plan.externals !== undefined) ownWrites.set(resolve(layout.externals), plan.externals);
      await follow([plan.outputFolder, ...plan.inputs]);
      finishBuild(request, plan);
    } catch (error) {
      fail(explain(error));
    }
    say("Watching for changes. Stop with Ctrl+C.");
  }
  await Promise.all(watchers.map((watcher) => watcher.close()));
  return EXIT.fine;
}
