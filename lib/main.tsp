import "../dist/tsp-index.js";
import "./scalars.tsp";
import "./decorators.tsp";

// Lets sources that say `using Typelex;` compile. Nothing needs it.
namespace Typelex {

}

@TypeSpecLexicon.explainHiddenNames
namespace TypeSpecLexicon {
  /** Internal: explains name errors, which stop the compiler before it validates. */
  extern dec explainHiddenNames(target: unknown);
}
