import { readFileSync } from 'node:fs';
import { startEbbflow } from './command.js';
import { environmentWith } from './network.js';

export const tutorial = readFileSync(new URL('../../docs/tutorial.md', import.meta.url), 'utf8');

/** The arguments of each line in the page's shell blocks, which must all be commands of ebbflow. */
const commands = [...tutorial.matchAll(/^```sh\n(.*?)\n```/gms)]
  .flatMap(([, block]) => block.replaceAll('\\\n', '').split('\n'))
  .map((line) => {
    const [program, ...args] = line.split(/ +/);
    if (program !== 'ebbflow') throw new Error(`the tutorial has a line that no test runs: ${line}`);
    return args;
  });

const isOfEarth = (args: string[]) => args.some((arg) => /^(grace|earth)/.test(arg));
export const MOON_COMMANDS = commands.filter((args) => !isOfEarth(args));
export const EARTH_COMMANDS = commands.filter(isOfEarth);

/** Runs them in turn as a reader would in `folder`, but with no dashboard, and from a `mirror`. Gives how each ended. */
export async function follow(some: string[][], folder: string, mirror?: string) {
  const more = { replay: ['--headless'], download: ['--mirror', mirror] };
  const ends = [];
  for (const args of some)
    ends.push(
      await startEbbflow([...args, ...(more[args[0]] ?? [])], { cwd: folder, env: environmentWith() }).done,
    );
  return ends;
}
