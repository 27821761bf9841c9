options:
  typespec-lexicon:
    namespaces:
      - com.example.*
linter:
  extends:
    - typespec-lexicon/recommended
    - typespec-lexicon/portable
