// What people type out of habit from v4l2-ctl, ffmpeg and GStreamer, and how this command spells it.
import { busCodeNames, codeValue, pixelFormatNames } from '@rx-v4l2/ioctl';

const otherNames: Partial<Record<string, string>> = {
  I420: 'YU12',
  YUV420P: 'YU12',
  YUY2: 'YUYV',
  YUYV422: 'YUYV',
  UYVY422: 'UYVY',
  GRAY: 'GREY',
  GRAY8: 'GREY',
  RGB: 'RGB3',
  BGR: 'BGR3',
};

/** Takes any case, unless that leaves a doubt: `pGAA` and `pgAA` are different formats. */
export function readCode(text: string): number {
  const upper = text.toUpperCase();
  const alike = [...pixelFormatNames.all, ...busCodeNames.all].filter((name) => name.trim().toUpperCase() === upper);
  const guesses = [text, otherNames[upper], alike.length === 1 ? alike[0] : undefined, `V4L2_PIX_FMT_${upper}`];
  for (const guess of guesses) {
    try {
      if (guess) return codeValue(guess);
    } catch {
      // The error for what was typed comes last.
    }
  }
  return codeValue(text);
}

const otherOptions: readonly (readonly [RegExp, string])[] = [
  [/^(--list-devices|-A)$/, 'list'],
  [/^(-D|--info)$/, 'list --json'],
  [/^--get-(fmt-video|subdev-fmt)$/, 'graph [DEVICE]'],
  [/^--(list-formats|list-frame|list-subdev)/, 'modes [DEVICE]'],
  [/^(-[lLC]|--list-ctrls.*|--get-ctrl|--all)$/, 'controls [DEVICE]'],
  [/^(-c|--set-ctrl)$/, 'controls [DEVICE] NAME=VALUE'],
  [/^(-v|--set-fmt-video|--set-subdev-fmt)$/, 'negotiate [DEVICE] --size 1280x720 --code YUYV --apply'],
  [/^(-p|--set-parm)$/, 'negotiate [DEVICE] --rate 30 --apply'],
  [/^--stream-/, 'capture [DEVICE] --count 30 -o frames.raw'],
];

/** A line to add to an error about an option of v4l2-ctl's. Empty for any other error. */
export function hintFor(error: string): string {
  const [, option = ''] = /unknown option '(--[\w-]+|-\w)/.exec(error) ?? [];
  const [, ours] = otherOptions.find(([pattern]) => pattern.test(option)) ?? [];
  return ours ? `For what v4l2-ctl does with ${option}, use: rx-v4l2 ${ours}\n` : '';
}
