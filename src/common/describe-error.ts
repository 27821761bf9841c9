const FILE_SYSTEM_ERRORS: Record<string, string> = {
  EACCES: "permission denied",
  EDQUOT: "the disk quota is used up",
  EEXIST: "a file is in the way of a folder",
  EFBIG: "the file is larger than allowed",
  EISDIR: "it is a folder",
  ELOOP: "its links form a loop",
  ENAMETOOLONG: "the name is too long",
  ENOENT: "it does not exist",
  ENOSPC: "the disk is full",
  ENOTDIR: "a file is in the way of a folder",
  EPERM: "permission denied",
  EROFS: "the disk is read-only",
};

/** An error's message, in plain words if it comes from the file system. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return FILE_SYSTEM_ERRORS[(error as { code?: string }).code ?? ""] ?? error.message;
}
