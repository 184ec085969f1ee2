// Starting a program forks this process, after which every page of its heap faults once more. That would be counted
// against whatever is measured next. So the peers are started by one shell, which is started before any measuring.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

const END = '-- status ';

export async function withShell<T>(use: (run: (script: string) => Promise<string>) => Promise<T>): Promise<T> {
  const shell = spawn('bash', { stdio: ['pipe', 'pipe', 'inherit'] });
  const lines = createInterface(shell.stdout)[Symbol.asyncIterator]();
  async function run(script: string): Promise<string> {
    shell.stdin.write(`${script}; printf '\\n%s\\n' "${END}$?"\n`);
    const output: string[] = [];
    let line = await lines.next();
    while (!line.done && !line.value.startsWith(END)) {
      output.push(line.value);
      line = await lines.next();
    }
    if (line.value === `${END}0`) return output.join('\n').trim();
    throw new Error(`${script} failed: ${output.join('\n')}`);
  }
  try {
    return await use(run);
  } finally {
    shell.stdin.end();
  }
}
