import { basename, dirname } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../base/input-error.js';
import { formatGfc } from '../formats/gfc.js';
import { readGravityModel } from '../formats/gravity-model.js';
import { type GravityField, MAX_FIELD_DEGREE, withDegree } from '../moon/field.js';
import { selenoidRms } from '../moon/spectrum.js';
import { cloneField, shareOfSignal } from '../simulator/clone.js';
import { writeWhole } from '../store/result-files.js';
import {
  addOptions,
  integerIn,
  numberIn,
  type OptionSpecs,
  type OptionValues,
  resolveOptions,
  text,
} from './options.js';
import { say, warn } from './terminal.js';

/** For a model without formal errors. */
const DEFAULT_SHARE = 0.01;

export const CLONE_OPTIONS = {
  out: { value: 'file', help: 'the clone, in ICGEM format', schema: text, default: 'clone.gfc' },
  degree: {
    value: 'n',
    help: "highest degree. By default the model's",
    schema: integerIn(2, MAX_FIELD_DEGREE),
  },
  share: {
    value: 'x',
    help: `take as each error this share of its degree's RMS. By default the formal errors, or ${DEFAULT_SHARE} without any`,
    schema: numberIn(0, 10),
  },
  seed: { value: 'n', help: 'seed of the signs', schema: integerIn(0, 2 ** 32), default: 1 },
} as const satisfies OptionSpecs;

/** The clone, and in words what it is off by. */
export function cloneOf(
  model: GravityField,
  share: number | undefined,
  seed: number,
): { field: GravityField; offBy: string } {
  if (share === undefined && model.errors && selenoidRms(model.errors, model.radius) > 0)
    return { field: cloneField(model, model.errors, seed), offBy: 'its formal error' };
  const used = share ?? DEFAULT_SHARE;
  return { field: cloneField(model, shareOfSignal(model, used), seed), offBy: `${used} of its degree's RMS` };
}

async function clone(
  path: string,
  { out, degree, share, seed }: OptionValues<typeof CLONE_OPTIONS>,
): Promise<void> {
  const model = await readGravityModel(path, warn);
  if (degree !== undefined && degree > model.degree)
    warn(`${path}: ends at degree ${model.degree}, below --degree ${degree}`);
  const { field, offBy } = cloneOf(
    withDegree(model, Math.min(model.degree, degree ?? Infinity)),
    share,
    seed,
  );
  const content = formatGfc(field, {
    comment: `A clone: each coefficient is off by ${offBy}`,
    seed: String(seed),
  });
  await writeWhole(dirname(out), basename(out), [content]).catch((error: unknown) => {
    throw InputError.unreadable(out, error);
  });
  say(`Wrote ${out}: ${model.name} to degree ${field.degree}, each coefficient off by ${offBy}`);
}

export function addCloneCommand(program: Command): void {
  const command = program
    .command('clone')
    .description('make a wrong prior: each coefficient of a model off by its error, with a random sign')
    .argument('<model>', 'a .gfc, SHADR or .cof file');
  addOptions(command, CLONE_OPTIONS).action((path: string, flags: Record<string, unknown>) =>
    clone(path, resolveOptions(CLONE_OPTIONS, flags)),
  );
}
