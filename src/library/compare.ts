import { repeatDoubts } from '../formats/model-frame.js';
import { warnAbout } from '../formats/warn.js';
import { compareModels, type Comparison } from '../jobs/compare.js';
import { emitWarning, settingsFrom, type Warnings } from '../options/program-options.js';
import type { GravityField } from '../physics/field.js';
import { requireField } from './models.js';

export type CompareOptions = Warnings;

/** What `ebbflow compare --json` prints. `a` gives the signal, the GM and the radius, and `b` is subtracted. */
export function compare(
  a: GravityField,
  b: GravityField,
  { onWarning = emitWarning, ...others }: CompareOptions = {},
): Comparison {
  settingsFrom({}, others);
  const [first, second] = Object.entries({ a, b }).map(([role, field]) => {
    requireField(field, role);
    return { label: field.name, field, degree: field.degree };
  });
  for (const { field, label } of [first, second]) repeatDoubts(field, warnAbout(label, onWarning));
  return compareModels(first, second, onWarning);
}
