import { type OptionSpecs, text } from './declare.js';
import { TIME_OPTIONS } from './time-options.js';

export const RESIDUALS_OPTIONS = {
  out: { value: 'file', help: 'write the table into this file, instead of printing it', schema: text },
  ...TIME_OPTIONS,
  timeScale: { ...TIME_OPTIONS.timeScale, help: "of --from and --to. By default the run's" },
} as const satisfies OptionSpecs;
