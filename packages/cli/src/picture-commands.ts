// The options and the help of `capture` and `record`.
import { Option, type Command } from 'commander';
import { parseCount, parseIndex } from './flags';
import { examples, withWishOptions } from './options';
import { parseBitrate, parseCrop, parseLevels, parseResize, parseRotation, parseSeconds } from './picture-flags';
import { UsageError } from './terminal';

function withOutput(command: Command, description: string, example: string): Command {
  // Not a requiredOption, whose error would come before the hint about an option of v4l2-ctl's.
  return command.option('-o, --output <file>', description).hook('preAction', () => {
    if (command.opts().output === undefined) throw new UsageError(`Say where to save with -o, as in -o ${example}`);
  });
}

function withPictureOptions(command: Command): Command {
  const fits = ['cover', 'contain', 'fill', 'inside', 'outside'];
  return withWishOptions(command, ', or max')
    .option('--fit', 'make exactly the size that is named, cropped in the centre if need be')
    .option('--crop <WxH+X+Y>', 'the part of the upright frame to keep', parseCrop)
    .option('--rotate <degrees>', 'after that, turn it clockwise by 90, 180 or 270', parseRotation)
    .option('--mirror', 'after that, swap left and right')
    .option('--resize <WxH>', 'last, scale it; 640x or x480 keeps its shape', parseResize)
    .addOption(new Option('--resize-fit <how>', 'if --resize has another shape (default: cover)').choices(fits))
    .option('--levels <BLACK..WHITE>', 'for grey and depth: the samples that are black and white, or auto', parseLevels)
    .option('--no-automatic', "leave a raw sensor's exposure, colours, focus and rotation as they are")
    .option('--timeout <ms>', 'how long to wait for a frame (default: 10000)', parseCount);
}

export function describeCapture(command: Command): void {
  withOutput(command, 'a .jpg or .png file; or, for raw frames, a .raw file or - for standard output', 'photo.jpg')
    .option('-n, --count <n>', 'how many (default: one photo, or raw frames until stopped)', parseCount)
    .option('--skip <n>', 'frames to leave out first (default: for photos, until the picture is steady)', parseIndex)
    .option('--quality <n>', 'of a JPEG that the camera does not make itself, from 1 to 100', parseIndex);
  withPictureOptions(command).addHelpText(
    'after',
    examples(
      'rx-v4l2 capture -o photo.jpg',
      'rx-v4l2 capture --size 1280x720 --fit -o photo.jpg',
      'rx-v4l2 capture --crop 400x400+120+40 --rotate 90 --resize 224x224 -o input.png',
      'rx-v4l2 capture imx219 --size max --count 10 -o shot.png',
      'rx-v4l2 capture --size 1280x720 --code MJPG --exact -o - | ffplay -f mjpeg -',
    ),
  );
}

export function describeRecord(command: Command): void {
  withOutput(command, 'an .mp4 file', 'clip.mp4')
    .option('--seconds <n>', 'how long (default: until Ctrl-C)', parseSeconds)
    .option('--bitrate <n>', 'the most bits a second, such as 4M or 800k (default: constant quality)', parseBitrate)
    .option('--ffmpeg <program>', 'the ffmpeg to run (default: the one on the PATH)')
    .option('--no-hardware', 'encode in software, with no trial of hardware encoders');
  withPictureOptions(command).addHelpText(
    'after',
    examples(
      'rx-v4l2 record -o clip.mp4 --seconds 10',
      'rx-v4l2 record imx219 --size 1280x720 --fit --bitrate 4M -o clip.mp4',
      'rx-v4l2 record --code H264 --exact -o clip.mp4',
    ),
  );
}
