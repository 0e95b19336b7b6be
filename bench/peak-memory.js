// Loaded with --import: reports the process's peak memory, in bytes, as it exits.
import { writeSync } from 'node:fs';

process.on('exit', () => writeSync(1, `${1024 * process.resourceUsage().maxRSS}\n`));
