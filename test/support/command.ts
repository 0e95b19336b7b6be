import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, onTestFinished } from 'vitest';

const main = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Starts the built command. `output` fills as it runs; `done` resolves when it has exited. */
export function startEbbflow(args: (string | number)[], options = {}) {
  const child = spawn(process.execPath, [main, ...args.map(String)], options);
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (chunk) => (output.stdout += chunk));
  child.stderr.on('data', (chunk) => (output.stderr += chunk));
  const done = new Promise<{ status: number | null; stdout: string; stderr: string }>((resolve) =>
    child.on('close', (status) => resolve({ status, ...output })),
  );
  return { child, output, done };
}

/** Starts a command that is killed when the test ends, if it still runs. */
export function startForTest(...args: (string | number)[]) {
  const command = startEbbflow(args);
  onTestFinished(() => void command.child.kill('SIGKILL'));
  return command;
}

export const ebbflow = (...args: (string | number)[]) => startEbbflow(args).done;

/** Gives paths in a folder that the hook removes. By default, call it at the top of a test file. */
export function scratchFolder(removeAfter = afterAll) {
  const root = mkdtempSync(join(tmpdir(), 'ebbflow-test-'));
  removeAfter(() => rmSync(root, { recursive: true, force: true }));
  return (...parts: string[]) => join(root, ...parts);
}
