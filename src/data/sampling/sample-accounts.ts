export interface SampleAccount {
  did: string;
  handle: string;
  name: string;
  pronouns: string;
}

/**
 * The accounts in samples. The sandbox has the same ones, so a data set loads into it unchanged.
 */
export const SAMPLE_ACCOUNTS: readonly [SampleAccount, ...SampleAccount[]] = [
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
