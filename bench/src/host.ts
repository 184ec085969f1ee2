// The benchmarks of speed that need no driver. bench/run starts this outside the lab.
import { command } from './command';
import { develop } from './develop';
import { pictures } from './pictures';

const [folder = '', name] = process.argv.slice(2);
if (name === 'pictures') await pictures(`${folder}/convert`);
else if (name === 'develop') await develop(`${folder}/develop`);
else await command('on this machine', 41);
