/** For a suite's configuration: says what the suite leaves out when there is no corpus. */
export function reportIfNoCorpus(skipped) {
  if (process.env.CORPUS) return;
  console.warn(`CORPUS is not set. Skipped: ${skipped}.`);
  console.warn(
    "Set CORPUS to the absolute path of a folder that holds official/, community/ and interop/.",
  );
}
