/** A header row. A name that a spreadsheet would run as a formula is marked as text. */
export function csvHeader(names: readonly string[]): string {
  const cell = (name: string): string => {
    const text = /^\s*[=+\-@]|^[\t\r]/.test(name) ? `'${name}` : name;
    return /[",;\n\r\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  return `${names.map(cell).join(',')}\n`;
}
