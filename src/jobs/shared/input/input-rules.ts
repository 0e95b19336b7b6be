// How a command reads its files, and what it asks of them.
import { InputError, isInputError } from '../../../base/input-error.js';
import { type RangingKind, RANGING_KINDS } from '../../../base/records.js';
import { doubt, onceEach, type Warn, warnAbout } from '../../../formats/bytes.js';
import { parseColumnRule } from '../../../formats/csv-columns.js';
import type { CsvOptions, DataFile, SampledFile } from '../../../formats/data-file.js';
import { bodyOf } from '../../../physics/bodies/index.js';
import { loadSky } from '../model/load-sky.js';
import { Sky } from '../../../physics/sky.js';
import type { Reading } from '../../../streams/files/file-source.js';
import { orbitFault } from '../../../streams/files/orbit-checks.js';
import type { FORCE_OPTIONS } from '../../../options/force-options.js';
import type { OptionValues } from '../../../options/declare.js';
import type { INPUT_OPTIONS } from '../../../options/run-options.js';
import { windowIn } from '../../../options/time-options.js';
import { scaleTitle, type TimeScale } from '../../../physics/time-scales.js';

export type InputOptions = Partial<OptionValues<typeof INPUT_OPTIONS & typeof FORCE_OPTIONS>> & {
  observable?: RangingKind;
  timeBias?: number;
};

export interface InputRules extends Reading {
  /** Seconds: the true time of a ranging record less its tag, as the user gives it. */
  readonly timeBias: number;
  /** Throws for a file that gives no gravity field of the body. */
  requireUsable(file: SampledFile): void;
}

export function requireObservable({ path, lacks = [] }: DataFile, observable: RangingKind | undefined): void {
  if (observable === undefined || !lacks.includes(observable)) return;
  const others = RANGING_KINDS.filter((name) => !lacks.includes(name)).join(' or ');
  throw InputError.at(path, undefined, `has no ${observable} column; give --observable ${others}`);
}

/** Throws for a file that the kernels or the Earth's orientation parameters do not cover. */
export function requireSky(
  { path, stream, frame, start, end = start }: DataFile,
  { sky, window }: Reading,
  withForces: boolean = false,
): void {
  if (stream !== 'ranging' && frame !== 'body-fixed') return;
  // An orbit is turned whole, before the window cuts it.
  const { from = start, to = end } = stream === 'ranging' ? window : {};
  try {
    for (const time of [Math.max(start, from), Math.min(end, to)]) {
      sky.orientation(time, new Float64Array(9));
      if (withForces) sky.position(sky.body.tideRaisers[0], time, new Float64Array(3));
    }
  } catch (error) {
    throw isInputError(error) ? InputError.at(path, undefined, error.message) : error;
  }
}

export const csvOptionsOf = ({ columns = [], orbitFrame = 'inertial' }: InputOptions): CsvOptions => ({
  columns: columns.map((rule) => parseColumnRule(rule)!),
  orbitFrame,
});

/** Says what may be misread, and where a file's time scale overrules another statement, for the first file of each kind. */
function doubtWarner(given: TimeScale | undefined, warn: Warn): Reading['onFile'] {
  const said = new Set<string>();
  return ({ path, mission, timeScale, stampScale, doubts = [], remarks = [] }) => {
    const once = onceEach(warnAbout(path, warn), said);
    for (const message of doubts) doubt(once, message);
    for (const message of remarks) once(message);
    const own = scaleTitle(timeScale!);
    if (stampScale && stampScale !== timeScale)
      doubt(
        once,
        `its times are written as ${scaleTitle(stampScale)}, but its header says ${own}; the header counts`,
      );
    if (given && given !== timeScale)
      once(
        `${mission ? `Level-1B files of ${mission} are in ${own}` : `it states that its times are ${own}`}, which overrules --time-scale ${given} for all such files`,
      );
  };
}

export async function inputRules(
  options: InputOptions,
  warn: Warn,
  say?: Warn,
  progress?: Reading['progress'],
): Promise<InputRules> {
  const { observable, forces, timeBias = 0 } = options;
  const body = bodyOf(options);
  const remarks: string[] = [];
  const data = await loadSky(options, (remark) => remarks.push(remark));
  // A command with forces loads the sky for its problem too, and warns there. To the others a lack matters only
  // once they turn an orbit.
  const lack = forces ? undefined : body.checkSky(data);
  if (!forces) for (const remark of remarks) if (remark !== lack) warn(remark);
  let turningDoubt = body.turningDoubt?.(data) ?? lack;
  const reading: Reading = {
    window: windowIn(body.timeScale, options),
    csv: { ...csvOptionsOf(options), timeScale: options.timeScale ?? body.timeScale },
    sky: new Sky(data.kernels, body, data.eop),
    roughSky: new Sky([], body),
    warn,
    say,
    progress,
    instrument: options.ranging,
    onFile: doubtWarner(options.timeScale, warn),
  };
  return {
    ...reading,
    timeBias,
    requireUsable(file) {
      const fault = orbitFault(file, reading.roughSky);
      if (fault !== undefined) throw InputError.at(file.path, undefined, fault);
      requireObservable(file, observable);
      requireSky(file, reading, file.stream === 'ranging' && Boolean(forces?.length));
      if (file.frame !== 'body-fixed' || turningDoubt === undefined) return;
      doubt(warn, `${file.path}: the orbit is ${body.title}-fixed, and ${turningDoubt}`);
      turningDoubt = undefined;
    },
  };
}
