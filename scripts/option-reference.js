// docs/options.md, from the options' own declarations. `npm run docs` writes it, and a test holds it current.
import { writeFileSync } from 'node:fs';
import { commandLine } from '../dist/cli/program.js';

/** Most other commands share the options of these, so they come first. */
const LEADING = ['replay', 'simulate'];

const escaped = (text) => text.replace(/[*<]/g, '\\$&');
const code = (text) => `\`${text}\``;

function split(description) {
  const [, help, shownDefault] = /^(.*?)(?: \(default: (.*)\))?$/.exec(description);
  return { help, shownDefault };
}

/** A command without --body has only the Moon's defaults, which come first. */
const defaultIn = (hasBody, shownDefault = 'none') => (hasBody ? shownDefault : shownDefault.split(';')[0]);

/** Adds the options that it describes to `described`. */
function section(command, described) {
  const name = command.name();
  const hasBody = command.options.some(({ long }) => long === '--body');
  const items = [];
  const shared = new Map();
  const otherDefaults = [];
  for (const { flags, long, description } of command.options) {
    const { help, shownDefault } = split(description);
    const first = described.get(flags + help);
    const differs = first && defaultIn(hasBody, first.shownDefault) !== defaultIn(hasBody, shownDefault);
    if (first && !(differs && shownDefault === undefined)) {
      shared.set(first.name, [...(shared.get(first.name) ?? []), first]);
      if (differs) otherDefaults.push(code(`${long} ${shownDefault}`));
    } else {
      if (!first) described.set(flags + help, { name, long, shownDefault });
      items.push(`- ${code(flags)}: ${escaped(description)}`);
    }
  }
  const sentences = [...shared].map(
    ([other, entries]) =>
      `As for [${other}](#${other}): ${entries.map(({ long }) => code(long)).join(', ')}.`,
  );
  if (otherDefaults.length > 0) sentences.push(`The defaults here are ${otherDefaults.join(', ')}.`);
  return [
    `## ${name}`,
    `${code(`ebbflow ${name} ${command.usage()}`)}: ${command.description()}.`,
    items.join('\n'),
    sentences.join('\n'),
  ].filter((paragraph) => paragraph !== '');
}

export function optionReference() {
  const { commands } = commandLine();
  const leading = LEADING.map((name) => commands.find((command) => command.name() === name));
  const described = new Map();
  const paragraphs = [
    '# Options',
    [
      '`npm run docs` writes this page. Each option is described under the first command that has it, and named',
      'under the others. In the [library](library.md) `--arc-minutes` is `arcMinutes`.',
    ].join('\n'),
    ...[...new Set([...leading, ...commands])].flatMap((command) => section(command, described)),
  ];
  return `${paragraphs.join('\n\n')}\n`;
}

if (process.argv.includes('--write'))
  writeFileSync(new URL('../docs/options.md', import.meta.url), optionReference());
