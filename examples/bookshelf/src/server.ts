import { createServer, InvalidRequestError } from "@atproto/xrpc-server";
import { once } from "node:events";
import http from "node:http";
import { bookshelf } from "./lexicons/com/example.js";

/** Serves one shelf, held in memory, on a free port of this machine. */
export async function startServer(): Promise<http.Server> {
  const shelf: bookshelf.defs.BookView[] = [];
  let added = 0;
  const xrpc = createServer();

  // By the time a handler runs, the server has checked the request against the lexicon.
  xrpc.add(bookshelf.createBook, ({ input }) => {
    const { book } = input.body;
    if (shelf.some((view) => view.book.title === book.title)) {
      throw new InvalidRequestError("That book is on the shelf already.", "DuplicateTitle");
    }
    const uri = `at://did:web:example.com/${bookshelf.book.$nsid}/${++added}` as const;
    shelf.push({ uri, book });
    return { encoding: "application/json", body: { uri, book } };
  });

  xrpc.add(bookshelf.listBooks, ({ params: { limit = 50, cursor } }) => {
    const start = Number(cursor ?? 0);
    const books = shelf.slice(start, start + limit);
    const next = start + limit < shelf.length ? String(start + limit) : undefined;
    return { encoding: "application/json", body: { books, cursor: next } };
  });

  xrpc.add(bookshelf.deleteBook, ({ input }) => {
    const index = shelf.findIndex(({ uri }) => uri === input.body.uri);
    if (index === -1) throw new InvalidRequestError("There is no such book.", "BookNotFound");
    shelf.splice(index, 1);
    return { encoding: "application/json", body: {} };
  });

  const server = http.createServer(xrpc.router).listen(0, "127.0.0.1");
  await once(server, "listening");
  return server;
}
