import { isDeepStrictEqual } from "node:util";
import { expect } from "vitest";
import { casesOf, describeCase } from "./mutations.js";

/** Half a surrogate pair is not text in Rust, Elixir or PostgreSQL. */
export const isUnicode = ({ value }) => !/\\ud[89a-f]/.test(JSON.stringify(value));

/** The records of a public set, and everything of our own sets. */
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

/** Runs a tool that must succeed and warn of nothing. */
export async function quietly(running) {
  const { status, stdout, stderr } = await running;
  expect(`${status}\n${stderr}${status ? stdout : ""}`.slice(0, 5000)).toBe("0\n");
  return stdout;
}
