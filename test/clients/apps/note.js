/** The arguments of a fetch that writes a note. */
export const noteBy = (repo, text) => [
  "/xrpc/com.atproto.repo.createRecord",
  {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ repo, collection: "com.example.note", record: { text } }),
  },
];
