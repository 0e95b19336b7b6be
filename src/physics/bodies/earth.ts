import { InputError } from '../../base/input-error.js';
import { degreeTwoField } from '../field.js';
import type { Body } from './body.js';
import { earthOrientation } from './earth-orientation.js';
import { GRS80 } from './ellipsoid.js';
import { BODY_FACTS } from './facts.js';

/** The flattening of GRS 80, fully normalised. */
const C20 = -GRS80.zonals[0] / Math.sqrt(5);
/** The permanent tide in C20 for k2 = 1: A₀H₀ of the IERS Conventions 2010, equation 6.14. */
const PERMANENT_TIDE = 4.4228e-8 * -0.3146;

export const EARTH: Body = {
  ...BODY_FACTS.earth,
  barredForces: {
    earth: 'it is the central body',
    radiation: "its model has the Moon's shadow and glow; --empirical accelerations take its place",
    'earth-shadow': 'it dims the radiation at the Moon',
  },
  tideRaisers: ['Moon', 'Sun'],
  // The poles are at 0.9966.
  limits: { lowest: 0.996, highest: 3.6, turnRate: 1.5e-3, gravityCurvature: 6e-13, unexplainedForce: 1e-3 },
  defaults: {
    forces: 'moon,sun,tides',
    k2: 0.3,
    k3: 0.093,
    empirical: 'along-track',
    // Drag at 500 km, near the Sun's maximum
    sigmaEmpirical: 1e-7,
    // GPS orbits are good to 3 cm, but their errors last ten minutes, or 120 epochs.
    sigmaPosition: 0.3,
  },
  defaultPrior: () => degreeTwoField(EARTH, C20, 0),
  orientation: ({ eop }) => earthOrientation(eop),
  frameDoubt: () => undefined,
  checkSky({ kernels, eop }) {
    const stray = kernels.find(({ kind }) => kind === 'orientation');
    if (stray)
      throw InputError.at(
        stray.source,
        undefined,
        "the Earth's orientation comes from --eop, not from a kernel",
      );
    return eop
      ? undefined
      : "without --eop the Earth's pole is some 10 m off, and its rotation up to 400 m; give an IERS C04 file";
  },
  permanentTide: (_, k2) => ({ c20: k2 * PERMANENT_TIDE, c22: 0 }),
};
