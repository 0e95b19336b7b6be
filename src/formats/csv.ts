/** What a spreadsheet would evaluate. */
const FORMULA = /^(?:\s*[=+\-@]|[\t\r])/;
/** Semicolons and tabs too, since some spreadsheets split at them. */
const NEEDS_QUOTES = /[",;\t\r\n]/;

function csvField(value: string | number): string {
  if (typeof value === 'number') return String(value);
  const text = FORMULA.test(value) ? `'${value}` : value;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One row with its line end. Text that looks like a formula gets a leading apostrophe. */
export function csvRow(values: readonly (string | number)[]): string {
  return `${values.map(csvField).join(',')}\n`;
}
