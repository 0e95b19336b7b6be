// `check` on ten simulated days of ranging in 10 files, and on the same rows in 2,880.
// node bench/many-files.js [path of another checkout]
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const main = join(process.argv[2] ?? fileURLToPath(new URL('..', import.meta.url)), 'dist/cli/main.js');
const home = mkdtempSync(join(tmpdir(), 'ebbflow-bench-'));
const ebbflow = (...args) => execFileSync(process.execPath, [main, ...args], { stdio: 'ignore' });

const FORMS = {
  'Level-1B': (header, rows) =>
    header
      .replace(/(?<=FIRST OBS.*: ).*/, rows[0].split(' ')[0])
      .replace(/(?<=LAST OBS.*: ).*/, rows.at(-1).split(' ')[0])
      .replace(/(?<=DATA RECORDS *: )\d+/, rows.length) + rows.join(''),
  CSV: (_, rows) => `time,range,rate,acceleration\n${rows.map((row) => `${row.split(' ', 4)}\n`).join('')}`,
};

try {
  const days = join(home, 'days');
  ebbflow('simulate', '--days', '10', '--degree', '4', '--forces', 'none', '--out', days);
  const ranging = readdirSync(days, { recursive: true }).filter((name) => name.includes('kbr1c'));
  for (const [form, textOf] of Object.entries(FORMS)) {
    for (const rowsInFile of [17_280, 60]) {
      const folder = join(home, `${form}-${rowsInFile}`);
      mkdirSync(folder);
      for (const [day, name] of ranging.entries()) {
        const [header, body] = readFileSync(join(days, name), 'latin1').split(/(?<=END OF HEADER *\r\n)/);
        const rows = body.split(/(?<=\n)/);
        for (let first = 0; first < rows.length; first += rowsInFile)
          writeFileSync(
            join(folder, `${day}-${first}`),
            textOf(header, rows.slice(first, first + rowsInFile)),
          );
      }
      const started = performance.now();
      ebbflow('check', folder, '--headless', '--out', `${folder}-out`);
      console.log(
        `${form}, ${readdirSync(folder).length} files: ${((performance.now() - started) / 1000).toFixed(1)} s`,
      );
    }
  }
} finally {
  rmSync(home, { recursive: true, force: true });
}
