import { InputError } from '../base/input-error.js';
import { formatGfc } from '../formats/gfc.js';
import { statementsOf } from '../formats/model-frame.js';
import { CLONE_OPTIONS } from '../options/clone-options.js';
import type { OptionValues } from '../options/declare.js';
import { cloneOf } from '../simulator/clone.js';
import { writeWhole } from '../store/result-files.js';
import type { FrontEnd } from './shared/front-end.js';
import { guardFile } from './shared/guard-outputs.js';
import { readAnyModel } from './shared/model/load-model.js';

export async function clone(
  path: string,
  { out, degree, share, seed }: OptionValues<typeof CLONE_OPTIONS>,
  { say, warn }: FrontEnd,
): Promise<void> {
  await guardFile(out, { files: [path] });
  const { field: model } = await readAnyModel(path, warn, degree);
  if (degree !== undefined && degree > model.degree)
    warn(`${path}: ends at degree ${model.degree}, below --degree ${degree}`);
  const { field, offBy } = cloneOf(model, share, seed);
  const content = formatGfc(field, {
    ...statementsOf(model),
    comment: `A clone: each coefficient is off by ${offBy}`,
    seed: String(seed),
  });
  await writeWhole(out, [content]).catch((error: unknown) =>
    Promise.reject(InputError.unreadable(out, error)),
  );
  say(`Wrote ${out}: ${model.name} to degree ${field.degree}, each coefficient off by ${offBy}`);
}
