// Makes frames for the video operators, and asks ffmpeg what they made of them.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { frameOf } from './pictures';

/** A folder that lasts as long as the test file. */
export function scratchFolder() {
  const folder = mkdtempSync(`${tmpdir()}/video-`);
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

export const timesEvery = (gap, count, start = 5000) => Array.from({ length: count }, (_, at) => start + at * gap);

/** Flat grey frames that say 30 a second. Each is 2 brighter than the one before. */
export function greyFrames(times, { width = 64, height = 48 } = {}) {
  const format = { code: 'GREY', width, height, interval: { numerator: 1, denominator: 30 } };
  const plane = (sequence) => new Uint8Array(width * height).fill(20 + 2 * sequence);
  return times.map((timestamp, sequence) => frameOf(format, [plane(sequence)], { sequence, timestamp }));
}

/** What a camera with an encoder sends: a keyframe in every ten, and the parameter sets once. */
export function h264Frames(count, source = 'testsrc=size=128x96') {
  const encode = ['-pix_fmt', 'yuv420p', '-tune', 'zerolatency', '-g', '10', '-sc_threshold', '0', '-aud', '1'];
  const args = ['-v', 'error', '-f', 'lavfi', '-i', source, '-frames:v', count, ...encode, '-f', 'h264', '-'];
  const stream = execFileSync('ffmpeg', args).toString('hex').replace(/../g, '$& ');
  const format = { code: 'H264', width: 128, height: 96 };
  return stream.split(/(?=00 00 00 01 09)/).map((text, sequence) => {
    const units = text.split(/(?=00 00 01)/).filter((unit) => sequence === 0 || !/^00 00 01 6[78]/.test(unit));
    const plane = Buffer.from(units.join('').replaceAll(' ', ''), 'hex');
    return frameOf(format, [plane], { sequence, timestamp: 5000 + 40 * sequence, keyframe: sequence % 10 === 0 });
  });
}

/** Times are in milliseconds. */
export function probe(file) {
  const entries = 'format=duration:stream=codec_name,profile,pix_fmt,width,height:packet=pts_time,flags';
  const args = ['-v', 'error', '-show_entries', entries, '-of', 'json', `file:${file}`];
  const { format, streams, packets } = JSON.parse(execFileSync('ffprobe', args));
  const timeOf = (packet) => Math.round(1000 * packet.pts_time);
  const keyframes = packets.filter(({ flags }) => flags.includes('K')).map(timeOf);
  return { ...streams[0], duration: Math.round(1000 * format.duration), times: packets.map(timeOf), keyframes };
}

/** Every frame as RGBA. It fails if ffmpeg has any complaint. */
export function decode(file) {
  const { width, height } = probe(file);
  const output = ['-fps_mode', 'passthrough', '-enc_time_base', '1:1000', '-pix_fmt', 'rgba', '-f', 'rawvideo', '-'];
  const { stdout, stderr } = spawnSync('ffmpeg', ['-v', 'error', '-i', `file:${file}`, ...output], { maxBuffer: 1e9 });
  expect(String(stderr)).toBe('');
  const length = 4 * width * height;
  const pictureAt = (at) => ({ data: stdout.subarray(at * length, (at + 1) * length), width, height });
  return Array.from({ length: stdout.length / length }, (_, at) => pictureAt(at));
}

export const pixelAt = ({ data, width }, x, y) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3)];

let scripts = 0;

/** A shell script to run in ffmpeg's place. `runs()` gives the process number and the arguments of each run. */
export function standIn(folder, body = 'exec ffmpeg "$@"') {
  const ffmpeg = `${folder}/ffmpeg ${scripts++}`;
  writeFileSync(ffmpeg, `#!/bin/sh\necho "$$ $*" >>"$0.log"\n${body}\n`, { mode: 0o755 });
  const lines = () => (existsSync(`${ffmpeg}.log`) ? readFileSync(`${ffmpeg}.log`, 'utf8').match(/.+/g) : null) ?? [];
  return { ffmpeg, runs: () => lines().map((line) => ({ pid: parseInt(line), line })) };
}

/** A process that nobody has reaped yet is dead all the same. */
export function isAlive(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** Waits for as long as the test may last. */
export async function until(condition) {
  const deadline = Date.now() + 50_000;
  while (!condition()) {
    if (Date.now() > deadline) throw new Error(`It never came true that ${condition}`);
    await sleep(20);
  }
}
