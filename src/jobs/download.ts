import { basename, resolve, sep } from 'node:path';
import { InputError } from '../base/input-error.js';
import { daysBetween, MISSIONS, NAMED_FILES, OTHER_SCENARIOS, type RemoteFile } from '../download/archive.js';
import { DOWNLOAD_OPTIONS, type DownloadOptions } from '../options/download-options.js';
import { timeWindowOf } from '../options/time-options.js';
import { DAY, fromIso } from '../physics/time.js';
import type { FrontEnd } from './shared/front-end.js';

export const DOWNLOAD_NAMES = [
  ...Object.keys(MISSIONS),
  ...Object.keys(OTHER_SCENARIOS),
  ...Object.keys(NAMED_FILES),
];
const PAUSE_MS = 1000;
const STALL_MS = 60_000;
/** GRAIL flew for less than 16 months. */
const MOST_DAYS = 500;
const LISTED = 5;

/** What to add to an error that is about a file missing from the default cache. */
export function downloadHint(error: unknown): string {
  const { code, path = '' } = ((error instanceof Error && error.cause) || {}) as NodeJS.ErrnoException;
  const missing =
    code === 'ENOENT' && resolve(path).startsWith(resolve(DOWNLOAD_OPTIONS.cache.default) + sep);
  return missing ? '. `ebbflow download` fills this cache; its --help lists the names' : '';
}

/** --from and --to narrow a mission, or stand alone. */
export function downloadPlan(
  names: readonly string[],
  window: Partial<Pick<DownloadOptions, 'from' | 'to'>>,
): { files: RemoteFile[]; days: string[] } {
  const unknown = names.find((name) => !DOWNLOAD_NAMES.includes(name));
  if (unknown !== undefined) throw new InputError(`"${unknown}" is none of ${DOWNLOAD_NAMES.join(', ')}`);
  const { from, to } = timeWindowOf({ from: window.from, to: window.to });
  const phases = names.flatMap((name): readonly string[] => OTHER_SCENARIOS[name] ?? [name]);
  const missions = Object.entries(MISSIONS).flatMap(([name, mission]) =>
    phases.includes(name) ? mission : [],
  );
  const spans = missions.map((mission) => [
    Math.max(fromIso(mission.from)!, from ?? -Infinity),
    Math.min(fromIso(mission.to)!, to ?? Infinity),
  ]);
  if (spans.some(([start, end]) => start >= end))
    throw new InputError('--from and --to leave no day of the mission');
  if (missions.length === 0 && from !== undefined) spans.push([from, to ?? from + DAY]);
  if (spans.length === 0 && (names.length === 0 || to !== undefined))
    throw new InputError(`give --from for days, or name some of ${DOWNLOAD_NAMES.join(', ')}`);
  if (spans.some(([start, end]) => end - start > MOST_DAYS * DAY))
    throw new InputError(`--from and --to span more than ${MOST_DAYS} days; GRAIL's ranging is of 2012`);
  const wanted = [...names, ...missions.flatMap(({ files }) => files)];
  return {
    files: Object.entries(NAMED_FILES).flatMap(([name, files]) => (wanted.includes(name) ? files : [])),
    days: spans.flatMap(([start, end]) => daysBetween(start, end)),
  };
}

export async function download(
  names: readonly string[],
  options: DownloadOptions,
  { say, warn, progress }: FrontEnd,
): Promise<void> {
  const { files, days } = downloadPlan(
    names.map((name) => name.toLowerCase()),
    options,
  );
  const { cache, mirror, accept, retries } = options;
  // The HTTP client is slow to load, and no other command needs it.
  const { fillCache } = await import('../download/fill-cache.js');
  const { fetched, cached, unchecked, absent, failures } = await fillCache(files, days, {
    cache,
    mirror,
    accept,
    environment: process.env,
    retries,
    pauseMs: PAUSE_MS,
    stallMs: STALL_MS,
    warn,
    onProgress: progress,
  });
  if (absent.length > 0) {
    const more = absent.length > LISTED ? `, and ${absent.length - LISTED} more` : '';
    warn(`the archive has no ${absent.slice(0, LISTED).join(', no ')}${more}`);
  }
  failures.forEach(warn);
  say(
    `${cache}: ${fetched} files fetched, ${cached} there already${unchecked > 0 ? `; ${unchecked} have no known checksum` : ''}`,
  );
  if (failures.length > 0)
    throw new Error('the download is not complete; the same command goes on where it stopped');
  const named = files.filter(({ place }) => !absent.includes(basename(place)));
  if (days.length > 0 && fetched + cached === named.length)
    throw new InputError(
      `the archive has none of these days; its ranging runs from ${MISSIONS['primary-mission'].from} to ${MISSIONS['extended-mission'].to}, with a pause in summer`,
    );
}
