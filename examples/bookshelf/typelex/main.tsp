import "typespec-lexicon";
import "./externals.tsp";
import "./records.tsp";
import "./methods.tsp";
import "./permissions.tsp";
