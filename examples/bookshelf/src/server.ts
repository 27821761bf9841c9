import { createServer, InvalidRequestError } from "@atproto/xrpc-server";
import { once } from "node:events";
import http from "node:http";
import type { AddressInfo } from "node:net";
import { openDatabase } from "./database.js";
import { bookshelf } from "./lexicons/com/example.js";
import { Shelf } from "./shelf.js";

const encoding = "application/json";

/** Serves one shelf on this machine. Port 0 is any free one. */
export async function startServer(port = 0): Promise<{ url: string; close(): Promise<void> }> {
  const database = await openDatabase();
  const shelf = new Shelf(database);
  const xrpc = createServer();

  // By the time a handler runs, the server has checked the request against the lexicon.
  xrpc.add(bookshelf.createBook, async ({ input }) => {
    const { book } = input.body;
    if (await shelf.find("title", book.title)) {
      throw new InvalidRequestError("That book is on the shelf already.", "DuplicateTitle");
    }
    return { encoding, body: await shelf.add(book) };
  });

  xrpc.add(bookshelf.getBook, async ({ params }) => {
    const body = await shelf.find("uri", params.uri);
    if (!body) throw new InvalidRequestError("There is no such book.", "BookNotFound");
    return { encoding, body };
  });

  xrpc.add(bookshelf.listBooks, async ({ params: { limit = 50, cursor = "" } }) => {
    const found = await shelf.list(cursor, limit + 1);
    const books = found.slice(0, limit);
    return {
      encoding,
      body: { books, cursor: found.length > limit ? books.at(-1)?.uri : undefined },
    };
  });

  xrpc.add(bookshelf.deleteBook, async ({ input }) => {
    if (await shelf.remove(input.body.uri)) return { encoding, body: {} };
    throw new InvalidRequestError("There is no such book.", "BookNotFound");
  });

  const server = http.createServer(xrpc.router).listen(port, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      server.close();
      await database.close();
    },
  };
}
