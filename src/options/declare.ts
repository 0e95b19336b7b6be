// An option is declared once. Its flag, help, default, check and place in a scenario file all come from that.
import { z } from 'zod';
import { parseAddress } from '../base/address.js';
import { InputError } from '../base/input-error.js';
import { fromIso } from '../physics/time.js';
import { readScenario } from './scenario-file.js';
import { BODIES } from '../physics/bodies/index.js';

export interface OptionSpec<T = unknown> {
  /** What stands for the value in the help. A switch has none. */
  readonly value?: string;
  readonly help: string;
  /** Takes the flag's text or a scenario file's value. */
  readonly schema: z.ZodType<T>;
  /** Written as a user would give it. */
  readonly default?: string | number | boolean | readonly string[];
  /** A default that follows from the options declared before this one, and wins over `default`. */
  readonly implied?: (earlier: Readonly<Record<string, unknown>>) => string | number | undefined;
  /** The flag may be given several times; the schema gets a list. */
  readonly repeats?: boolean;
  /** In a scenario file, the value is relative to that file. */
  readonly isPath?: boolean;
  /** Values that are no paths all the same. */
  readonly words?: readonly string[];
}

/** By name in camel case: `arcMinutes` is `--arc-minutes`. */
export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

export type OptionValues<S extends OptionSpecs> = {
  -readonly [K in keyof S]: S[K] extends { default: unknown }
    ? z.output<S[K]['schema']>
    : z.output<S[K]['schema']> | undefined;
};

/** As a program gives them: any may be left out, and times are ISO text. */
export type OptionInputs<S extends OptionSpecs> = {
  readonly [K in keyof S]?: S[K]['value'] extends 'time' | 'date'
    ? string
    : Readonly<z.output<S[K]['schema']>>;
};

export const flagOf = (name: string): string =>
  `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

const asNumber = (value: unknown): unknown =>
  typeof value === 'string' && value.trim() !== '' ? Number(value) : value;

export function numberIn(min: number, max: number): z.ZodType<number> {
  const error = `must be a number from ${min} to ${max}`;
  return z.preprocess(asNumber, z.number({ error }).min(min, { error }).max(max, { error }));
}

export function integerIn(min: number, max: number): z.ZodType<number> {
  const error = `must be a whole number from ${min} to ${max}`;
  return z.preprocess(asNumber, z.int({ error }).min(min, { error }).max(max, { error }));
}

export const positiveNumber: z.ZodType<number> = z.preprocess(
  asNumber,
  z.number({ error: 'must be a number above 0' }).positive({ error: 'must be a number above 0' }),
);

export function oneOf<const T extends readonly [string, ...string[]]>(names: T): z.ZodType<T[number]> {
  return z.enum(names, { error: `must be one of ${names.join(', ')}` });
}

/** A list, or text with commas. `none` is the empty list, and `words` stand for further lists; each must stand alone. */
export function listOf<const T extends readonly [string, ...string[]]>(
  names: T,
  words: Readonly<Record<string, readonly T[number][]>> = {},
): z.ZodType<T[number][]> {
  const lists = new Map([...Object.entries(words), ['none', []]]);
  const error = `must be ${[...lists.keys()].join(', ')}, or a list of ${names.join(', ')}`;
  function split(value: unknown): unknown {
    const parts = [value]
      .flat()
      .flatMap((one) => (typeof one === 'string' ? one.split(',').map((part) => part.trim()) : [one]));
    return (parts.length === 1 && lists.get(parts[0] as string)) || parts;
  }
  return z
    .preprocess(split, z.array(z.enum(names, { error }), { error }))
    .transform((given) => names.filter((name) => given.includes(name)));
}

export const text: z.ZodType<string> = z
  .string({ error: 'must be text' })
  .min(1, { error: 'must not be empty' });
export const texts: z.ZodType<string[]> = z.preprocess((value) => [value].flat(), z.array(text));
export const toggle: z.ZodType<boolean> = z.boolean({ error: 'must be true or false' });
export const isoTime: z.ZodType<number> = text
  .transform(fromIso)
  .pipe(z.number({ error: 'must be a date or date-time, such as 2012-03-01 or 2012-03-01T12:00:00' }));

/** Gives it in its standard form: the scheme in lower case, and user and password escaped. */
export function address(schemes: readonly string[], error: string): z.ZodType<string> {
  return z.string({ error }).transform((given, context) => {
    const url = parseAddress(given);
    if (url && schemes.includes(url.protocol.slice(0, -1))) return url.href;
    const hint = given.includes('@')
      ? '. In a password write /, ? and # as %2F, %3F and %23, and in a path @ as %40'
      : '';
    context.addIssue(error + hint);
    return z.NEVER;
  });
}

/** What lies deeper is left out, since a program's value may be nested without end. */
function shallow(value: unknown, depth: number = 2): unknown {
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null || value instanceof Date) return value;
  if (depth === 0) return '…';
  return Array.isArray(value)
    ? value.map((one) => shallow(one, depth - 1))
    : Object.fromEntries(Object.entries(value).map(([key, one]) => [key, shallow(one, depth - 1)]));
}

/** In a faulty address there is no telling where a password is, so only a bare host and port are repeated. */
function echoOf({ value }: OptionSpec, given: unknown): string {
  const isBare = typeof given === 'string' && /^(\w+:\/\/)?[\w.-]*(:\d{1,5})?\/?$/.test(given);
  return value === 'secret' || (value === 'url' && !isBare) ? '' : `, not ${JSON.stringify(shallow(given))}`;
}

/** The option's default in words, with that of each body that has its own. Empty if it has none. */
export function shownDefault(specs: OptionSpecs, name: string): string {
  const others = Object.values(BODIES).filter(({ defaults }) => 'body' in specs && name in defaults);
  const own = specs[name].value === undefined ? '' : String(specs[name].default ?? '');
  if (others.length === 0) return own;
  return [own || 'none', ...others.map((body) => `${body.name}: ${body.defaults[name]}`)].join('; ');
}

/** Checks the options. Flags win over the scenario file that `flags.config` names, that over the body's defaults, and those over the options' own. */
export function resolveOptions<S extends OptionSpecs>(
  specs: S,
  flags: Readonly<Record<string, unknown>>,
): OptionValues<S> {
  const file = typeof flags.config === 'string' ? flags.config : undefined;
  const scenario = file === undefined ? {} : readScenario(file, specs);
  const values: Record<string, unknown> = {};
  const body = Object.values(BODIES).find(({ name }) => name === (flags.body ?? scenario.body));
  for (const [name, spec] of Object.entries(specs)) {
    const given =
      flags[name] ?? scenario[name] ?? body?.defaults[name] ?? spec.implied?.(values) ?? spec.default;
    if (given === undefined) continue;
    const result = spec.schema.safeParse(given);
    if (!result.success) {
      const cause = `${flagOf(name)} ${result.error.issues[0].message}${echoOf(spec, given)}`;
      throw flags[name] === undefined && file !== undefined
        ? InputError.at(file, undefined, cause)
        : new InputError(cause);
    }
    values[name] = result.data;
  }
  return values as OptionValues<S>;
}
