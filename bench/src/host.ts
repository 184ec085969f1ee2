// The benchmarks of speed that need no driver. bench/run starts this outside the lab.
import { command } from './command';
import { develop } from './develop';
import { jobs } from './jobs';
import { liveDelay } from './live-delay';
import { pictures } from './pictures';
import { slowEncoder } from './slow-encoder';

const [folder = '', name] = process.argv.slice(2);
if (name === 'pictures') await pictures(`${folder}/convert`);
else if (name === 'develop') await develop(`${folder}/develop`);
else if (name === 'jobs') await jobs(folder, { frames: 60, rounds: 9 });
else if (name === 'slow-encoder') await slowEncoder(folder);
else if (name === 'live') await liveDelay();
else await command('on this machine', 41);
