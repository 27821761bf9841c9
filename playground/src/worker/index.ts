import { isStackOverflow, STACK_OVERFLOW_MESSAGE } from "../../../src/library/stack-overflow.js";
import type { Reply, Request, Service } from "../worker-protocol.js";
import { importJson } from "./import-json.js";
import { LanguageService } from "./language-service.js";

const language = new LanguageService();
const service: Service = {
  compile: (source) => language.compile(source),
  complete: (source, offset) => language.complete(source, offset),
  hover: (source, offset) => language.hover(source, offset),
  format: (source) => language.format(source),
  importJson,
};

const send = (reply: Reply): void => self.postMessage(reply);

async function handleRequest({ id, method, args }: Request): Promise<void> {
  try {
    send({
      id,
      result: await (service[method] as (...args: unknown[]) => Promise<unknown>)(...args),
    });
  } catch (error) {
    if (isStackOverflow(error)) return send({ id, error: STACK_OVERFLOW_MESSAGE });
    send({ id, error: error instanceof Error ? error.message.split("\n")[0] : String(error) });
  }
}

// One request at a time, since they share the open document.
let queue = language.start().then(() => send("ready"), reportError);
self.addEventListener("message", ({ data }: MessageEvent<Request>) => {
  queue = queue.then(() => handleRequest(data));
});
