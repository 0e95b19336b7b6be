import type { SetAside, SourceItem, StreamName } from '../base/records.js';

/** Rows in any order are put right within so many, which is more than a day at 1 s. */
const WINDOW = 100_000;
const BATCH = 512;
/** The time, three values, and the flags */
const WIDTH = 5;

/** Rows of one stream as plain numbers: held as objects, a day of them would keep the garbage collector busy. */
class RowTable {
  length = 0;
  private numbers = new Float64Array(BATCH * WIDTH);
  private readonly setAside = new Map<number, SetAside>();

  constructor(private readonly stream: StreamName) {}

  push(item: SourceItem): void {
    const at = WIDTH * this.length;
    if (at === this.numbers.length) {
      const grown = new Float64Array(2 * at);
      grown.set(this.numbers);
      this.numbers = grown;
    }
    const { numbers } = this;
    numbers[at] = item.time;
    if (item.kind === 'set-aside') this.setAside.set(this.length, item);
    else if (item.kind === 'ranging') {
      numbers[at + 1] = item.range;
      numbers[at + 2] = item.rate;
      numbers[at + 3] = item.acceleration;
      numbers[at + 4] = item.flags;
    } else {
      numbers[at + 1] = item.x;
      numbers[at + 2] = item.y;
      numbers[at + 3] = item.z;
    }
    this.length++;
  }

  /** In time order; rows of one time keep theirs. */
  *batches(): Generator<SourceItem[]> {
    const { numbers } = this;
    const order = Array.from({ length: this.length }, (_, row) => row).sort(
      (a, b) => numbers[WIDTH * a] - numbers[WIDTH * b],
    );
    for (let first = 0; first < order.length; first += BATCH)
      yield order.slice(first, first + BATCH).map((row) => this.setAside.get(row) ?? this.record(row));
  }

  private record(row: number): SourceItem {
    const { numbers, stream: kind } = this;
    const at = WIDTH * row;
    const time = numbers[at];
    return kind === 'ranging'
      ? {
          kind,
          time,
          range: numbers[at + 1],
          rate: numbers[at + 2],
          acceleration: numbers[at + 3],
          flags: numbers[at + 4],
        }
      : { kind, time, x: numbers[at + 1], y: numbers[at + 2], z: numbers[at + 3] };
  }
}

/** Puts one stream's rows in time order, holding a bounded number of them. */
export async function* sortRows(
  stream: StreamName,
  batches: AsyncIterable<readonly SourceItem[]>,
): AsyncGenerator<SourceItem[]> {
  let table = new RowTable(stream);
  for await (const batch of batches) {
    for (const item of batch) table.push(item);
    if (table.length < WINDOW) continue;
    const full = table;
    table = new RowTable(stream);
    let given = 0;
    for (const sorted of full.batches()) {
      if ((given += sorted.length) <= WINDOW / 2) yield sorted;
      else for (const item of sorted) table.push(item);
    }
  }
  yield* table.batches();
}
