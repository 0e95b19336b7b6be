import { createRequire } from 'node:module';

/** The path of a file under dist/, the same from the library's modules and from the bundled command. */
export const builtFile = (path: string): string => createRequire(import.meta.url).resolve(`#dist/${path}`);
