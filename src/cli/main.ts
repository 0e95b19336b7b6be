#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { isInputError } from '../base/input-error.js';
import { DESCRIPTION, VERSION } from '../base/version.js';
import { addCheckCommand } from './check.js';
import { addCloneCommand } from './clone.js';
import { addCombineCommand } from './combine.js';
import { addCompareCommand } from './compare.js';
import { addDemoCommand } from './demo.js';
import { addDownloadCommand } from './download.js';
import { addFeedCommand } from './feed.js';
import { addReplayCommand } from './replay.js';
import { addSimulateCommand } from './simulate.js';
import { addStudyCommand } from './study.js';
import { say } from './terminal.js';
import { addValidateCommand } from './validate.js';
import { addViewCommand } from './view.js';
import { addWorkerCommand } from './worker.js';

const EXIT_FAILURE = 1;
const EXIT_BAD_INPUT = 2;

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

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    // Commander has printed its message already.
    process.exit(error.exitCode === 0 ? 0 : EXIT_BAD_INPUT);
  }
  say(`error: ${error instanceof Error ? error.message : String(error)}`);
  if (process.env.EBBFLOW_DEBUG) console.error(error);
  process.exit(isInputError(error) ? EXIT_BAD_INPUT : EXIT_FAILURE);
}
