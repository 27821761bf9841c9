import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** Measures the duration of a Node run, and the peak memory of its largest process. */
export function timeProcess(node, args, { cwd, env = process.env } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "bench-memory-"));
  const probe = {
    NODE_OPTIONS: `--require ${fileURLToPath(new URL("peak-memory.cjs", import.meta.url))}`,
    BENCH_MEMORY_FILE: join(folder, "peaks"),
  };
  const started = performance.now();
  const result = spawnSync(node, args, {
    cwd,
    env: { ...env, ...probe },
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  const ms = performance.now() - started;
  if (result.status !== 0)
    throw new Error(`${args.join(" ")} failed:\n${result.stdout}${result.stderr}`);
  const peaks = readFileSync(probe.BENCH_MEMORY_FILE, "utf8").split("\n").map(Number);
  rmSync(folder, { recursive: true });
  return { ms, mb: Math.max(...peaks) / 1024 };
}

/**
 * Runs the measurements in turns, after a warm-up round, and returns their medians.
 * `ratio` is relative to the first measurement of the same round, since a machine's speed drifts between rounds.
 */
export function inTurns(rounds, measurements) {
  const results = Array.from({ length: rounds + 1 }, () => measurements.map((run) => run())).slice(
    1,
  );
  return measurements.map((_, index) => ({
    ms: median(results.map((round) => round[index].ms)),
    mb: median(results.map((round) => round[index].mb)),
    ratio: median(results.map((round) => round[index].ms / round[0].ms)),
  }));
}
