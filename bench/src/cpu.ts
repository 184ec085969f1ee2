// CPU time, user and system together, in milliseconds.
import { readFileSync } from 'node:fs';

export type Run = (script: string) => Promise<string>;

/** Linux counts a process's times in hundredths of a second, on every processor. */
const TICK_MS = 10;

function cpuOfEndedChildren(): number {
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ')[1]?.split(' ') ?? [];
  return TICK_MS * (Number(fields[13]) + Number(fields[14]));
}

/** What all threads of this process use, and the children that end meanwhile. */
export async function cpuOf(work: () => Promise<unknown>): Promise<number> {
  const children = cpuOfEndedChildren();
  const start = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000 + cpuOfEndedChildren() - children;
}

export async function cpuOfCommand(run: Run, command: string): Promise<number> {
  const output = await run(`TIMEFORMAT="cpu %U %S"; { time ${command} >/dev/null </dev/null; } 2>&1`);
  const match = /cpu (\S+) (\S+)/.exec(output);
  if (!match) throw new Error(`${command} gave no times: ${output}`);
  return 1000 * (Number(match[1]) + Number(match[2]));
}
