import type { JsonFile } from "../../disk/json-files.js";
import { LexiconFolder } from "../../disk/lexicon-folder.js";
import { NsidPatternsWithExceptions } from "../../lexicon/nsid-patterns.js";
import { getClaimedId, getLexiconId } from "../../lexicon/parsing/collect-documents.js";
import { isNsid, isShortNsid } from "../../lexicon/refs.js";
import type { Project } from "../project.js";
import { readPins, type Pins } from "./lex-install-pins.js";

export type FileRole =
  | "built"
  | "handwritten"
  | "left-over"
  | "vendored"
  | "pinned"
  | "unreadable"
  | "not-a-lexicon";

/** The single place that decides who owns a lexicon, and what role each file in the JSON folder has. */
export class Inventory {
  private readonly handwritten: NsidPatternsWithExceptions;
  private cachedPins?: Pins;

  /** @param sourceNsids The NSIDs that the sources define. */
  constructor(
    readonly project: Project,
    readonly sourceNsids: ReadonlySet<string>,
    readonly folder = new LexiconFolder(project.folder),
  ) {
    this.handwritten = new NsidPatternsWithExceptions(project.options.handwritten ?? []);
  }

  get pins(): Pins {
    return (this.cachedPins ??= readPins(this.project));
  }

  /** Whether the user owns a lexicon. A command-line pattern counts only for a lexicon that has a source. */
  owns(nsid: string): boolean {
    const { ownedPatterns, cliPatterns } = this.project;
    if (ownedPatterns?.matches(nsid) || this.isHandwritten(nsid)) return true;
    if (!this.sourceNsids.has(nsid)) return false;
    // `com.example.*` also covers `namespace com.example`, which typelex's documentation uses.
    return (
      !ownedPatterns ||
      ownedPatterns.isPrefix(nsid) ||
      !!cliPatterns?.matches(nsid) ||
      !!cliPatterns?.isPrefix(nsid)
    );
  }

  isHandwritten(nsid: string): boolean {
    return this.handwritten.matches(nsid);
  }

  /** Whether the command works on a lexicon. Without command-line patterns, that is any that the user may own. */
  isChosen(nsid: string): boolean {
    const { ownedPatterns, cliPatterns } = this.project;
    if (!cliPatterns) return !ownedPatterns || this.owns(nsid);
    const isIncludedAsPrefix =
      cliPatterns.isPrefix(nsid) && this.sourceNsids.has(nsid) && !ownedPatterns?.matches(nsid);
    return cliPatterns.matches(nsid) || isIncludedAsPrefix;
  }

  /** A handwritten lexicon under someone else's domain is not the user's to publish. */
  isPublishable(nsid: string): boolean {
    const { ownedPatterns, cliPatterns } = this.project;
    return (
      this.isChosen(nsid) &&
      !!(cliPatterns || ownedPatterns?.matches(nsid) || ownedPatterns?.isPrefix(nsid))
    );
  }

  /** The NSID that a file holds or was meant to hold. Undefined if neither its text nor its path shows one. */
  getNsid(file: JsonFile): string | undefined {
    const id = getClaimedId(file);
    if (id !== undefined && (isNsid(id) || isShortNsid(id))) return id;
    const pathNsid = this.folder.getNsidFromPath(file);
    if (file.parsed.kind === "other") {
      // A file that is not a lexicon counts only if a lexicon is expected at its path and no other file has it.
      const isExpected =
        (file.parsed.isEmptyOrPartial && isNsid(pathNsid)) ||
        this.handwritten.entries.includes(pathNsid);
      return isExpected && !this.folder.findByNsid(pathNsid) ? pathNsid : undefined;
    }
    if (id !== undefined && this.owns(id)) return id;
    return isNsid(pathNsid) ? pathNsid : undefined;
  }

  getRole(file: JsonFile): FileRole {
    const nsid = this.getNsid(file);
    if (file.parsed.kind === "other" && nsid === undefined) return "not-a-lexicon";
    const id = getLexiconId(file);
    if (id === undefined) return "unreadable";
    if (this.isHandwritten(id)) return "handwritten";
    const isOwned = this.owns(id);
    if (isOwned && this.sourceNsids.has(id))
      return this.folder.findByNsid(id) === file ? "built" : "left-over";
    if (this.pins.nsids.has(id)) return "pinned";
    return isOwned ? "left-over" : "vendored";
  }

  /** Tests a file's NSID. A broken file with no known NSID could be any lexicon, so it always matches. */
  fileMatches(file: JsonFile, predicate: (nsid: string) => boolean): boolean {
    const nsid = this.getNsid(file);
    return nsid === undefined ? file.parsed.kind !== "other" : predicate(nsid);
  }

  isOwnedFile(file: JsonFile): boolean {
    return this.fileMatches(file, (nsid) => this.owns(nsid));
  }

  isChosenFile(file: JsonFile): boolean {
    return this.fileMatches(file, (nsid) => this.isChosen(nsid));
  }

  /** Whether a build writes this file, even if it cannot be read now. */
  isRebuilt(file: JsonFile): boolean {
    const nsid = this.getNsid(file);
    if (nsid === undefined || !this.sourceNsids.has(nsid) || !this.owns(nsid)) return false;
    const outputFile = this.folder.findByNsid(nsid) ?? this.folder.findAtDefaultPath(nsid);
    return outputFile === file && !this.isHandwritten(nsid);
  }
}
