import { watch } from "chokidar";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { basename, join, resolve, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { readIfPresent } from "../disk/files.js";
import { acceptedLintPath } from "../project/accepted-lint-file.js";
import { planBuild } from "../project/compile/plan.js";
import type { BuildRequest } from "../project/compile/request.js";
import type { ParsedSources } from "../project/compile/sources.js";
import { CONFIG_NAME } from "../project/configuration.js";
import type { Layout } from "../project/layout.js";
import { EXIT, explain, type ExitCode } from "./command.js";
import { finishBuild } from "./terminal/build-report.js";
import { fail, say } from "./terminal/output.js";

/** Editors save in several steps, and chokidar drops a file's further changes for 50 ms after one. */
const SETTLE_MS = 55;
const INPUT = /\.(tsp|json|yaml)$/i;

/** @param describe Called for each build, since the configuration may have changed. */
export async function watchProject(
  layout: Layout,
  describe: () => BuildRequest,
): Promise<ExitCode> {
  const parsed: ParsedSources = new Map();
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
  await follow([join(layout.root, CONFIG_NAME)]);
  await follow([acceptedLintPath({ layout, root: layout.root })]);
  while (!isStopped) {
    if (!isDirty) {
      await new Promise<void>((resume) => (wake = resume));
      await sleep(SETTLE_MS);
      continue;
    }
    isDirty = false;
    say(`Building at ${new Date().toTimeString().slice(0, 8)} ----------------`, "----", "dim");
    try {
      const request = { ...describe(), parsed };
      // A folder that is not there cannot be watched for the lexicons that will be put in it.
      mkdirSync(request.folder, { recursive: true });
      await follow([request.folder, ...(request.layout.config?.files ?? [])]);
      const plan = await planBuild(request);
      const { writes = [], deletions = [] } = plan.changes ?? {};
      ownWrites = new Map<string, string | undefined>([
        ...writes.map(({ path, content }) => [path, content] as const),
        ...deletions.map((path) => [path, undefined] as const),
      ]);
      if (plan.externals !== undefined) ownWrites.set(resolve(layout.externals), plan.externals);
      await follow(plan.inputs);
      await finishBuild(request, plan);
    } catch (error) {
      fail(explain(error));
    }
    say("Watching for changes. Stop with Ctrl+C.");
  }
  await Promise.all(watchers.map((watcher) => watcher.close()));
  return EXIT.fine;
}
