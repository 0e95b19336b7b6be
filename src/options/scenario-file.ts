import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError } from '../base/input-error.js';

type KnownOptions = Readonly<
  Record<string, { readonly help: string; readonly isPath?: boolean; readonly words?: readonly string[] }>
>;

const BUILT_IN = fileURLToPath(new URL('../../replay', import.meta.url));
const EXTENSION = '.json';

export const builtInScenarios = (): string[] =>
  readdirSync(BUILT_IN).map((name) => basename(name, EXTENSION));
export const builtInScenario = (name: string): string => join(BUILT_IN, name + EXTENSION);

/** A folder of a scenario's name is likely an earlier --out. */
export const isFile = (path: string): boolean =>
  statSync(path, { throwIfNoEntry: false })?.isDirectory() === false;

/** V8 quotes so many characters before a fault. */
const QUOTED_BEFORE = 10;

/** The parser's quotation may hold a password, so it serves only to find the line. */
function notJson(file: string, source: string, { message }: Error): InputError {
  const [, token = '', dots, quoted] =
    /^(?:Unexpected token '(.+?)', )?(\.{3})?"(.*)"\.* is not valid/s.exec(message) ?? [];
  const position =
    quoted === undefined
      ? Number(/position (\d+)/.exec(message)?.[1])
      : source.indexOf(quoted) + (dots ? QUOTED_BEFORE : quoted.indexOf(token));
  const line = position >= 0 ? source.slice(0, position).split('\n').length : undefined;
  const cause =
    quoted === undefined
      ? message
      : 'an unexpected character, such as a comma too many or text without double quotes';
  return InputError.at(file, line, `not JSON: ${cause}`);
}

/** A study's lists within its runs lie four deep. */
const DEEPEST = 16;

/** Level by level, since recursion is what a deeper file would overflow. */
function isTooDeep(content: unknown): boolean {
  let level = [content];
  for (let depth = 0; depth <= DEEPEST && level.length > 0; depth++)
    level = level.flatMap((value) =>
      typeof value === 'object' && value !== null ? Object.values(value) : [],
    );
  return level.length > 0;
}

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
    throw notJson(file, source, error as Error);
  }
  if (typeof content !== 'object' || content === null || Array.isArray(content)) {
    throw InputError.at(file, undefined, 'must hold a JSON object');
  }
  if (isTooDeep(content))
    throw InputError.at(file, undefined, `its lists and objects are nested more than ${DEEPEST} deep`);
  return content as Record<string, unknown>;
}

/** Options as a file spells them (`arc-minutes` or `arcMinutes`), by their camel-case names, with paths resolved. */
export function scenarioOptions(
  file: string,
  content: Record<string, unknown>,
  known: KnownOptions,
): Record<string, unknown> {
  const locate = (value: unknown, words: readonly string[] = []): unknown =>
    Array.isArray(value)
      ? value.map((one) => locate(one, words))
      : typeof value === 'string' && !words.includes(value)
        ? resolve(dirname(file), value)
        : value;
  const options: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(content)) {
    if (key === 'description') continue;
    const name = key.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
    if (!Object.hasOwn(known, name))
      throw InputError.at(file, undefined, `"${key}" is not an option of this command`);
    options[name] = known[name].isPath ? locate(value, known[name].words) : value;
  }
  return options;
}

/** A built-in one's paths are taken as if it lay in replay/ here, so that an installed package keeps no data. */
export function readScenario(fileOrName: string, known: KnownOptions): Record<string, unknown> {
  const names = builtInScenarios();
  if (names.includes(fileOrName) && !isFile(fileOrName))
    return scenarioOptions(
      join('replay', fileOrName + EXTENSION),
      readJsonObject(builtInScenario(fileOrName)),
      known,
    );
  if (!existsSync(fileOrName))
    throw InputError.at(fileOrName, undefined, `no such file, nor one of the scenarios ${names.join(', ')}`);
  return scenarioOptions(fileOrName, readJsonObject(fileOrName), known);
}
