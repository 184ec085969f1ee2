// The three ways from frames to H.264: encode pictures, pass a camera's own H.264 through, or change that with ffmpeg.
import { printable, type Frame } from '@rx-v4l2/core';
import { lengthOf } from '../bytes';
import { recyclePicture } from '../convert/allocate';
import { DamageCount, DamagedFrame } from '../damage';
import { checkUndamaged, layoutOf, owned } from '../formats';
import { pictureError } from '../picture-error';
import { statedGap } from './clock';
import type { Coder, CoderOutput } from './coder';
import { Feeder } from './feeder';
import { withStartCodes, type AccessUnit } from './h264';
import { changesTo, isH264, KeyframeGate } from './own-h264';
import { i420Renderer } from './to-i420';
import type { VideoSettings } from './video-options';

function encodingPictures(first: Frame, settings: VideoSettings, output: CoderOutput): Coder {
  const render = i420Renderer(settings.picture);
  const damage = new DamageCount();
  const gap = statedGap(first.format);
  const feeder = new Feeder<Frame>(settings, output, {
    standsAlone: true,
    checkEnd: () => damage.checkEnd(),
    async prepare(frame) {
      try {
        checkUndamaged(frame);
        const { data, width, height } = await render(frame);
        damage.addPicture();
        const size = { width, height };
        const track = { content: 'i420', ...size, gap } as const;
        return { pieces: [data], keyframe: true, size, filters: [], track, release: () => recyclePicture(data) };
      } catch (error) {
        if (!(error instanceof DamagedFrame)) throw error;
        damage.addDamaged(error.message, frame.timestamp);
        return undefined;
      }
    },
  });
  return {
    add(frame, stamp, hasRoom) {
      layoutOf(frame.format);
      if (hasRoom) feeder.add({ item: owned(frame), stamp, bytes: lengthOf(frame.planes) });
    },
    end: () => feeder.end(),
    stop: () => feeder.stop(),
  };
}

function checkStillH264(frame: Frame): void {
  if (isH264(frame)) return;
  const code = printable(String(frame.format?.code));
  const message = `A video that began with the camera's own H.264 cannot go on with frames in the format '${code}'`;
  throw pictureError('unreadable-format', new RangeError(message));
}

function passingThrough(output: CoderOutput): Coder {
  const gate = new KeyframeGate();
  return {
    add(frame, stamp, hasRoom) {
      checkStillH264(frame);
      const accessUnit = gate.pass(frame, hasRoom);
      const { width, height } = frame.format;
      if (accessUnit) output.next({ ...accessUnit, ...stamp, size: { width, height } });
    },
    end() {
      try {
        gate.checkEnd();
        output.complete();
      } catch (error) {
        output.error(error);
      }
    },
    stop: () => undefined,
  };
}

export function coderFor(first: Frame, settings: VideoSettings, output: CoderOutput): Coder {
  if (!isH264(first)) return encodingPictures(first, settings, output);
  const changes = changesTo(first, settings.picture);
  if (!changes) return passingThrough(output);

  const gate = new KeyframeGate();
  const { width, height } = first.format;
  const track = { content: 'h264', width, height, gap: statedGap(first.format) } as const;
  const feeder = new Feeder<AccessUnit>(settings, output, {
    standsAlone: false,
    checkEnd: () => gate.checkEnd(),
    prepare: ({ units, keyframe }) => Promise.resolve({ pieces: withStartCodes(units), keyframe, track, ...changes }),
  });
  return {
    add(frame, stamp, hasRoom) {
      checkStillH264(frame);
      const item = gate.pass(frame, hasRoom && !feeder.isBehind());
      if (item) feeder.add({ item, stamp, bytes: lengthOf(item.units) });
    },
    end: () => feeder.end(),
    stop: () => feeder.stop(),
  };
}
