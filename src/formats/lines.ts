// The one place where a text file is decoded: UTF-8, UTF-16 or Latin-1, with any line end.
import { isUtf8 } from 'node:buffer';
import { InputError } from '../base/input-error.js';
import { lastBytes, quiet, readBytes, type Warn } from './bytes.js';
import { type Chunks, peek } from './chunks.js';
import { LIMITS } from './limits.js';

export interface LineBatch {
  /** The number of the first line, counted from 1. */
  readonly first: number;
  /** Without their line ends. Blank lines are kept. */
  readonly lines: readonly string[];
  /** The batch is the file's last line, which has no line end and so may be cut off. */
  readonly unterminated: boolean;
  /** It is cut off for certain, since the file's gzip data are. */
  readonly isCut?: boolean;
}

export class LineTooLong extends InputError {
  constructor(path: string, line: number) {
    super(`${path}:${line}: the line is longer than ${LIMITS.lineLength} bytes`);
  }
}

const LF = 0x0a;
const CR = 0x0d;

/** By the byte-order mark, or else by the zero bytes of ASCII characters. */
function utf16Encoding([a, b, c, d]: Buffer): string | undefined {
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return 'utf-16be';
  return undefined;
}

async function* withoutUtf16(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const { first, chunks } = await peek(source);
  const encoding = utf16Encoding(first);
  const decoder = encoding && new TextDecoder(encoding);
  for await (const chunk of chunks)
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
}

function splitLines(bytes: Buffer): string[] {
  const text = bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1').replace(/^\uFEFF/, '');
  const lines = text.split(bytes.includes(CR) ? /\r\r?\n|\r|\n/ : '\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

/** The length of the whole lines. A CR at the very end waits, since its LF may be in the next chunk. */
function wholeLines(bytes: Buffer): number {
  return bytes.lastIndexOf(LF) + 1 || bytes.subarray(0, -1).lastIndexOf(CR) + 1;
}

/** The lines of a text file, plain or gzipped, pulled in batches. */
export async function* readLines(path: string, warn: Warn): AsyncGenerator<LineBatch> {
  let rest: Buffer = Buffer.alloc(0);
  let first = 1;
  let isDamaged = false;
  const onDamage: Warn = (message) => {
    isDamaged = true;
    warn(message);
  };
  for await (const chunk of withoutUtf16(readBytes(path, onDamage))) {
    const bytes = Buffer.concat([rest, chunk]);
    const length = wholeLines(bytes);
    const lines = splitLines(bytes.subarray(0, length));
    const overlong = lines.findIndex((line) => line.length > LIMITS.lineLength);
    if (overlong >= 0) throw new LineTooLong(path, first + overlong);
    if (lines.length > 0) yield { first, lines, unterminated: false };
    first += lines.length;
    rest = bytes.subarray(length);
    if (rest.length > LIMITS.lineLength) throw new LineTooLong(path, first);
  }
  const unterminated = rest.at(-1) !== CR;
  if (rest.length > 0)
    yield { first, lines: splitLines(rest), unterminated, isCut: unterminated && isDamaged };
}

/** Room for several rows. */
const END_BYTES = 4096;

/** The file's end, without a line that may begin before it. */
export const lastLines = async (path: string): Promise<string[]> =>
  splitLines(await lastBytes(path, END_BYTES)).slice(1);

/** A file for a reader that takes either its lines or its bytes. */
export interface FileContent {
  lines(): AsyncIterable<LineBatch>;
  bytes(): Chunks;
}

export const contentOf = (path: string, warn: Warn): FileContent => ({
  lines: () => readLines(path, warn),
  bytes: () => readBytes(path, warn),
});

interface FileStart {
  readonly lines: string[];
  readonly overlong?: LineTooLong;
  /** Of the whole file, without its warnings. A small one is not read again. */
  readonly content: FileContent;
}

/** The file's start: more than `count` lines, or a batch beyond one that `isLast`, unless an overlong one comes first. */
export async function firstLines(
  path: string,
  count: number,
  isLast: (line: string) => boolean = () => false,
): Promise<FileStart> {
  const taken: LineBatch[] = [];
  const content = contentOf(path, quiet);
  let lines: string[] = [];
  let isDamaged = false;
  try {
    for await (const batch of readLines(path, () => (isDamaged = true))) {
      const hasEnded = lines.some(isLast);
      taken.push(batch);
      lines = lines.concat(batch.lines);
      if (hasEnded || lines.length > count) return { lines, content };
    }
  } catch (error) {
    if (error instanceof LineTooLong) return { lines, overlong: error, content };
    throw error;
  }
  if (isDamaged && lines.length === 0)
    throw InputError.at(path, undefined, 'the gzip data is cut short or damaged, and nothing can be read');
  async function* again(): AsyncGenerator<LineBatch> {
    yield* taken;
  }
  return { lines, content: { ...content, lines: again } };
}
