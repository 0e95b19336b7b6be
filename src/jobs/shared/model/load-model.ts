import { InputError } from '../../../base/input-error.js';
import { doubt, type Warn } from '../../../formats/bytes.js';
import { type ModelFile, readModelFile } from '../../../formats/gravity-model.js';
import { bodyWithScale, describeScale, isNear } from '../../../formats/model-scale.js';
import type { Body } from '../../../physics/bodies/body.js';
import { BODIES, bodyOf } from '../../../physics/bodies/index.js';
import { coefficientIndex, type GravityField, MAX_FIELD_DEGREE, withDegree } from '../../../physics/field.js';
import { inRunConventions, type RunConventions } from './model-conventions.js';

const C20 = coefficientIndex(2, 0);
/** An unnormalised C20 over the fully normalised one. */
const C20_NORM = Math.sqrt(5);

/** The body whose GM a model has. */
export const bodyOfModel = ({ gm }: GravityField): Body | undefined =>
  Object.values(BODIES).find((body) => isNear(gm, body.gm));

/** A body's flattening is well known, so it shows a normalisation that the header has wrong or lacks. */
function checkNormalisation(body: Body, path: string, { c }: GravityField, warn: Warn): void {
  const ratio = c[C20] / body.defaultPrior().c[C20];
  const read = `${path}: its C20 is read as ${c[C20]?.toExponential(3)}`;
  if (isNear(ratio, C20_NORM))
    doubt(
      warn,
      `${read}, which is the ${body.title}'s without normalisation; if the rows have none, the header must say so`,
    );
  else if (isNear(ratio, 1 / C20_NORM))
    doubt(
      warn,
      `${read}, which is the ${body.title}'s normalised twice; the header may be wrong about the normalisation`,
    );
}

/** For a job that takes a model of any body. */
export async function readAnyModel(path: string, warn: Warn, degree: number = Infinity): Promise<ModelFile> {
  const file = await readModelFile(path, warn, degree);
  const body = bodyWithScale(file.field);
  if (body) checkNormalisation(BODIES[body.name], path, file.field, warn);
  else warn(`${path}: is a model of neither the Moon nor the Earth: ${describeScale(file.field)}`);
  return file;
}

/** A model with what messages call it: the path of its file, or its name. */
export interface LabelledModel extends ModelFile {
  readonly label: string;
}

/** Refuses a model of another body. `asked` is the degree that it was cut to, if the user gave one. */
function fieldOfBody(
  body: Body,
  { label, field, degree: last }: LabelledModel,
  warn: Warn,
  asked?: number,
): GravityField {
  if (bodyWithScale(field)?.name !== body.name) {
    const owner = bodyOfModel(field);
    const likeness = owner && owner !== body ? `a model of the ${owner.title}, not` : 'not a model';
    throw InputError.at(label, undefined, `${likeness} of the ${body.title}: ${describeScale(field)}`);
  }
  checkNormalisation(body, label, field, warn);
  if (asked === undefined && last > field.degree)
    warn(`${label}: goes to degree ${last}, and is used to the limit of ${field.degree}`);
  return field;
}

/** To `degree`, or else as far as the file and the force model go. */
export async function readModelOf(
  body: Body,
  path: string,
  warn: Warn,
  degree?: number,
): Promise<GravityField> {
  const file = await readModelFile(path, warn, degree ?? MAX_FIELD_DEGREE);
  return fieldOfBody(body, { ...file, label: path }, warn, degree);
}

/** In the run's tide system, with a warning where its frame differs. */
export async function readModelFor(
  run: RunConventions,
  path: string,
  warn: Warn,
  degree?: number,
): Promise<GravityField> {
  return inRunConventions(path, await readModelOf(bodyOf(run.settings), path, warn, degree), run, warn);
}

/** The same for a field in memory. */
export function modelFor(
  run: RunConventions,
  whole: GravityField,
  warn: Warn,
  degree?: number,
): GravityField {
  const field = withDegree(whole, Math.min(whole.degree, degree ?? MAX_FIELD_DEGREE));
  const model = { label: whole.name, field, degree: whole.degree };
  return inRunConventions(model.label, fieldOfBody(bodyOf(run.settings), model, warn, degree), run, warn);
}
