import {
  HighlightStyle,
  StreamLanguage,
  syntaxHighlighting,
  type StringStream,
} from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const KEYWORD =
  /^(alias|const|enum|extends|import|interface|is|model|namespace|op|scalar|union|using|valueof)$/;

interface TokenizerState {
  /** The delimiter that ends the current comment or string. */
  closingDelimiter?: string;
  /** Whether a name here would be a type: after a colon, a bar or a bracket. */
  isType: boolean;
}

function readToken(stream: StringStream, state: TokenizerState): string | null {
  if (!state.closingDelimiter && stream.match("/*")) state.closingDelimiter = "*/";
  else if (!state.closingDelimiter && stream.match('"""')) state.closingDelimiter = '"""';
  if (state.closingDelimiter) {
    const style = state.closingDelimiter === "*/" ? "comment" : "string";
    if (stream.skipTo(state.closingDelimiter) && stream.match(state.closingDelimiter))
      state.closingDelimiter = undefined;
    else stream.skipToEnd();
    return style;
  }
  if (stream.eatSpace()) return null;
  if (stream.match(/^\/\/.*/)) return "comment";
  if (stream.match(/^"([^"\\]|\\.)*"?/)) return "string";
  if (stream.match(/^(@@?|#)[A-Za-z][\w.]*/)) return "meta";
  if (stream.match(/^(-?\d[\d.]*|(true|false|null)\b)/)) return "number";
  if (stream.match(/^(`[^`]*`?|[\w$]+)/)) {
    if (stream.match(/^\??:/, false)) return null;
    if (KEYWORD.test(stream.current())) return "keyword";
    return state.isType || /^[A-Z]/.test(stream.current()) ? "typeName" : null;
  }
  const punctuation = stream.next() ?? "";
  if (!".[]()".includes(punctuation)) state.isType = ":|<".includes(punctuation);
  return null;
}

export const typespecLanguage = StreamLanguage.define<TokenizerState>({
  token: readToken,
  startState: () => ({ isType: false }),
  languageData: { commentTokens: { line: "//" } },
});

const colours = HighlightStyle.define([
  { tag: tags.keyword, color: "var(--keyword)" },
  { tag: tags.comment, color: "var(--muted)", fontStyle: "italic" },
  { tag: tags.string, color: "var(--string)" },
  { tag: [tags.number, tags.bool, tags.null], color: "var(--number)" },
  { tag: [tags.meta, tags.propertyName], color: "var(--accent)" },
  { tag: tags.typeName, color: "var(--type)" },
]);

// The page's variables follow the colour scheme, so one theme serves light and dark.
const theme = EditorView.theme({
  "&": { height: "100%", fontSize: "13px" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.6" },
  ".cm-content": { caretColor: "var(--text)", padding: "8px 0" },
  ".cm-gutters": {
    background: "var(--panel)",
    border: "none",
    color: "var(--muted)",
    paddingInline: "6px",
  },
  ".cm-tooltip": {
    background: "var(--panel)",
    border: "1px solid var(--line)",
    borderRadius: "6px",
  },
  ".cm-tooltip-autocomplete > ul > li[aria-selected]": {
    background: "var(--accent)",
    color: "var(--on-accent)",
  },
  ".cm-diagnostic, .docs": { maxWidth: "min(520px, 88vw)", padding: "6px 10px" },
  ".docs": { maxHeight: "280px", overflow: "auto" },
  ".docs p, .docs pre": { margin: "4px 0", whiteSpace: "pre-wrap" },
  ".docs pre": { color: "var(--type)", font: "12px/1.5 var(--mono)" },
});

export const appearance: Extension = [theme, syntaxHighlighting(colours)];
