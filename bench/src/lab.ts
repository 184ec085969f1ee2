// The benchmarks that need real drivers. bench/run starts this inside the lab.
// Only the part that runs is loaded, since the size of the heap decides what garbage collection costs.
import { nodeNamed } from './measure';

const [folder = '', name = ''] = process.argv.slice(2);
const vivid = nodeNamed('vivid-000-vid-cap');
const parts: Partial<Record<string, () => Promise<void>>> = {
  modes: async () => (await import('./modes')).modes(vivid, folder),
  negotiate: async () => (await import('./negotiation')).negotiation(vivid),
  pipeline: async () => (await import('./negotiation')).pipeline(nodeNamed('VIMC MDEV')),
  frames: async () => (await import('./frames')).frames(vivid),
  'capture-jpeg': async () => (await import('./capture-jpeg')).captureJpeg(vivid),
  'short-jobs': async () => (await import('./jobs')).jobs('/run', { frames: 6, rounds: 3 }),
  freshness: async () => (await import('./freshness')).freshness(vivid),
  'start-up': async () => (await import('./start-up')).startUp(),
  command: async () => (await import('./command')).command('in the lab', 7),
};

const part = parts[name];
if (!part)
  throw new Error(
    `There is no benchmark ${name}. There are: ${Object.keys(parts).join(', ')}. bench/run starts the others.`,
  );
await part();
