// The arguments with which ffmpeg encodes, for each encoder.
import { existsSync } from 'node:fs';
import type { Size } from '@rx-v4l2/core';
import type { Track } from './matroska';
import type { VideoSettings } from './video-options';

/** What is to be encoded. `filters` are ffmpeg's. */
export interface Encoding extends Pick<VideoSettings, 'ffmpeg' | 'bitrate' | 'purpose'> {
  readonly track: Track;
  readonly filters: readonly string[];
  /** Of the result. */
  readonly size: Size;
}

export interface Encoder {
  readonly name: string;
  /** Without this file there is no such hardware, and no trial is made. */
  readonly device?: string;
  /** Its name for the profile that every WebRTC peer decodes. */
  readonly baseline: string;
  readonly args?: readonly string[];
  readonly filters?: readonly string[];
}

export const software: Encoder = {
  name: 'libx264',
  baseline: 'baseline',
  // Boards have little CPU to spare. Frames leave in order, and at once.
  args: ['-preset', 'superfast', '-tune', 'zerolatency'],
};

const RENDER_NODE = '/dev/dri/renderD128';

const hardware: readonly Encoder[] = [
  { name: 'h264_rkmpp', device: '/dev/mpp_service', baseline: 'baseline' },
  { name: 'h264_nvenc', device: '/dev/nvidiactl', baseline: 'baseline', args: ['-delay', '0', '-forced-idr', '1'] },
  {
    name: 'h264_vaapi',
    device: RENDER_NODE,
    baseline: 'constrained_baseline',
    args: ['-vaapi_device', RENDER_NODE],
    filters: ['format=nv12', 'hwupload'],
  },
  // It has no names for profiles. This is the number of constrained baseline.
  { name: 'h264_v4l2m2m', baseline: '578' },
];

export const hardwareHere = (): Encoder[] => hardware.filter(({ device }) => !device || existsSync(device));

/** A viewer that joins, or a player that seeks, waits at most this long. */
const SECONDS_BETWEEN_KEYFRAMES = 2;
/** Hardware has no mode of constant quality that all share, and its own default is 200 kbit/s at any size. */
const BITS_A_PIXEL = 0.1;

/** Unless told, ffmpeg reads seconds of its input before it begins. */
const INPUT = ['-probesize', '32', '-analyzeduration', '0', '-fpsprobesize', '0', '-f', 'matroska', '-i', 'pipe:0'];
/** No frame is repeated, dropped or moved to a grid. */
const TIMING = ['-fps_mode', 'passthrough', '-enc_time_base', '1:1000', '-bf', '0'];
/** What `i420Renderer` makes. Players guess BT.709 for a large video that does not say. */
const COLOUR = 'setparams=range=tv:colorspace=smpte170m:color_primaries=bt709:color_trc=iec61966-2-1';
const OUTPUT = ['-f', 'flv', '-flvflags', 'no_metadata+no_duration_filesize', '-flush_packets', '1', 'pipe:1'];

function rateArguments(encoder: Encoder, { bitrate, size, track, purpose }: Encoding): string[] {
  if (encoder !== software) {
    const framesASecond = 1000 / track.gap;
    const framesToKeyframe = Math.ceil(SECONDS_BETWEEN_KEYFRAMES * framesASecond);
    const usual = Math.ceil(BITS_A_PIXEL * size.width * size.height * framesASecond);
    return ['-b:v', `${bitrate ?? usual}`, '-g', `${framesToKeyframe}`];
  }
  if (bitrate === undefined) return [];
  // To share out bits by the real times, x264 must hold a frame back, which only a file can afford.
  const byRealTimes = purpose === 'file' ? ['-x264-params', 'force-cfr=0'] : [];
  return ['-b:v', `${bitrate}`, '-maxrate', `${bitrate}`, '-bufsize', `${bitrate}`, ...byRealTimes];
}

export function argumentsFor(encoder: Encoder, encoding: Encoding): string[] {
  const isKeyframeDue = `expr:if(isnan(prev_forced_t),1,gte(t,prev_forced_t+${SECONDS_BETWEEN_KEYFRAMES}))`;
  // Each thread of a decoder would hold a frame back.
  const decoding = encoding.track.content === 'h264' && encoding.purpose !== 'file' ? ['-threads', '1'] : [];
  return [
    ...['-nostdin', '-v', 'error', ...decoding, ...INPUT],
    ...['-vf', [...encoding.filters, COLOUR, ...(encoder.filters ?? [])].join(',')],
    ...['-c:v', encoder.name, ...(encoder.args ?? []), ...rateArguments(encoder, encoding)],
    ...(encoding.purpose === 'call' ? ['-profile:v', encoder.baseline] : []),
    ...['-force_key_frames', isKeyframeDue, ...TIMING, ...OUTPUT],
  ];
}
