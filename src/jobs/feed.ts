import { createHash } from 'node:crypto';
import { shownAddress } from '../base/address.js';
import type { OptionValues } from '../options/declare.js';
import type { FEED_OPTIONS } from '../options/feed-options.js';
import { toIso } from '../physics/time.js';
import { fileSource } from '../streams/files/file-source.js';
import type { FrontEnd } from './shared/front-end.js';
import { inputRules } from './shared/input/input-rules.js';
import { missionFiles } from './shared/input/mission-files.js';

export async function feed(
  inputs: readonly string[],
  options: OptionValues<typeof FEED_OPTIONS>,
  { say, warn, progress }: FrontEnd,
): Promise<void> {
  const rules = await inputRules(options, warn, say, progress);
  const files = await missionFiles(inputs, rules);
  const source = fileSource(files, rules);
  // The same files get the same name, so a feed that is started again goes on where it was.
  const content = JSON.stringify([
    rules.window,
    files.map(({ stream, start, end, declaredRecords }) => [stream, start, end, declaredRecords]),
  ]);
  const { start, end } = source.span;
  const { produce } = await import('../streams/feed/producer.js');
  const count = await produce(() => source.read(-Infinity), {
    ...options,
    producer: options.producer ?? `files ${createHash('sha256').update(content).digest('hex').slice(0, 16)}`,
    simulated: source.simulated,
    timeScale: rules.sky.body.timeScale,
    spacecraft: source.spacecraft,
    end: !options.keepOpen,
    patience: options.retrySeconds,
    onProgress: (time) => progress((time - start) / (end - start), toIso(time)),
    onRetry: (cause) => warn(`${shownAddress(options.url)}: ${cause}; trying again`),
  });
  say(`The run has all ${count} records.`);
}
