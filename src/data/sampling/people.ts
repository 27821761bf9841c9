export interface Person {
  did: string;
  handle: string;
  name: string;
  pronouns: string;
}

/** Who samples are by and about. The sandbox has the same accounts, so a data set loads into it as it is. */
export const PEOPLE: readonly [Person, ...Person[]] = [
  {
    did: "did:plc:alice2222222222222222222",
    handle: "alice.test",
    name: "Alice",
    pronouns: "she/her",
  },
  { did: "did:plc:bob222222222222222222222", handle: "bob.test", name: "Bob", pronouns: "he/him" },
  {
    did: "did:plc:carol2222222222222222222",
    handle: "carol.test",
    name: "Carol",
    pronouns: "they/them",
  },
];
