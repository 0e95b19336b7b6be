import { DEGREE } from '#dist/physics/constants.js';
import { type GravityField } from '#dist/physics/field.js';
import { ForceModel } from '#dist/physics/force-model.js';
import { rotate } from '#dist/physics/rotation.js';
import { Sky } from '#dist/physics/sky.js';
import { DAY } from '#dist/physics/time.js';
import { Flight, radiusOf } from '#dist/simulator/flight.js';
import { formation } from '#dist/simulator/formation.js';
import { rangingOf } from '#dist/simulator/instruments.js';
import { mappingOrbit } from '#dist/simulator/mapping-orbit.js';
import { REFERENCE_START } from '../physics/reference.js';

/** The default pair, once a minute. */
export function fly(field: GravityField, days: number) {
  const forces = ['earth', 'sun'] as const;
  const model = new ForceModel(field, new Sky(), { forces, k2: 0, k3: 0 });
  const orbit = mappingOrbit(field, forces, REFERENCE_START, days * DAY);
  const flight = new Flight(model, REFERENCE_START, formation(model, REFERENCE_START, orbit, 150_000), 60);
  return Array.from({ length: (days * DAY) / 60 }, () => {
    flight.advance();
    const [x, y, z] = rotate(model.orientation, flight.integrator.position, new Float64Array(3));
    return {
      height: radiusOf(flight.integrator, 0) - field.radius,
      range: rangingOf(flight.integrator)[0],
      latitude: Math.atan2(z, Math.hypot(x, y)) / DEGREE,
      longitude: Math.atan2(y, x) / DEGREE,
    };
  });
}
