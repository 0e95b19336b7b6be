import { z } from 'zod';
import { address, integerIn, isoTime, type OptionSpecs, type OptionValues, text, texts } from './declare.js';

const SUM_ERROR = 'must be a checksum as download prints it: 32 or 64 hexadecimal digits';

export const DOWNLOAD_OPTIONS = {
  from: {
    value: 'date',
    help: "the first day of ranging and orbits. By default the named mission's",
    schema: isoTime,
  },
  to: {
    value: 'date',
    help: "the end, exclusive. By default the named mission's, or one day after --from",
    schema: isoTime,
  },
  cache: {
    value: 'dir',
    help: 'where the files go; the scenarios look in the default',
    schema: text,
    default: 'cache',
  },
  mirror: {
    value: 'url',
    help: 'a server replacing all the archives, with the same paths',
    schema: address(['http', 'https'], 'must be an http:// or https:// address'),
  },
  accept: {
    value: 'sum',
    help: 'use a file that has this checksum in place of the published one, now and from then on; may repeat',
    schema: texts.pipe(
      z.array(
        z
          .string()
          .toLowerCase()
          .regex(/^(?:[\da-f]{32}){1,2}$/, { error: SUM_ERROR }),
      ),
    ),
    default: [],
    repeats: true,
  },
  retries: {
    value: 'n',
    help: 'further tries of a file that makes no headway',
    schema: integerIn(0, 100),
    default: 5,
  },
} as const satisfies OptionSpecs;
export type DownloadOptions = OptionValues<typeof DOWNLOAD_OPTIONS>;
