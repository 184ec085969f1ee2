import './support/runner';
import { nodeNamed, program, reset, v4l2ctl } from './support/guest';
import { sized } from './support/sweep';

const ROUNDS = sized({ short: 2, sweep: 20 });

it('a worker that ends in any way with frames and events open leaves the process and the camera whole', () => {
  reset('vivid');
  const path = nodeNamed('vivid-000-vid-cap');
  v4l2ctl(path, '--set-fmt-video=width=320,height=180,pixelformat=GREY', '--set-parm=120');
  // The main thread makes no ioctl until the workers have gone, so that only they have loaded the native code.
  const seen = program(`
    import { readdirSync, readFileSync } from 'node:fs';
    import { Worker } from 'node:worker_threads';
    const open = () => readdirSync('/proc/self/fd').length;
    const [ends, counts] = [{}, []];
    for (const [end, times] of Object.entries({ unsubscribe: 1, terminate: ${ROUNDS}, throw: ${ROUNDS}, exit: ${ROUNDS} })) {
      for (let round = 0; round < times; round++) {
        const worker = new Worker('../lab/dist/camera-worker.cjs', { workerData: { path: '${path}', end }, execArgv: [] });
        let outcome = end;
        worker.on('message', () => (outcome += ' streaming', end === 'terminate' && setTimeout(() => worker.terminate(), round)));
        worker.on('error', ({ message }) => (outcome += ' ' + message));
        await new Promise((resolve) => worker.on('exit', resolve));
        ends[outcome] = (ends[outcome] ?? 0) + 1;
      }
      counts.push(open());
    }
    const isMapped = readFileSync('/proc/self/maps', 'utf8').includes('/dev/video');
    const frame = await rx.firstValueFrom(v4l2.withVideoNode('${path}', (video) => video.frames()));
    console.log(JSON.stringify({ ends, isMapped, leaked: counts[3] - counts[0], bytes: frame.planes[0].length }));
  `);
  expect(seen).toEqual({
    ends: {
      'unsubscribe streaming': 1,
      'terminate streaming': ROUNDS,
      'throw streaming on purpose': ROUNDS,
      'exit streaming': ROUNDS,
    },
    isMapped: false,
    leaked: 0,
    bytes: 320 * 180,
  });
});
