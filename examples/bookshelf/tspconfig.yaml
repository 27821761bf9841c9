linter:
  extends:
    - typespec-lexicon/recommended
