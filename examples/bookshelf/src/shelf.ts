import { TID } from "@atproto/common-web";
import { jsonToLex, lexStringify, type JsonValue } from "@atproto/lex";
import { cidForLex } from "@atproto/lex-cbor";
import type { Database } from "./database.js";
import { bookshelf } from "./lexicons/com/example.js";

type BookView = bookshelf.defs.BookView;

/** The books in the generated table. `title` is one of its columns, which the database fills in. */
export class Shelf {
  constructor(private readonly database: Database) {}

  async add(book: bookshelf.book.Details): Promise<BookView> {
    const uri = `at://did:web:example.com/${bookshelf.book.$nsid}/${TID.nextStr()}` as const;
    const record = bookshelf.book.$build(book);
    await this.database.query(
      "INSERT INTO com_example_bookshelf_book (uri, cid, record) VALUES ($1, $2, $3::text::jsonb)",
      [uri, (await cidForLex(record)).toString(), lexStringify(record)],
    );
    return { uri, book };
  }

  /** Keys are TIDs, so the URIs sort by age. */
  list(after: string, limit: number): Promise<BookView[]> {
    return this.select('uri > $1 COLLATE "C" ORDER BY uri COLLATE "C" LIMIT $2', [after, limit]);
  }

  async find(column: "uri" | "title", value: string): Promise<BookView | undefined> {
    return (await this.select(`${column} = $1 LIMIT 1`, [value]))[0];
  }

  async remove(uri: string): Promise<boolean> {
    const { rows } = await this.database.query(
      "DELETE FROM com_example_bookshelf_book WHERE uri = $1 RETURNING uri",
      [uri],
    );
    return rows.length > 0;
  }

  private async select(condition: string, values: unknown[]): Promise<BookView[]> {
    const sql = `SELECT uri, record - '$type' AS book FROM com_example_bookshelf_book WHERE ${condition}`;
    const { rows } = await this.database.query<JsonValue>(sql, values);
    return rows.map((row) => bookshelf.defs.bookView.parse(jsonToLex(row)));
  }
}
