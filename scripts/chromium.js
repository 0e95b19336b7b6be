// Headless Chromium with software WebGL, for the tests and the benchmarks.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const onPath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)));

/** Undefined if there is none. */
export const chromiumPath = [process.env.EBBFLOW_CHROMIUM ?? '', ...onPath].find((path) => existsSync(path));

export const launchChromium = () =>
  chromium.launch({
    executablePath: chromiumPath,
    args: [
      '--use-angle=swiftshader',
      '--enable-unsafe-swiftshader',
      '--disable-quic',
      '--disable-background-networking',
    ],
  });
