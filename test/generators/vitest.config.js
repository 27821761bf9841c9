import { suite } from "../../vitest.config.js";
import { reportIfNoCorpus } from "../support/corpus-notice.js";

reportIfNoCorpus("generating each target from the public lexicons");

export default suite("generators");
