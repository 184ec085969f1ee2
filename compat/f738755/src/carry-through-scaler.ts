// Carries a format from pad to pad by hand, in the TRY state, so the device does not change. The names are vimc's.
import { carryTo, describeFormat, withMedia, type Format } from '@rx-v4l2/core';
import { vimc } from '@rx-v4l2/testing';
import { tap, type MonoTypeOperatorFunction } from 'rxjs';
import { chooseDevice, report } from './support/device';

const { path, options } = chooseDevice(vimc(), '/dev/media0');
const show = (where: string): MonoTypeOperatorFunction<Format> =>
  tap((format) => console.log(`${where}: ${describeFormat(format)}`));

withMedia(
  path,
  (media) =>
    media
      .pad('Sensor A', 0)
      .tryFormat({ code: 'SRGGB10_1X10', width: 1920, height: 1080 })
      .pipe(
        show('Sensor'),
        carryTo(media.pad('Debayer A', 0), { source: media.pad('Debayer A', 1) }),
        show('Debayer'),
        carryTo(media.pad('Scaler', 0), { source: media.pad('Scaler', 1), constraints: { width: 640 } }),
        show('Scaler'),
        carryTo(media.videoNode('RGB/YUV Capture')),
        show('Memory'),
      ),
  options,
).subscribe({ error: report });
