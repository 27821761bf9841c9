import "typespec-lexicon";

namespace com.example.authNotes {
  @permissionSet
  @title("Write notes")
  @title("Écrire des notes", "fr")
  @detail("Create and delete your notes, and search them.")
  @repo([note.Main], #{ action: #["create", "delete"] })
  @rpc([searchNotes.main], #{ inheritAud: true })
  model Main {}
}

namespace com.example.note {
  /** A private thought, made public. */
  @rec("tid")
  model Main {
    @maxLength(10000) @required text: string;
  }
}

namespace com.example.searchNotes {
  /** Finds the caller's notes. */
  @query
  op main(@required q: string): {
    @required notes: atUri[];
  };
}
