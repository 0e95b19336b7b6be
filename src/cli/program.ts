import { Command } from 'commander';
import { DESCRIPTION, VERSION } from '../base/version.js';
import { addCheckCommand } from './commands/check.js';
import { addCloneCommand } from './commands/clone.js';
import { addCombineCommand } from './commands/combine.js';
import { addCompareCommand } from './commands/compare.js';
import { addDemoCommand } from './commands/demo.js';
import { addDownloadCommand } from './commands/download.js';
import { addFeedCommand } from './commands/feed.js';
import { addReplayCommand } from './commands/replay.js';
import { addSimulateCommand } from './commands/simulate.js';
import { addStudyCommand } from './commands/study.js';
import { addValidateCommand } from './commands/validate.js';
import { addViewCommand } from './commands/view.js';
import { addWorkerCommand } from './commands/worker.js';

export function commandLine(): Command {
  const program = new Command('ebbflow').description(DESCRIPTION).version(VERSION).exitOverride();
  addDemoCommand(program);
  addReplayCommand(program);
  addCheckCommand(program);
  addFeedCommand(program);
  addDownloadCommand(program);
  addViewCommand(program);
  addSimulateCommand(program);
  addCompareCommand(program);
  addValidateCommand(program);
  addStudyCommand(program);
  addCloneCommand(program);
  addWorkerCommand(program);
  addCombineCommand(program);
  return program;
}
