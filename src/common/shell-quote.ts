/** Quotes an argument of a command that we print, so that it can be pasted into sh, zsh, PowerShell or cmd.exe. */
export function quoteForShell(text: string, isWindows = false): string {
  if (/^[\w./][\w./:@+=-]*$/.test(text)) return text;
  // Only these characters are special inside double quotes.
  if (!/[$`"!\\]/.test(text)) return `"${text}"`;
  // cmd.exe passes single quotes on, and our own commands remove them.
  return `'${text.replaceAll("'", isWindows ? "''" : "'\\''")}'`;
}
