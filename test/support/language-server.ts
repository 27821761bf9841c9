import { spawn } from "node:child_process";
import assert from "node:assert";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import {
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-jsonrpc/node";

/** Polls until `read` returns a value. It avoids Vitest because the benchmark also uses this file. */
async function until(read, what) {
  for (const started = Date.now(); read() === undefined; await sleep(2))
    assert(Date.now() - started < 60_000, `The server never sent ${what}.`);
}

/** An editor with one file open, talking to the real tsp-server over stdio. */
export async function openEditor(folder, file) {
  const server = fileURLToPath(
    new URL("../../node_modules/@typespec/compiler/cmd/tsp-server.js", import.meta.url),
  );
  const child = spawn(process.execPath, [server, "--stdio"], {
    cwd: folder,
    stdio: ["pipe", "pipe", "ignore"],
  });
  const connection = createMessageConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  const uri = pathToFileURL(file).href;
  const textDocument = { uri };
  let [text, version, published] = ["", 0, undefined];

  const offsetOf = ({ line, character }) =>
    text
      .split("\n")
      .slice(0, line)
      .reduce((sum, each) => sum + each.length + 1, 0) + character;
  const positionOf = (offset) => {
    const lines = text.slice(0, offset).split("\n");
    return { line: lines.length - 1, character: lines.at(-1).length };
  };
  const applyEdit = (edit) => {
    const edits =
      edit.changes?.[uri] ?? edit.documentChanges.flatMap((change) => change.edits ?? []);
    const ordered = edits
      .map(({ range, newText }) => [offsetOf(range.start), offsetOf(range.end), newText])
      .sort((a, b) => b[0] - a[0]);
    return ordered.reduce(
      (result, [start, end, newText]) => result.slice(0, start) + newText + result.slice(end),
      text,
    );
  };

  let applied;
  connection.onRequest("workspace/applyEdit", ({ edit }) => {
    applied = applyEdit(edit);
    return { applied: true };
  });
  connection.onRequest(() => null);
  connection.onNotification("textDocument/publishDiagnostics", (message) => {
    if (message.uri === uri) published = message.diagnostics;
  });
  connection.listen();
  const workspaceFolders = [{ uri: pathToFileURL(folder).href, name: "app" }];
  await connection.sendRequest("initialize", {
    processId: process.pid,
    capabilities: {},
    workspaceFolders,
  });
  await connection.sendNotification("initialized", {});

  const at = (marker) => ({
    textDocument,
    position: positionOf(text.lastIndexOf(marker) + marker.length),
  });
  return {
    close: () => child.kill(),
    /** Replaces the text, unsaved, and waits for its diagnostics. */
    async type(next) {
      [text, published] = [next, undefined];
      if (version++ === 0) {
        await connection.sendNotification("textDocument/didOpen", {
          textDocument: { uri, languageId: "typespec", version, text },
        });
      } else {
        await connection.sendNotification("textDocument/didChange", {
          textDocument: { uri, version },
          contentChanges: [{ text }],
        });
      }
      await until(() => published, "diagnostics");
      return published.map((each) => ({
        ...each,
        at: text.slice(offsetOf(each.range.start), offsetOf(each.range.end)),
      }));
    },
    /** Sends a request for the position just after the last occurrence of `marker`. */
    ask: (method, marker, more = {}) =>
      connection.sendRequest(`textDocument/${method}`, { ...at(marker), ...more }),
    applyEdit,
    /** The text after the quick fix with this title. */
    async fix(diagnostic, title) {
      const context = { diagnostics: [diagnostic] };
      const actions = await connection.sendRequest("textDocument/codeAction", {
        textDocument,
        range: diagnostic.range,
        context,
      });
      const action = actions.find((each) => each.title.startsWith(title));
      assert(action, `Offered: ${actions.map((each) => each.title)}`);
      if (!action.command)
        return applyEdit((await connection.sendRequest("codeAction/resolve", action)).edit);
      applied = undefined;
      await connection.sendRequest("workspace/executeCommand", action.command);
      await until(() => applied, title);
      return applied;
    },
  };
}
