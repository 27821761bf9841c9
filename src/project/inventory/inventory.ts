import { LexiconFolder } from "../../disk/lexicon-folder.js";
import type { JsonFile } from "../../disk/read.js";
import { PatternsWithExceptions } from "../../lexicon/patterns.js";
import { claimedIdOf, idOf } from "../../lexicon/reading/collect.js";
import { isNsid, isShortNsid } from "../../lexicon/refs.js";
import type { Project } from "../project.js";
import { readPins, type Pins } from "./pins.js";

export type Role =
  | "built"
  | "handwritten"
  | "left-over"
  | "vendored"
  | "pinned"
  | "unreadable"
  | "not-a-lexicon";

/** The single place that decides who owns a lexicon, and what role each file in the JSON folder has. */
export class Inventory {
  private readonly handwritten: PatternsWithExceptions;
  private cachedPins?: Pins;

  /** @param defined The NSIDs that the sources define. */
  constructor(
    readonly project: Project,
    readonly defined: ReadonlySet<string>,
    readonly folder = new LexiconFolder(project.folder),
  ) {
    this.handwritten = new PatternsWithExceptions(project.options.handwritten ?? []);
  }

  get pins(): Pins {
    return (this.cachedPins ??= readPins(this.project));
  }

  /** Whether the user owns a lexicon. A command-line pattern counts only for a lexicon that has a source. */
  owns(nsid: string): boolean {
    const { claimed: ownedPatterns, given: cliPatterns } = this.project;
    if (ownedPatterns?.owns(nsid) || this.isHandwritten(nsid)) return true;
    if (!this.defined.has(nsid)) return false;
    // `com.example.*` also covers `namespace com.example`, which typelex's documentation uses.
    return (
      !ownedPatterns ||
      ownedPatterns.isPrefix(nsid) ||
      !!cliPatterns?.owns(nsid) ||
      !!cliPatterns?.isPrefix(nsid)
    );
  }

  isHandwritten(nsid: string): boolean {
    return this.handwritten.owns(nsid);
  }

  /** Whether the command works on a lexicon. Without command-line patterns, that is any that the user may own. */
  isChosen(nsid: string): boolean {
    const { claimed: ownedPatterns, given: cliPatterns } = this.project;
    if (!cliPatterns) return !ownedPatterns || this.owns(nsid);
    const isIncludedAsPrefix =
      cliPatterns.isPrefix(nsid) && this.defined.has(nsid) && !ownedPatterns?.owns(nsid);
    return cliPatterns.owns(nsid) || isIncludedAsPrefix;
  }

  /** A handwritten lexicon under someone else's domain is not the user's to publish. */
  isPublishable(nsid: string): boolean {
    const { claimed: ownedPatterns, given: cliPatterns } = this.project;
    return (
      this.isChosen(nsid) &&
      !!(cliPatterns || ownedPatterns?.owns(nsid) || ownedPatterns?.isPrefix(nsid))
    );
  }

  /** The NSID that a file holds or was meant to hold. Undefined if neither its text nor its path shows one. */
  nsidOf(file: JsonFile): string | undefined {
    const id = claimedIdOf(file);
    if (id !== undefined && (isNsid(id) || isShortNsid(id))) return id;
    const pathNsid = this.folder.spelledBy(file);
    if (file.parsed.kind === "other") {
      // A file that is not a lexicon counts only if a lexicon is expected at its path and no other file has it.
      const isExpected =
        (file.parsed.isHollow && isNsid(pathNsid)) || this.handwritten.written.includes(pathNsid);
      return isExpected && !this.folder.homeOf(pathNsid) ? pathNsid : undefined;
    }
    if (id !== undefined && this.owns(id)) return id;
    return isNsid(pathNsid) ? pathNsid : undefined;
  }

  roleOf(file: JsonFile): Role {
    const nsid = this.nsidOf(file);
    if (file.parsed.kind === "other" && nsid === undefined) return "not-a-lexicon";
    const id = idOf(file);
    if (id === undefined) return "unreadable";
    if (this.isHandwritten(id)) return "handwritten";
    const isOwned = this.owns(id);
    if (isOwned && this.defined.has(id))
      return this.folder.homeOf(id) === file ? "built" : "left-over";
    if (this.pins.nsids.has(id)) return "pinned";
    return isOwned ? "left-over" : "vendored";
  }

  /** Tests a file's NSID. A broken file with no known NSID could be any lexicon, so it always matches. */
  matches(file: JsonFile, predicate: (nsid: string) => boolean): boolean {
    const nsid = this.nsidOf(file);
    return nsid === undefined ? file.parsed.kind !== "other" : predicate(nsid);
  }

  isUsersFile(file: JsonFile): boolean {
    return this.matches(file, (nsid) => this.owns(nsid));
  }

  isChosenFile(file: JsonFile): boolean {
    return this.matches(file, (nsid) => this.isChosen(nsid));
  }

  /** Whether a build writes this file, even if it cannot be read now. */
  isRebuilt(file: JsonFile): boolean {
    const nsid = this.nsidOf(file);
    if (nsid === undefined || !this.defined.has(nsid) || !this.owns(nsid)) return false;
    const outputFile = this.folder.homeOf(nsid) ?? this.folder.occupantFor(nsid);
    return outputFile === file && !this.isHandwritten(nsid);
  }
}
