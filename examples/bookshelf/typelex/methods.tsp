namespace com.example.bookshelf.listBooks {
  /** Lists the books on the shelf, oldest first. */
  @query
  op main(@minValue(1) @maxValue(100) limit?: integer = 50, cursor?: string): {
    @required books: defs.BookView[];

    /** Absent on the last page. */
    cursor?: string;
  };
}

namespace com.example.bookshelf.getBook {
  /** Gets one book. */
  @query
  @errors(BookNotFound)
  op main(@required uri: atUri): defs.BookView;

  /** The shelf has no such book. */
  model BookNotFound {}
}

namespace com.example.bookshelf.createBook {
  /** Puts a book on the shelf. */
  @procedure
  @errors(DuplicateTitle)
  op main(
    input: {
      @required book: book.Details;
    },
  ): defs.BookView;

  /** The shelf already has a book with this title. */
  model DuplicateTitle {}
}

namespace com.example.bookshelf.deleteBook {
  /** Takes a book off the shelf. */
  @procedure
  @errors(BookNotFound)
  op main(
    input: {
      @required uri: atUri;
    },
  ): {};

  /** The shelf has no such book. */
  model BookNotFound {}
}

namespace com.example.bookshelf.subscribeBooks {
  /** Streams changes to the shelf. */
  @subscription
  op main(
    /** The last `seq` that the client has seen. */
    cursor?: integer,
  ): Added | Removed | unknown;

  model Added {
    @required seq: integer;
    @required view: defs.BookView;
  }

  model Removed {
    @required seq: integer;
    @required uri: atUri;
  }
}
