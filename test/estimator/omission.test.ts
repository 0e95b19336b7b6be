import { expect, test } from 'vitest';
import { rms } from '#dist/base/statistics.js';
import { fitArc, systemOf } from '#dist/estimator/arc/fit.js';
import { omissionVariances } from '#dist/estimator/arc/omission.js';
import { rangingResiduals } from '#dist/estimator/arc/compression.js';
import { degreeTwoMoon, MOON } from '#dist/physics/bodies/moon.js';
import { withDegree } from '#dist/physics/field.js';
import { contextFor, flyLowArc, recorded, roughened } from '../../bench/low-arc.js';

const CUT = 60;
const field = roughened(degreeTwoMoon(), 140, MOON.kaula);
const flown = flyLowArc(field, { height: 30_000, step: 5, count: 720, substeps: 1, periapsisAt: 0.05 });
const arc = recorded(flown, { step: 5, noise: { position: 1, range: 1e-6, rate: 1e-7, acceleration: 1e-9 } });

test.each(['range', 'rate', 'acceleration'])(
  'the variance foretold for the %s is about what a truncated field leaves',
  (observable) => {
    const fit = fitArc(arc, contextFor(withDegree(field, CUT), { degree: 2, observable }), false);
    const { residuals } = rangingResiduals(systemOf(fit, fit.screening.noise));
    const sigmas = omissionVariances(fit.orbits, MOON, CUT, observable).map(Math.sqrt);
    const outOfBand = fit.screening.projection.outOfBand(Float64Array.from(residuals));
    expect(sigmas[0] / sigmas[719]).toBeGreaterThan(5);
    const ratio = rms(outOfBand.map((value, i) => value / sigmas[i]));
    expect(ratio).toBeGreaterThan(0.5);
    expect(ratio).toBeLessThan(2);
  },
);
