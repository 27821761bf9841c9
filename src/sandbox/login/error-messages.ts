/** Shared by OAuth logins and by `login(handle, { scope })` in tests. */
export const formatUnknownPermissionSet = (nsid: string): string =>
  `The lexicons have no permission set ${nsid}. Fix the scope, or fetch it with tsp-lexicon pull.`;
