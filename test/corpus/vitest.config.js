import { mergeConfig } from "vitest/config";
import { suite } from "../../vitest.config.js";
import { reportIfNoCorpus } from "../support/corpus-notice.js";

reportIfNoCorpus("all of test/corpus (the round trip, adoption, meta-schema and data tests)");

const skipEverything = { test: { exclude: ["**"], passWithNoTests: true } };

export default mergeConfig(suite("corpus"), process.env.CORPUS ? {} : skipEverything);
