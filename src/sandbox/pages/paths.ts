/** A DID and a record key need no escaping in a path. */
export const collectionPath = (collection: string): string => `/records/${collection}`;

export function recordPath(uri: string): string {
  const [, , did, collection = "", rkey] = uri.split("/");
  return `${collectionPath(collection)}/${did}/${rkey}`;
}

export const blobPath = (cid: string): string => `/blobs/${cid}`;
