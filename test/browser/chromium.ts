import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];

/** Without these, Chromium calls its maker's servers at every start. */
const OFFLINE = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
];

/** Starts the Chromium that `CHROMIUM` names, or else the one on the PATH, with no window and an empty profile. */
export function launchChromium(): Promise<Browser> {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const candidates = NAMES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const executablePath = process.env.CHROMIUM || candidates.find((file) => existsSync(file));
  if (executablePath === undefined) throw new Error('Install Chromium, or give its path in the variable CHROMIUM.');
  return chromium.launch({ executablePath, args: ['--disable-gpu', ...OFFLINE] });
}
