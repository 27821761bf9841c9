import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { lexicon, project, record } from "./project.js";

export const MAIN = "typelex/main.tsp";
export const NOTE = "lexicons/com/example/note.json";
export const source = (text) =>
  `import "typespec-lexicon";\nimport "./externals.tsp";\n\n${text}\n`;
export const noteWith = (fields) =>
  source(`namespace com.example.note {\n  @rec("tid")\n  model Main {\n    ${fields}\n  }\n}`);
export const recordNamed = (id, properties = { a: { type: "boolean" } }) =>
  lexicon(id, { main: record(properties) });
export const configWith = (options = "", namespaces = "com.example.*") =>
  `emit: [typespec-lexicon]\noptions:\n  typespec-lexicon:\n    emitter-output-dir: "{project-root}/lexicons"\n    namespaces: [${namespaces}]\n${options.replace(/^(?=.)/gm, "    ")}\n`;

/** A typical project with a tspconfig.yaml and one record, plus helpers for git and for editing files. */
export function teamProject(files = {}, options = "") {
  const app = project({
    ".gitignore": "node_modules\n",
    "tspconfig.yaml": configWith(options),
    [MAIN]: noteWith("@maxLength(300) text?: string;"),
    ...files,
  });
  const identity = [
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "-c",
    "commit.gpgsign=false",
  ];
  const git = (...args) =>
    execFileSync("git", [...identity, ...args], { cwd: app.dir, encoding: "utf8", stdio: "pipe" });
  return {
    ...app,
    git,
    commit() {
      if (!app.has(".git")) git("init", "-q", "-b", "main");
      git("add", "-A");
      git("commit", "-q", "--allow-empty", "-m", "step");
    },
    replace: (name, old, text) => app.write({ [name]: app.read(name).replace(old, text) }),
    editJson(name, change) {
      const value = app.json(name);
      change(value);
      app.write({ [name]: value });
    },
    remove: (name) => rmSync(app.path(name), { recursive: true, force: true }),
    /** Deletes the tool's cache, as a fresh clone or npm ci would. */
    forget: () => rmSync(app.path("node_modules/.cache"), { recursive: true, force: true }),
    copies: () => app.list(".tsp-lexicon/copies").filter((name) => !name.endsWith(".base")),
  };
}

export const fieldsOf = (document) => document.defs.main.record.properties;
