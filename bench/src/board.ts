// Planning and applying on one board of the lab. bench/run starts this there, with the capture node and a pixel format.
import type { CodeInput } from '@rx-v4l2/core';
import { againstScript, reportIoctls } from './negotiation';

const [board = '', to = '', code = ''] = process.argv.slice(2);
const request = { to, constraints: { code: code as CodeInput, width: 1280, height: 720 } };
await reportIoctls('/dev/media0', board, request, 600);
await againstScript('/dev/media0', board, request);
