// The board as the kernel's own tools see it.
import { spawn, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { applyPlan, planPipeline, withMedia } from '@rx-v4l2/core';
import { last } from '../../../test-support/observe';

export const board = process.env.LAB_BOARD;

export function shell(...lines) {
  const { status, stdout, stderr } = spawnSync('sh', ['-ec', lines.join('\n')], { encoding: 'utf8' });
  if (status !== 0) throw new Error(`${stdout}${stderr} from:\n${lines.join('\n')}`);
  return stdout;
}

const folder = '/sys/class/video4linux';
const paths = new Map();
export function nodeOf(name) {
  if (!paths.has(name)) paths.set(name, shell(`media-ctl -e '${name}'`).trim());
  return paths.get(name);
}

export const media = (use, options) => withMedia('/dev/media0', use, options);

export const setUp = (request, options) =>
  last(media((device) => planPipeline(device, request).pipe(applyPlan(device)), options));

export const setStreamsApi = (isOn) => writeFileSync('/sys/module/videodev/parameters/streams', isOn ? '1' : '0');

/**
 * Has v4l2-ctl start a node, and gives the result of its STREAMON and the format that it streamed in. Most boards give
 * no frames, so v4l2-ctl is then killed.
 */
export function streamOn(name) {
  const command = ['-oL', 'v4l2-ctl', '-d', nodeOf(name), '--verbose', '--get-fmt-video', '--stream-mmap=3'];
  const child = spawn('stdbuf', command, { stdio: 'pipe' });
  let text = '';
  for (const output of [child.stdout, child.stderr]) {
    output.on('data', (data) => {
      text += data;
      if (/VIDIOC_STREAMON.*\n/.test(text)) child.kill('SIGKILL');
    });
  }
  return new Promise((resolve) =>
    child.on('close', () => {
      const [, answer = text] = /VIDIOC_STREAMON returned -?\d+ \((.*)\)/.exec(text) ?? [];
      const [, width, height, code] = /Width\/Height *: (\d+)\/(\d+)\s+Pixel Format *: '(.*?)'/.exec(text) ?? [];
      resolve({ answer, format: `${code} ${width}x${height}` });
    }),
  );
}

export const streaming = ({ code, width, height }) => ({ answer: 'Success', format: `${code} ${width}x${height}` });

/**
 * Every link, format, rectangle and timing, and the sensors' blanking. A video node's flags are left out, since v4l2-ctl
 * sets one along with any colorimetry. So is the colorimetry of Bayer data, for which it has no word.
 */
export function printedState(nodes) {
  const sensors = readdirSync(folder).filter((node) =>
    /^(imx|ov)\d/.test(readFileSync(`${folder}/${node}/name`, 'utf8')),
  );
  return shell(
    'media-ctl -p',
    ...nodes.map(
      (name) =>
        `v4l2-ctl -d ${nodeOf(name)} --get-fmt-video --get-selection=target=crop --get-selection=target=compose || true`,
    ),
    ...sensors.map((node) => `v4l2-ctl -d /dev/${node} -C vertical_blanking`),
  )
    .replace(/^\tFlags *:.*\n/gm, '')
    .replace(
      /^(\tPixel Format.*Bayer.*\n)((?:\t.*\n)*)/gm,
      (_, head, rest) => head + rest.replace(/^\t(Colorspace|Transfer|YCbCr|Quant).*\n/gm, ''),
    );
}
