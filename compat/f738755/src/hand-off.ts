// Negotiates, then prints the ffmpeg and GStreamer commands that capture in exactly that format.
import { negotiate, withVideoNode, type PixelFormat, type Settings } from '@rx-v4l2/core';
import { usbWebcam } from '@rx-v4l2/testing';
import { chooseDevice, report } from './support/device';

const spellings: Partial<Record<string, { ffmpeg: string; gstreamer: string }>> = {
  MJPG: { ffmpeg: 'mjpeg', gstreamer: 'image/jpeg' },
  YUYV: { ffmpeg: 'yuyv422', gstreamer: 'video/x-raw,format=YUY2' },
  NV12: { ffmpeg: 'nv12', gstreamer: 'video/x-raw,format=NV12' },
};

/** As lists of arguments, which `child_process.spawn` takes without a shell. */
function commands(path: string, { code, width, height, interval }: Settings): string[][] {
  const { ffmpeg = '', gstreamer = '' } = spellings[code] ?? {};
  // A fraction keeps 30000/1001 exact.
  const rate = interval && `${interval.denominator}/${interval.numerator}`;
  const input = [
    '-f',
    'v4l2',
    '-input_format',
    ffmpeg,
    '-video_size',
    `${width}x${height}`,
    ...(rate ? ['-framerate', rate] : []),
  ];
  const caps = `${gstreamer},width=${width},height=${height}${rate ? `,framerate=${rate}` : ''}`;
  return [
    ['ffmpeg', ...input, '-i', path, '-frames:v', '30', 'clip.mkv'],
    ['gst-launch-1.0', 'v4l2src', `device=${path}`, 'num-buffers=30', '!', caps, '!', 'fakesink'],
  ];
}

const { path, options } = chooseDevice(usbWebcam(), '/dev/video0');
const code = { exact: Object.keys(spellings) as PixelFormat[] };
const quoted = (word: string): string => (/^[\w=:,./!-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

withVideoNode(path, (video) => negotiate(video, { code, width: 1280, height: 720, frameRate: 30 }), options).subscribe({
  next: (settings) => commands(path, settings).forEach((command) => console.log(command.map(quoted).join(' '))),
  error: report,
});
