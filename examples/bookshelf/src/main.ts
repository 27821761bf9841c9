import { Client, currentDatetimeString } from "@atproto/lex";
import { bookshelf } from "./lexicons/com/example.js";
import { startServer } from "./server.js";

const server = await startServer();
const client = new Client(server.url);

function addBook(title: string): Promise<bookshelf.defs.BookView> {
  const book = { title, createdAt: currentDatetimeString() };
  return client.call(bookshelf.createBook, { book });
}

for (const title of ["Middlemarch", "Persuasion", "Kokoro"]) {
  await addBook(title).catch((error: Error) => console.log(`${title}:`, error.message));
}

let cursor: string | undefined;
do {
  const page = await client.call(bookshelf.listBooks, { limit: 2, cursor });
  console.log("Page:", page.books.map(({ book }) => book.title).join(", "));
  cursor = page.cursor;
} while (cursor);

// records.tsp allows a title 200 graphemes.
await addBook("A".repeat(201)).catch((error: Error) => console.log("Rejected:", error.message));

await server.close();
