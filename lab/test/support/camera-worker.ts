// A worker that ends, in the way that it is told to, with frames and events open. It is bundled, to start quickly.
import { parentPort, workerData } from 'node:worker_threads';
import { withVideoNode } from '@rx-v4l2/core';
import { merge } from 'rxjs';

const { path, end } = workerData;
let count = 0;
const both = (video) => merge(video.events({ controls: [0x980900] }), video.frames());
const subscription = withVideoNode(path, both).subscribe(() => {
  if (++count !== 2) return;
  parentPort.postMessage('streaming');
  if (end === 'exit') process.exit(3);
  if (end === 'unsubscribe') subscription.unsubscribe();
  if (end === 'throw') throw new Error('on purpose');
});
