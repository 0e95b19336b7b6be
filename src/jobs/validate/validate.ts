import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { lastValueFrom } from 'rxjs';
import { InputError } from '../../base/input-error.js';
import { csvRow } from '../../formats/csv.js';
import { textTable } from '../../formats/text-table.js';
import { VALIDATE_OPTIONS, type ValidateOptions } from '../../options/validate-options.js';
import { toIso } from '../../physics/time.js';
import { writeWhole } from '../../store/result-files.js';
import type { FrontEnd } from '../shared/front-end.js';
import { filesAmong, guardFile } from '../shared/guard-outputs.js';
import { missionSource } from '../shared/input/mission-files.js';
import { judgeModels, type ModelVerdict, type Validation } from './judge-models.js';

type FileValidation = Validation<{ readonly file: string } & ModelVerdict>;

async function judgeFiles(
  inputs: readonly string[],
  options: ValidateOptions,
  frontEnd: FrontEnd,
): Promise<FileValidation> {
  const { say, warn, progress } = frontEnd;
  const input = {
    title: inputs.join(', '),
    models: options.model,
    open: () => missionSource(inputs, options, warn, say, progress),
  };
  const validation = await lastValueFrom(judgeModels(input, options, frontEnd));
  return {
    ...validation,
    models: validation.models.map((verdict, i) => ({ file: options.model[i], ...verdict })),
  };
}

const figure = (value: number | null): string => value?.toExponential(3) ?? 'unfit';

function arcTable({ models, arcs }: FileValidation): string {
  return textTable([
    ['arc', 'records', ...models.map((_, i) => `model ${i + 1}`)],
    ...arcs.map(({ start, epochs, rms }) => [toIso(start), String(epochs), ...rms.map(figure)]),
  ]);
}

function overallTable({ observable, unit, simulated, used, models }: FileValidation): string {
  const table = textTable([
    ['model', 'degree', 'RMS', 'median arc', 'worst arc', 'best in'],
    ...models.map(({ file, degree, rms, medianArc, worstArc, bestIn }, i) => [
      `${i + 1} ${file}`,
      String(degree),
      ...[rms, medianArc, worstArc].map(figure),
      `${bestIn} arcs`,
    ]),
  ]);
  return `Residuals of the ${observable} in ${unit}: ${used.records} ${simulated ? 'simulated ' : ''}records in ${used.arcs} arcs\n${table}`;
}

function arcsCsv({ models, arcs }: FileValidation): string[] {
  return [
    csvRow(['start', 'end', 'epochs', ...models.map(({ file }) => file)]),
    ...arcs.map(({ start, end, epochs, rms }) =>
      csvRow([start, end, epochs, ...rms.map((value) => value ?? '')]),
    ),
  ];
}

export async function validate(
  inputs: readonly string[],
  options: ValidateOptions,
  frontEnd: FrontEnd,
): Promise<void> {
  const { out, json } = options;
  if (out !== undefined)
    await guardFile(out, { files: filesAmong(VALIDATE_OPTIONS, options), records: inputs }, 'arcs');
  const validation = await judgeFiles(inputs, options, frontEnd);
  // Printed first, so that a file which cannot be written does not cost the result.
  const tables = [...(out === undefined ? [arcTable(validation)] : []), overallTable(validation)];
  frontEnd.write(json ? JSON.stringify(validation, null, 2) : tables.join('\n\n'));
  if (out === undefined) return;
  await mkdir(dirname(out), { recursive: true })
    .then(() => writeWhole(out, arcsCsv(validation)))
    .catch((error: unknown) => Promise.reject(InputError.unreadable(out, error)));
}
