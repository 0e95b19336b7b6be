// docs/options.md, from the options' own declarations. `npm run docs` writes it, and a test holds it current.
import { writeFileSync } from 'node:fs';
import { commandLine } from '../dist/cli/program.js';

const cell = (text) => text.replace(/[|*<]/g, '\\$&');

export function optionReference() {
  const { commands } = commandLine();
  const lines = [
    '# Options',
    '',
    'Made by `npm run docs` from the declarations in the code. An option is described under the first command that has',
    'it. In the [library](library.md) `--arc-minutes` is `arcMinutes`.',
  ];
  const describedUnder = new Map();
  // The main job first, since most others share its options
  for (const command of commands.toSorted((a, b) => (b.name() === 'replay') - (a.name() === 'replay'))) {
    const rows = [];
    const shared = new Map();
    for (const { flags, long, description } of command.options) {
      const first = describedUnder.get(flags + description);
      if (first) shared.set(first, [...(shared.get(first) ?? []), `\`${long}\``]);
      else {
        describedUnder.set(flags + description, command.name());
        rows.push(`| \`${flags}\` | ${cell(description)} |`);
      }
    }
    lines.push(
      '',
      `## ${command.name()}`,
      '',
      `\`ebbflow ${command.name()} ${command.usage()}\`: ${command.description()}.`,
    );
    if (rows.length > 0) lines.push('', '| Option | Meaning |', '| --- | --- |', ...rows);
    for (const [name, flags] of shared) lines.push('', `As for [${name}](#${name}): ${flags.join(', ')}.`);
  }
  return `${lines.join('\n')}\n`;
}

if (process.argv.includes('--write'))
  writeFileSync(new URL('../docs/options.md', import.meta.url), optionReference());
