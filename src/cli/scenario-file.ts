import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../base/input-error.js';

type KnownOptions = Readonly<Record<string, { readonly help: string; readonly isPath?: boolean }>>;

export function readJsonObject(file: string): Record<string, unknown> {
  let source: string;
  try {
    source = readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
  } catch (error) {
    throw InputError.unreadable(file, error);
  }
  let content: unknown;
  try {
    content = JSON.parse(source);
  } catch (error) {
    const { message } = error as Error;
    const position = /position (\d+)/.exec(message)?.[1];
    const line = position === undefined ? undefined : source.slice(0, Number(position)).split('\n').length;
    throw InputError.at(file, line, `not JSON: ${message}`);
  }
  if (typeof content !== 'object' || content === null || Array.isArray(content)) {
    throw InputError.at(file, undefined, 'must hold a JSON object');
  }
  return content as Record<string, unknown>;
}

/** Options as a file spells them (`arc-minutes` or `arcMinutes`), by their camel-case names, with paths resolved. */
export function scenarioOptions(
  file: string,
  content: Record<string, unknown>,
  known: KnownOptions,
): Record<string, unknown> {
  const locate = (value: unknown): unknown =>
    Array.isArray(value)
      ? value.map(locate)
      : typeof value === 'string'
        ? resolve(dirname(file), value)
        : value;
  const options: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(content)) {
    if (key === 'description') continue;
    const name = key.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
    if (!Object.hasOwn(known, name))
      throw InputError.at(file, undefined, `"${key}" is not an option of this command`);
    options[name] = known[name].isPath ? locate(value) : value;
  }
  return options;
}

export function readScenario(file: string, known: KnownOptions): Record<string, unknown> {
  return scenarioOptions(file, readJsonObject(file), known);
}
