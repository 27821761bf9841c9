import { expect, test } from "vitest";
import { outside, usePackedTarball } from "../support/packed.js";

const packed = usePackedTarball();

// A type that failed to resolve would be `any`, and the lines marked as errors would then compile.
const USAGE = `import { $lib, $linter, $onEmit } from "typespec-lexicon";
import { startSandbox } from "typespec-lexicon/sandbox";

type Options = Parameters<typeof $onEmit>[0]["options"];
export const options: Options = { generate: { postgres: { out: "db" } } };
// @ts-expect-error
export const unknownTarget: Options = { generate: { cobol: "out" } };
// @ts-expect-error
export const wrongSetting: Options = { generate: { postgres: { out: 1 } } };

export const names: string[] = [$lib.name, ...$linter.rules.map((rule) => rule.name)];
export const url: string = (await startSandbox({ port: 0 })).url;
// @ts-expect-error
await startSandbox({ port: "0" });
`;

test("the packed types compile with skipLibCheck off", async () => {
  const { run, attempt } = outside({ "package.json": { type: "module" }, "usage.ts": USAGE });
  await run("npm", "install", "--save-dev", packed.tarball, "typescript@5.9", "@types/node@20");
  for (const [module, resolution] of [
    ["nodenext", "nodenext"],
    ["preserve", "bundler"],
  ]) {
    const { stdout, stderr } = await attempt(
      "tsc",
      ...["--noEmit", "--listFiles", "--strict", "--skipLibCheck", "false", "--target", "esnext"],
      ...["--module", module, "--moduleResolution", resolution, "usage.ts"],
    );
    // The compiler's own dependencies have errors, which we cannot fix.
    const errors = stdout
      .split("\n")
      .filter(
        (line) => /error TS/.test(line) && !/^node_modules\/(?!typespec-lexicon\/)/.test(line),
      );
    expect([errors, stderr]).toEqual([[], ""]);
    expect(stdout).toContain("typespec-lexicon/dist/types/index.d.ts");
  }
});
