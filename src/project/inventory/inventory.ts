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

/** The one answer to whose a lexicon is, and what each file of the folder is for. */
export class Inventory {
  private readonly handwritten: PatternsWithExceptions;
  private knownPins?: Pins;

  /** @param defined The NSIDs that the sources define. */
  constructor(
    readonly project: Project,
    readonly defined: ReadonlySet<string>,
    readonly folder = new LexiconFolder(project.folder),
  ) {
    this.handwritten = new PatternsWithExceptions(project.options.handwritten ?? []);
  }

  get pins(): Pins {
    return (this.knownPins ??= readPins(this.project));
  }

  /** Whether a lexicon is the user's. No argument makes one so that has no source. */
  owns(nsid: string): boolean {
    const { claimed, given } = this.project;
    if (claimed?.owns(nsid) || this.isHandwritten(nsid)) return true;
    if (!this.defined.has(nsid)) return false;
    // `com.example.*` also takes in `namespace com.example`, which typelex's documentation uses.
    return !claimed || claimed.isPrefix(nsid) || !!given?.owns(nsid) || !!given?.isPrefix(nsid);
  }

  isHandwritten(nsid: string): boolean {
    return this.handwritten.owns(nsid);
  }

  /** Whether the command works on a lexicon: as its arguments say, or else if it may be the user's. */
  isChosen(nsid: string): boolean {
    const { claimed, given } = this.project;
    if (!given) return !claimed || this.owns(nsid);
    const isTakenIn = given.isPrefix(nsid) && this.defined.has(nsid) && !claimed?.owns(nsid);
    return given.owns(nsid) || isTakenIn;
  }

  /** A lexicon that is kept by hand under someone else's domain is not the user's to publish. */
  isPublishable(nsid: string): boolean {
    const { claimed, given } = this.project;
    return this.isChosen(nsid) && !!(given || claimed?.owns(nsid) || claimed?.isPrefix(nsid));
  }

  /** The lexicon that a file holds, or was meant to. Undefined if neither its text nor its path says. */
  nsidOf(file: JsonFile): string | undefined {
    const id = claimedIdOf(file);
    if (id !== undefined && (isNsid(id) || isShortNsid(id))) return id;
    const spelled = this.folder.spelledBy(file);
    if (file.parsed.kind === "other") {
      // It stands where a lexicon should be, and that is nowhere else.
      const isExpected =
        (file.parsed.isHollow && isNsid(spelled)) || this.handwritten.written.includes(spelled);
      return isExpected && !this.folder.homeOf(spelled) ? spelled : undefined;
    }
    if (id !== undefined && this.owns(id)) return id;
    return isNsid(spelled) ? spelled : undefined;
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
    return this.pins.nsids.has(id) ? "pinned" : isOwned ? "left-over" : "vendored";
  }

  /** A file that does not say which lexicon it is may be any, and so counts. */
  matches(file: JsonFile, isWanted: (nsid: string) => boolean): boolean {
    const nsid = this.nsidOf(file);
    return nsid === undefined ? file.parsed.kind !== "other" : isWanted(nsid);
  }

  isUsersFile(file: JsonFile): boolean {
    return this.matches(file, (nsid) => this.owns(nsid));
  }

  isChosenFile(file: JsonFile): boolean {
    return this.matches(file, (nsid) => this.isChosen(nsid));
  }

  /** Whether the sources build a file again, even if it cannot be read now. */
  isRebuilt(file: JsonFile): boolean {
    const nsid = this.nsidOf(file);
    if (nsid === undefined || !this.defined.has(nsid) || !this.owns(nsid)) return false;
    const home = this.folder.homeOf(nsid) ?? this.folder.occupantFor(nsid);
    return home === file && !this.isHandwritten(nsid);
  }
}
