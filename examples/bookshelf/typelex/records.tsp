namespace com.example.bookshelf.book {
  /** A book on someone's shelf. */
  @rec("tid")
  model Main {
    ...Details;
  }

  /** What is known of a book. Methods refer to this, since not every SDK can refer to a record. */
  model Details {
    @minLength(1)
    @maxGraphemes(200)
    @maxLength(2000)
    @required
    title: string;

    @maxItems(10) authors?: AuthorName[];
    cover?: Blob<#["image/png", "image/jpeg"], 1000000>;
    @maxLength(128) status?: defs.ReadingStatus;
    @required createdAt: datetime;
  }

  @maxGraphemes(100)
  @maxLength(1000)
  scalar AuthorName extends string;
}

namespace com.example.bookshelf.review {
  /** What someone thought of a book. */
  @rec("tid")
  model Main {
    /** The book, as it was when it was reviewed. */
    @pointsTo(book.Main)
    @required
    subject: com.atproto.repo.strongRef.Main;

    @minValue(1)
    @maxValue(5)
    @required
    stars: integer;

    @maxGraphemes(1000) @maxLength(10000) text?: string;
    @required createdAt: datetime;
  }
}

namespace com.example.bookshelf.defs {
  model BookView {
    @required uri: atUri;
    @required book: book.Details;
  }

  alias ReadingStatus = WantToRead | Reading | Finished | string;

  /** Not started yet. */
  @token
  model WantToRead {}

  /** Started, and not finished. */
  @token
  model Reading {}

  /** Read to the end. */
  @token
  model Finished {}
}
