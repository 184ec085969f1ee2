// `rx-v4l2 list` with no file. See main.ts.
import { list } from './commands/list';
import { terminal } from './process-terminal';

void list(terminal, terminal.kernel, { json: process.argv.includes('--json') });
