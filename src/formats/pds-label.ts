// A PDS3 label: statements `KEY = value` within nested objects, up to a line `END`.
import { InputError } from '../base/input-error.js';
import { DEGREE } from '../physics/constants.js';
import { parseNumber, quoted } from './fields.js';

const COMMENT_OR_TEXT = /"[^"]*"|\/\*.*?(?:\*\/|$)/gms;
const STATEMENT = /^[ \t]*(\^?[\w:]+)[ \t]*=\s*("[^"]*"|\([^)]*\)|\{[^}]*\}|.*)|^[ \t]*END[ \t]*$/gim;

export const isPdsLabel = (start: string): boolean =>
  /^\s*(?:PDS_VERSION_ID|\^IMAGE|LINE_SAMPLES)\s*=/im.test(start);

export class PdsLabel {
  /** By `KEY` and by `OBJECT.KEY`, with the innermost object. The first of a name counts. */
  private readonly values = new Map<string, string>();

  constructor(
    readonly path: string,
    text: string,
  ) {
    const objects: string[] = [];
    const bare = text.replace(COMMENT_OR_TEXT, (found) => (found.startsWith('"') ? found : ''));
    for (const [, name, given] of bare.matchAll(STATEMENT)) {
      if (name === undefined) break;
      const [key, value] = [name.toUpperCase(), given.trim().replace(/^(["'])(.*)\1$/s, '$2')];
      if (key === 'OBJECT') objects.push(value.toUpperCase());
      else if (key === 'END_OBJECT') objects.pop();
      else if (!/^(?:N\/A|UNK|NULL)$/i.test(value))
        for (const one of [key, `${objects.at(-1)}.${key}`])
          if (!this.values.has(one)) this.values.set(one, value);
    }
  }

  text(key: string): string | undefined {
    return this.values.get(key)?.replace(/\s+/g, ' ');
  }

  /** Without its unit. A key that is missing is refused unless there is a `fallback`. */
  number(key: string, fallback?: number): number {
    const given = this.text(key);
    const name = key.split('.').at(-1);
    if (given === undefined) return fallback ?? this.refuse(`the label gives no ${name}`);
    const value = parseNumber(given.replace(/\s*<.*>$/, ''));
    return Number.isNaN(value) ? this.refuse(`its ${name} is not a number: ${quoted(given)}`) : value;
  }

  /** The unit behind a number, as in `1737.4 <km>`. */
  unit(key: string): string | undefined {
    return /<(.*)>$/.exec(this.text(key) ?? '')?.[1].trim();
  }

  degrees(key: string): number | undefined {
    if (this.text(key) === undefined) return undefined;
    const unit = this.unit(key) ?? 'deg';
    if (!/^(?:deg|rad)/i.test(unit)) this.refuse(`its ${key} is in ${quoted(unit)}, which is no angle`);
    return /^rad/i.test(unit) ? Number((this.number(key) / DEGREE).toFixed(3)) : this.number(key);
  }

  refuse(cause: string): never {
    throw InputError.at(this.path, undefined, cause);
  }
}
