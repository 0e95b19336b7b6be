// What the page looks up or saves over HTTP.
import { firstValueFrom } from 'rxjs';
import { z } from 'zod';
import { pack } from '../base/packing.js';
import { STREAMS } from '../base/records.js';
import { alarmsCsv, eventsCsv } from '../monitor/tables.js';
import { arcsCsv, flagsCsv } from '../store/result-files.js';
import type { RunView } from '../run/run-view.js';
import { type Answer, plain } from './answers.js';
import { mapCoordinates } from './geodetic.js';
import type { PageFile } from './page-files.js';
import type { Lookups, SegmentRecords } from './protocol.js';
import { recordsAround } from './records-around.js';
import { ResidualMapper } from './residual-map.js';
import { residualsCsv } from './residuals-csv.js';
import { SeriesReader } from './series.js';
import { Trend } from './trend.js';

const packed = (value: unknown): Answer => ({
  status: 200,
  type: 'application/octet-stream',
  body: pack(value ?? null),
});
const csv = (body: Answer['body']): Answer => ({ status: 200, type: 'text/csv; charset=utf-8', body });

const count = z.coerce.number().int().nonnegative();
const indexQuery = z.object({ index: count });
const time = z.coerce.number();
const recordsQuery = indexQuery.extend({ at: time.optional() });
const windowQuery = z
  .object({ from: time, until: time, at: time.optional() })
  .refine(({ from, until }) => from < until);
const seriesQuery = windowQuery.and(z.object({ first: count, last: count }));
const aroundQuery = z.object({ stream: z.enum(STREAMS), start: time, end: time, first: count, last: count });

export class Api {
  private readonly trend: Trend;
  private readonly series: SeriesReader;
  private readonly mapper: ResidualMapper;

  constructor(
    private readonly run: RunView,
    private readonly basemap?: PageFile,
  ) {
    this.trend = new Trend(run);
    this.series = new SeriesReader(run);
    this.mapper = new ResidualMapper(run);
  }

  /** Undefined if there is nothing of that name. */
  async answer(name: string, parameters: URLSearchParams): Promise<Answer | undefined> {
    try {
      return await this.lookUp(name, Object.fromEntries(parameters));
    } catch (error) {
      if (error instanceof z.ZodError) return plain(400, 'The query is not valid.');
      throw error;
    }
  }

  close(): void {
    this.series.close();
    this.mapper.close();
  }

  private async lookUp(name: string, query: Record<string, string>): Promise<Answer | undefined> {
    const { run, basemap } = this;
    switch (name) {
      case 'solution':
        return packed(await run.history.solution(indexQuery.parse(query).index));
      case 'trend':
        return packed(await this.trend.from(indexQuery.parse(query).index));
      case 'records':
        return packed(await this.records(recordsQuery.parse(query)));
      case 'series':
        return packed(await this.series.read(seriesQuery.parse(query)));
      case 'around':
        return packed(await recordsAround(run.history, aroundQuery.parse(query)));
      case 'residual-map':
        return packed(await this.mapper.read());
      case 'solution.gfc': {
        const { index = (await run.history.solutionCount()) - 1 } = indexQuery.partial().parse(query);
        const solution = await run.history.solution(index);
        return solution && plain(200, await run.history.solutionFile(solution));
      }
      case 'flags.csv':
        return csv(flagsCsv(run.segments()));
      case 'arcs.csv':
        return csv(arcsCsv(run.segments()));
      case 'events.csv':
        return csv(eventsCsv(await firstValueFrom(run.monitor.events$)).join(''));
      case 'alarms.csv':
        return csv(alarmsCsv(await firstValueFrom(run.monitor.alarms$)).join(''));
      case 'residuals.csv':
        return csv(residualsCsv(run, windowQuery.parse(query)));
      case 'basemap':
        return basemap && { status: 200, ...basemap };
      default:
        return undefined;
    }
  }

  private async records({ index, at }: Lookups['records']['query']): Promise<SegmentRecords | undefined> {
    const { history, info } = this.run;
    const [segment, records] = await Promise.all([history.segment(index), history.arcRecords(index, at)]);
    if (!segment) return undefined;
    const flags = mapCoordinates(info).flags(segment.setAside);
    if (!records) return { flags };
    const { time, step, range, rate, acceleration } = records.arc;
    return {
      flags,
      arc: { time, step, range, rate, acceleration, residuals: records.residuals },
    };
  }
}
