// Runs on the host, so that it sees the machine's own start-up times, and in the lab, where there are devices to list.
import { execFileSync } from 'node:child_process';
import { median, repeat, report, round, time } from './measure';

// Node reads extra certificates as it starts, which would make a bare start look slower than it is.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

export async function command(where: string, count: number): Promise<void> {
  const run = (...args: string[]): Promise<number> =>
    time(() => execFileSync(process.execPath, args, { stdio: 'pipe', env }));
  const rounds = await repeat(count, async () => ({
    bare: await run('-e', '0'),
    koffi: await run('-e', "require('koffi').load(null)"),
    list: await run('packages/cli/bin/rx-v4l2.js', 'list'),
  }));
  const [bare, list] = [median(rounds.map((one) => one.bare)), median(rounds.map((one) => one.list))];
  report(`rx-v4l2 list, ${where}: times node -e 0`, list / bare, `${round(list)} ms and ${round(bare)} ms`, 2);
  report('  loading koffi alone: times node -e 0', median(rounds.map((one) => one.koffi)) / bare);
}
