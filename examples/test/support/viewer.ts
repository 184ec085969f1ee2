import { spawn } from 'node:child_process';
import { once } from 'node:events';

export const children = [];
afterEach(() => {
  for (const child of children.splice(0)) child.kill();
});

/** Starts the built viewer on a free port. `devices` replaces the machine's cameras. */
export async function start(devices) {
  const how = devices ? ['--import', `${__dirname}/fake-machine.mjs`] : [];
  const args = [...how, `${__dirname}/../../dist/viewer.js`, '--port', '0', ...(devices ? [] : ['--fake'])];
  const child = spawn(process.execPath, args, {
    env: { ...process.env, FAKES: JSON.stringify(devices) },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  children.push(child);
  return /http:\S+/.exec((await once(child.stdout, 'data')).toString())[0];
}
