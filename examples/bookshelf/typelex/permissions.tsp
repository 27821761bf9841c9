namespace com.example.bookshelf.authFull {
  /** Everything that a bookshelf client needs. */
  @permissionSet
  @title("Manage your bookshelf")
  @title("Gérer votre bibliothèque", "fr")
  @detail("Add, change and remove your books and reviews.")
  @repo([book.Main, review.Main])
  @rpc(
    [listBooks.main, getBook.main, createBook.main, deleteBook.main],
    #{ inheritAud: true }
  )
  model Main {}
}
