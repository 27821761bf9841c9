options:
  typespec-lexicon:
    namespaces:
      - com.example.*
    generate:
      postgres: generated/postgres
      rust: { out: generated/rust, name: bookshelf-lexicons }
      elixir: { out: generated/elixir, name: Bookshelf }
      openapi: { out: generated/openapi, title: Bookshelf, server: "http://127.0.0.1:2584" }
linter:
  extends:
    - typespec-lexicon/recommended
    - typespec-lexicon/portable
