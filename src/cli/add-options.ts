import { type Command, Option } from 'commander';
import { flagOf, type OptionSpecs } from '../options/declare.js';

export function addOptions(command: Command, specs: OptionSpecs): Command {
  for (const [name, spec] of Object.entries(specs)) {
    const shownDefault = spec.value === undefined ? '' : String(spec.default ?? '');
    const option = new Option(
      spec.value === undefined ? flagOf(name) : `${flagOf(name)} <${spec.value}>`,
      shownDefault === '' ? spec.help : `${spec.help} (default: ${shownDefault})`,
    );
    if (spec.repeats)
      option.argParser((value: string, earlier: string[] | undefined) => [...(earlier ?? []), value]);
    command.addOption(option);
  }
  return command;
}
