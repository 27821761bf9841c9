import "./index.js";

namespace Other;

/** Calls the compiler's own `doc` and `maxLength` decorators. */
extern dec slug(target: unknown);

/** Has the name of one of our decorators, and does nothing. */
extern dec maxGraphemes(target: unknown, value: valueof integer);
