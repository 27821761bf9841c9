import { suite } from "../../vitest.config.js";
import { reportIfNoCorpus } from "../support/corpus-notice.js";

reportIfNoCorpus("the sandbox's forms for the public lexicons");

export default suite("clients");
