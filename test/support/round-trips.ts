import { isDeepStrictEqual } from "node:util";
import { expect } from "vitest";
import { casesOf, describeCase } from "./mutations.js";

/** False if a case has a lone surrogate, which strings in Rust, Elixir and PostgreSQL cannot hold. */
export const isUnicode = ({ value }) => !/\\ud[89a-f]/.test(JSON.stringify(value));

/** Cases for generated code: only records for a corpus set, and every def and method for our own sets. */
export async function casesForCode(set) {
  const isWanted = ({ part }) => set.withDefs || !part;
  return (await casesOf(set, isWanted)).filter(isUnicode);
}

/** @param output A line for each case: the JSON as it was written back, or `invalid`. */
export function expectVerdictsAndRoundTrips(cases, output) {
  const lines = output.split("\n").slice(0, -1);
  expect(lines).toHaveLength(cases.length);
  const wrong = cases.flatMap((each, at) => {
    const isAccepted = !lines[at].startsWith("invalid");
    const isRight =
      isAccepted === each.isValid &&
      (!isAccepted || isDeepStrictEqual(JSON.parse(lines[at]), each.value));
    return isRight ? [] : `${describeCase(each)}, and gave ${lines[at].slice(0, 200)}`;
  });
  expect(wrong.slice(0, 10)).toEqual([]);
}

/** Awaits a process, asserts that it succeeded with empty stderr, and returns its stdout. */
export async function quietly(running) {
  const { status, stdout, stderr } = await running;
  expect(`${status}\n${stderr}${status ? stdout : ""}`.slice(0, 5000)).toBe("0\n");
  return stdout;
}
