/** A DID and a record key need no escaping in a path. */
export const pathOfType = (collection: string): string => `/records/${collection}`;

export function pathOfRecord(uri: string): string {
  const [, , did, collection = "", rkey] = uri.split("/");
  return `${pathOfType(collection)}/${did}/${rkey}`;
}

export const pathOfBlob = (cid: string): string => `/blobs/${cid}`;
