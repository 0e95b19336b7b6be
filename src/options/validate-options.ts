import { ARC_OPTIONS } from './arc-options.js';
import { type OptionSpecs, type OptionValues, text, texts, toggle } from './declare.js';
import { FORCE_OPTIONS } from './force-options.js';
import { MODEL_OPTIONS } from './model-options.js';
import { INPUT_OPTIONS, MACHINE_OPTIONS, RUN_OPTIONS } from './run-options.js';

const FIT_OPTIONS = {
  ...FORCE_OPTIONS,
  timeBias: MODEL_OPTIONS.timeBias,
  empirical: MODEL_OPTIONS.empirical,
  sigmaEmpirical: MODEL_OPTIONS.sigmaEmpirical,
  sigmaPosition: MODEL_OPTIONS.sigmaPosition,
  sigmaRanging: MODEL_OPTIONS.sigmaRanging,
  ...ARC_OPTIONS,
  threads: MACHINE_OPTIONS.threads,
  algebra: MACHINE_OPTIONS.algebra,
} as const;

export const VALIDATE_OPTIONS = {
  model: {
    value: 'file',
    help: 'a gravity model to judge; may repeat',
    schema: texts,
    default: [],
    repeats: true,
    isPath: true,
  },
  modelDegree: {
    ...MODEL_OPTIONS.priorDegree,
    help: "highest degree taken from each model. By default the file's",
  },
  out: { value: 'file', help: 'write the table by arc as CSV, instead of printing it', schema: text },
  json: { help: 'print JSON instead of tables', schema: toggle, default: false },
  config: RUN_OPTIONS.config,
  observable: RUN_OPTIONS.observable,
  ...INPUT_OPTIONS,
  ...FIT_OPTIONS,
} as const satisfies OptionSpecs;
export type ValidateOptions = OptionValues<typeof VALIDATE_OPTIONS>;

const { modelDegree, config, observable, body, eop } = VALIDATE_OPTIONS;
/** Of a validation, whatever its source and wherever its models come from. */
export const VALIDATE_SETTINGS = { modelDegree, config, observable, body, eop, ...FIT_OPTIONS } as const;
export type ValidateSettings = OptionValues<typeof VALIDATE_SETTINGS>;

export const COMPARE_OPTIONS = {
  json: { ...VALIDATE_OPTIONS.json, help: 'print JSON instead of a table' },
} as const;
