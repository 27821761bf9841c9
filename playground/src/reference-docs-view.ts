import { renderLexiconPage } from "../../src/generators/docs/render-pages.js";
import style from "../../src/generators/docs/style.css?raw";
import type { GeneratedFiles, GeneratorInput } from "../../src/generators/generator.js";
import { generateOpenApi } from "../../src/generators/openapi/index.js";
import { createPageContext } from "../../src/generators/reference/build-reference.js";
import { PageBuilder } from "../../src/generators/reference/page-builder.js";
import { LexiconIndex } from "../../src/lexicon/lexicon-index.js";
import type { LexiconDocument } from "../../src/lexicon/types.js";
import { byId } from "./dom.js";

const toGeneratorInput = (documents: LexiconDocument[]): GeneratorInput => ({
  index: new LexiconIndex(documents),
  chosen: documents,
});

export function createOpenApiFiles(documents: LexiconDocument[]): GeneratedFiles {
  return generateOpenApi(toGeneratorInput(documents));
}

/** The Reference tab: the page that `generate docs` writes, in a frame that can run no script. */
export class ReferenceView {
  private readonly frame = byId<HTMLIFrameElement>("reference");
  private html = "";

  constructor(private readonly selectLexicon: (nsid: string) => void) {
    this.frame.addEventListener("load", () => {
      this.frame.contentDocument?.addEventListener("click", (event) => this.followLink(event));
      this.render();
    });
    this.frame.srcdoc = `<!doctype html><html lang="en"><style>${style} main { padding: 1rem } html { scroll-padding: 1rem }</style><main></main></html>`;
  }

  show(documents: LexiconDocument[], nsid: string | undefined): void {
    const document = documents.find(({ id }) => id === nsid);
    this.html = document
      ? renderLexiconPage(
          new PageBuilder(createPageContext(toGeneratorInput(documents)), document).build(),
        )
      : "";
    this.render();
  }

  /** Reuses the frame, so that it keeps its scroll position while the user types. */
  private render(): void {
    const main = this.frame.contentDocument?.querySelector("main");
    if (main) main.innerHTML = this.html;
  }

  private followLink(event: MouseEvent): void {
    const href = (event.target as Element).closest("a")?.getAttribute("href");
    if (!href) return;
    event.preventDefault();
    if (/^[a-z]+:/i.test(href)) return void open(href, "_blank", "noreferrer");
    const [page, anchor = "main"] = href.split("#");
    if (page) this.selectLexicon(page.replace(/\.html$/, ""));
    requestAnimationFrame(() =>
      this.frame.contentDocument?.getElementById(anchor)?.scrollIntoView(),
    );
  }
}
