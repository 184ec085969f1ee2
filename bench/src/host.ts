// The benchmarks of speed that need no driver. bench/run starts this outside the lab.
import { command } from './command';
import { pictures } from './pictures';

const [folder = '', name] = process.argv.slice(2);
await (name === 'pictures' ? pictures(`${folder}/convert`) : command('on this machine', 41));
