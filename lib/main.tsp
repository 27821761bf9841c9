import "../dist/tsp-index.js";
import "./scalars.tsp";
import "./decorators.tsp";

// Lets sources that say `using Typelex;` compile. Nothing needs it.
namespace Typelex {

}

@TypeSpecLexicon.explainErrors
namespace TypeSpecLexicon {
  /** Internal: adds to the compiler's errors, which stop it before it validates. */
  extern dec explainErrors(target: unknown);
}
