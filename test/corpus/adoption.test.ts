import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ALL_RULES } from "../../src/checks/style/rule-sets.js";
import { project } from "../support/project.js";
import { STYLES } from "../support/resave.js";

const COMMUNITY = join(process.env.CORPUS, "community");
const LAYOUTS = {
  "as published": (path, text) => [path, text],
  "with tabs": (path, text) => [path, STYLES.tabs(JSON.parse(text))],
  "with CRLF": (path, text) => [path, STYLES.crlf(JSON.parse(text))],
  "flat, with other key orders": (path, text) => [
    path.replaceAll("/", "-"),
    STYLES.reordered(JSON.parse(text)),
  ],
};
const STYLE_WARNING = new RegExp(
  `typespec-lexicon/(${ALL_RULES.map(({ name }) => name).join("|")}):`,
);
const cases = readdirSync(COMMUNITY).flatMap((set) =>
  Object.keys(LAYOUTS).map((layout) => [set, layout]),
);

test.each(cases)(
  "%s, %s, is adopted without changing its JSON, and editing one word then changes one line",
  async (set, layout) => {
    const paths = readdirSync(join(COMMUNITY, set), { recursive: true }).filter((path) =>
      path.endsWith(".json"),
    );
    const files = paths.map((path) =>
      LAYOUTS[layout](path, readFileSync(join(COMMUNITY, set, path), "utf8")),
    );
    const app = project(
      Object.fromEntries(files.map(([path, text]) => [`lexicons/${path}`, text])),
    );
    const git = async (...args) =>
      (await app.run("git", ["-c", "core.autocrlf=false", ...args])).stdout;
    await git("init", "-q");
    await git("add", "lexicons");

    const domains = new Set(
      files.map(([, text]) => JSON.parse(text.trim()).id.split(".", 2).join(".")),
    );
    const flags = [...domains].flatMap((domain) => ["--namespace", `${domain}.*`]);
    const init = await app.cli("init", ...flags, "--import", "--no-install");
    expect(init.status, init.stderr).toBe(0);
    expect(init.stdout).toContain(`Converted ${files.length} lexicons`);
    const build = await app.cli("compile", "--prune");
    expect(build.stdout, build.stderr).toContain("0 written");
    expect(build.stderr).not.toMatch(STYLE_WARNING);
    expect((await git("diff")) + (await git("ls-files", "--others", "lexicons"))).toBe("");

    const comment = /\/\*\* [A-Z]\w+/;
    const source = app
      .list("typelex")
      .map((name) => `typelex/${name}`)
      .findLast((name) => !/externals/.test(name) && comment.test(app.read(name)));
    app.write({ [source]: app.read(source).replace(comment, "/** Reworded") });
    await app.cli("compile");
    expect(await git("diff", "--numstat")).toMatch(/^1\t1\t[^\n]+\n$/);
  },
);
