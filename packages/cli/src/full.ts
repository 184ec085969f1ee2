// Any command line but a plain `list`. See main.ts.
import { terminal } from './process-terminal';
import { run } from './program';

process.exitCode = await run(process.argv.slice(2), terminal);
