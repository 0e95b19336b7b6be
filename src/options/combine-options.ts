import { oneOf, type OptionSpecs, type OptionValues, text } from './declare.js';
import { MODEL_OPTIONS } from './model-options.js';
import { STRICT_OPTIONS } from './monitor-options.js';
import { MACHINE_OPTIONS, NAME_OPTIONS } from './run-options.js';

export const COMBINE_OPTIONS = {
  out: { value: 'dir', help: 'folder for the solution. By default a new one under runs/', schema: text },
  weights: {
    ...MODEL_OPTIONS.weights,
    help: 'vce estimates a variance component for each run; fixed adds them as they are',
    schema: oneOf(['vce', 'fixed']),
  },
  kaula: MODEL_OPTIONS.kaula,
  kaulaFrom: MODEL_OPTIONS.kaulaFrom,
  ...NAME_OPTIONS,
  ...STRICT_OPTIONS,
  ...MACHINE_OPTIONS,
} as const satisfies OptionSpecs;
export type CombineOptions = OptionValues<typeof COMBINE_OPTIONS>;
