// Installs the package outside the checkout and uses it there: from `npm pack`, or with --git from the last commit.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const checkout = new URL('..', import.meta.url);
const home = mkdtempSync(join(tmpdir(), 'ebbflow-package-'));
const run = (command, args, cwd = home) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
const command = join(home, 'node_modules', '.bin', 'ebbflow');
const ebbflow = (line) => run(command, line.split(' '));

function packed() {
  run('npm', ['pack', '--silent', '--pack-destination', home], checkout);
  return `./${readdirSync(home).find((name) => name.endsWith('.tgz'))}`;
}

async function checkDemo() {
  const demo = spawn(command, 'demo --days 0.5 --degree 6 --speed max --port 0 --out demo'.split(' '), {
    cwd: home,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(demo, 'exit');
  try {
    for await (const line of createInterface(demo.stdout)) {
      if (line.startsWith('Results: ')) break;
      if (!line.startsWith('Dashboard: ')) continue;
      const url = line.slice('Dashboard: '.length);
      const script = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(url)).text())[1];
      assert.match(await (await fetch(new URL(script, url))).text(), /WebSocket/);
    }
  } finally {
    demo.kill();
    await exited;
  }
  assert.ok(existsSync(join(home, 'demo', 'solution.gfc')), 'the demo wrote no solution');
}

function checkTypes() {
  const source = `import { check, compare, fromRecords, openRun, replay, simulate, validate } from 'ebbflow';
    import type { CheckSummary, Comparison, DataRecord, Solution, StoredRun, Validation } from 'ebbflow';
    import { Subject } from 'rxjs';
    const mission = await simulate({ start: '2012-03-01', forces: ['earth'] });
    export const solution: Solution = await replay(mission, { degree: 6, observable: 'range' });
    // @ts-expect-error
    await replay(mission, { observable: 'doppler' });
    const source = fromRecords(new Subject<DataRecord>(), mission.span);
    fromRecords([new Subject<DataRecord[]>(), []], mission.span);
    // @ts-expect-error
    fromRecords(new Subject<number>(), mission.span);
    export const summary: CheckSummary = await check(source, { arcMinutes: 30 });
    export const validation: Validation = await validate(source, solution.field, { modelDegree: 4 });
    export const comparison: Comparison = compare(solution.field, mission.truth);
    export const run: StoredRun = await openRun('run');`;
  writeFileSync(join(home, 'typed.ts'), source);
  const tsc = fileURLToPath(new URL('node_modules/typescript/bin/tsc', checkout));
  execFileSync(
    process.execPath,
    [tsc, ...'--noEmit --strict --module nodenext --target es2023 --skipLibCheck typed.ts'.split(' ')],
    { cwd: home, stdio: 'inherit' },
  );
}

try {
  writeFileSync(join(home, 'package.json'), '{ "type": "module" }');
  run('npm', [
    'install',
    '--no-audit',
    '--no-fund',
    process.argv.includes('--git') ? `git+${checkout.href}` : packed(),
  ]);
  for (const name of ['@deck.gl', 'uplot', 'vite', 'typescript'])
    assert.ok(!existsSync(join(home, 'node_modules', name)), `${name} is no run-time dependency`);

  ebbflow('simulate --days 0.5 --degree 6 --sampling 20 --out days');
  assert.match(
    ebbflow('replay days --degree 6 --algebra wasm --headless --out run'),
    /Degree 6 from 12 arcs/,
  );
  await checkDemo();
  cpSync(join(home, 'node_modules', 'ebbflow', 'examples', 'own-records.js'), join(home, 'example.js'));
  assert.match(run(process.execPath, ['example.js']), /^C31 = /);
  checkTypes();
  console.log('The installed package works.');
} finally {
  rmSync(home, { recursive: true, force: true });
}
