emit:
  - typespec-lexicon
options:
  typespec-lexicon:
    emitter-output-dir: "{project-root}/examples/bookshelf/lexicons"
