import { doubt, type Warn } from '../../../formats/bytes.js';
import { readEop } from '../../../formats/eop.js';
import { readKernels } from '../../../formats/spice.js';
import { InputError } from '../../../base/input-error.js';
import type { SkyData } from '../../../physics/bodies/body.js';
import type { BodyName } from '../../../physics/bodies/facts.js';
import { bodyOf } from '../../../physics/bodies/index.js';

export interface SkyOptions {
  readonly body?: BodyName;
  readonly eop?: string;
  readonly kernel?: readonly string[];
  readonly forces?: readonly string[];
}

/** Reads kernels and Earth orientation, and refuses those and the forces that do not go with the body. */
export async function loadSky(options: SkyOptions, warn: Warn): Promise<SkyData> {
  const body = bodyOf(options);
  const barred = options.forces?.find((name) => name in body.barredForces);
  if (barred)
    throw new InputError(
      `--forces cannot hold ${barred} about the ${body.title}: ${body.barredForces[barred]}`,
    );
  if (options.forces?.includes('earth-shadow') && !options.forces.includes('radiation'))
    throw new InputError('earth-shadow dims the radiation model: add radiation to --forces');
  const data = {
    kernels: await readKernels(options.kernel ?? [], warn),
    eop: options.eop === undefined ? undefined : await readEop(options.eop, warn),
  };
  const lack = body.checkSky(data);
  if (lack !== undefined) doubt(warn, lack);
  return data;
}
