// Ranging and orbits as plain CSV.
// No header gives a file's span, so it is read twice for each stream that it holds.
import { InputError } from '../base/input-error.js';
import { headingsOf } from './csv-layout.js';
import { isOtherHeader } from './csv-table.js';
import { cellsOfLines, type CsvLayout, isBlank, parseCsvRow, timeOf, timeText } from './csv-rows.js';
import { AMBIGUOUS_DATE, scaleOfStamp } from './csv-time.js';
import type { RecordFormat, Row } from './data-file.js';
import { HEAD_ROWS } from './head-sample.js';
import { firstLines } from './lines.js';

/** Whether the times of its first rows end in a scale or an offset. */
export const hasScaledStamps = async (path: string, layout: CsvLayout): Promise<boolean> =>
  cellsOfLines((await firstLines(path, HEAD_ROWS)).lines.slice(0, HEAD_ROWS), layout.delimiter).some(
    (cells) => scaleOfStamp(timeText(cells, layout.timeColumns)),
  );

export const csv: RecordFormat = {
  products: ['CSV'],
  recognises: async (path, lines, options) => headingsOf(path, lines.slice(0, HEAD_ROWS), options),

  async *read({ path, stream, csv: known }, content, growing) {
    const layout = known!;
    for await (const { first, lines, unterminated, isCut } of content.lines()) {
      // A number that is cut off is a number still, so a last row without a line end waits while the file grows.
      if (growing && unterminated) return;
      const rows: Row[] = [];
      cellsOfLines(lines, layout.delimiter).forEach((cells, i) => {
        const line = first + i;
        if (line < layout.firstLine || isBlank(cells)) return;
        const result = isCut ? 'the last row is cut off' : parseCsvRow(stream, cells, layout);
        if (typeof result === 'string' && isOtherHeader(cells, layout))
          throw InputError.at(
            path,
            line,
            'a header with other columns or units begins a second table; give each a file of its own',
          );
        if (typeof result === 'string' && result.endsWith(AMBIGUOUS_DATE))
          throw InputError.at(path, line, result);
        rows.push({
          line,
          result,
          tag: typeof result === 'string' ? Number(timeOf(cells, layout)) : undefined,
        });
      });
      yield rows;
    }
  },
};
