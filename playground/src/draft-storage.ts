const KEY = "typespec-lexicon.source";

// Storage can be switched off or full. The playground works without it.
export function loadDraft(): string | undefined {
  try {
    return localStorage.getItem(KEY) ?? undefined;
  } catch {
    return undefined;
  }
}

export function saveDraft(source: string): void {
  try {
    localStorage.setItem(KEY, source);
  } catch {
    // The text is still in the editor.
  }
}
