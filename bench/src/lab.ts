// The benchmarks that need real drivers. bench/run starts this inside the lab.
import { captureJpeg } from './capture-jpeg';
import { command } from './command';
import { frames } from './frames';
import { freshness } from './freshness';
import { jobs } from './jobs';
import { nodeNamed } from './measure';
import { modes } from './modes';
import { negotiation, pipeline } from './negotiation';
import { startUp } from './start-up';

const [folder = '', name = ''] = process.argv.slice(2);
const vivid = nodeNamed('vivid-000-vid-cap');
const parts: Partial<Record<string, () => Promise<void>>> = {
  modes: () => modes(vivid, folder),
  negotiate: () => negotiation(vivid),
  pipeline: () => pipeline(nodeNamed('VIMC MDEV')),
  frames: () => frames(vivid),
  'capture-jpeg': () => captureJpeg(vivid),
  'short-jobs': () => jobs('/run', { frames: 6, rounds: 3 }),
  freshness: () => freshness(vivid),
  'start-up': startUp,
  command: () => command('in the lab', 7),
};

const part = parts[name];
if (!part)
  throw new Error(
    `There is no benchmark ${name}. There are: ${Object.keys(parts).join(', ')}. bench/run starts the others.`,
  );
await part();
