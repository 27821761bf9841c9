import type { Json } from "../common/json.js";
import { isMethodKind } from "./types.js";

export const REPO_ACTIONS: readonly Json[] = ["create", "update", "delete"];

/** The key under which a permission lists its NSIDs. */
export function getPermissionTargetsKey(resource: string): "collection" | "lxm" {
  return resource === "repo" ? "collection" : "lxm";
}

/** `repo` grants records, and `rpc` grants methods. */
export function canGrant(resource: string, kind: string | undefined): boolean {
  return resource === "repo" ? kind === "record" : isMethodKind(kind);
}
