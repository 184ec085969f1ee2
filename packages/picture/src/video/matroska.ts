// Raw video has no place for a frame's time. So frames go to ffmpeg in the least Matroska that it reads (RFC 9559).
import type { Size } from '@rx-v4l2/core';
import { bigEndian, lengthOf } from '../bytes';

const IDS = {
  ebml: '1a45dfa3',
  docType: '4282',
  segment: '18538067',
  info: '1549a966',
  timestampScale: '2ad7b1',
  tracks: '1654ae6b',
  trackEntry: 'ae',
  trackNumber: 'd7',
  trackType: '83',
  codecId: '86',
  defaultDuration: '23e383',
  video: 'e0',
  pixelWidth: 'b0',
  pixelHeight: 'ba',
  fourCc: '2eb524',
  cluster: '1f43b675',
  timestamp: 'e7',
  simpleBlock: 'a3',
};
const UNKNOWN_LENGTH = '01ffffffffffffff';
const NANOSECONDS_A_MS = 1_000_000;
const TRACK = 1;
const VIDEO = 1;
const KEYFRAME = 0x80;

type Content = number | string | readonly Uint8Array[];

function element(name: keyof typeof IDS, ...contents: Content[]): Uint8Array[] {
  const body = contents.flatMap((content) => {
    if (typeof content === 'number') return bigEndian(8, content);
    return typeof content === 'string' ? Buffer.from(content) : content;
  });
  // The first byte says that the length takes seven more.
  return [Buffer.from(`${IDS[name]}01`, 'hex'), bigEndian(7, lengthOf(body)), ...body];
}

export interface Track extends Size {
  readonly content: 'i420' | 'h264';
  /** Milliseconds from frame to frame, by which an encoder shares out its bits. */
  readonly gap: number;
}

export function matroskaHeader({ content, width, height, gap }: Track): Uint8Array[] {
  const layout = content === 'i420' ? element('fourCc', 'I420') : [];
  const entry = element(
    'trackEntry',
    element('trackNumber', TRACK),
    element('trackType', VIDEO),
    element('codecId', content === 'i420' ? 'V_UNCOMPRESSED' : 'V_MPEG4/ISO/AVC'),
    element('defaultDuration', Math.round(gap * NANOSECONDS_A_MS)),
    element('video', element('pixelWidth', width), element('pixelHeight', height), layout),
  );
  return [
    ...element('ebml', element('docType', 'matroska')),
    Buffer.from(IDS.segment + UNKNOWN_LENGTH, 'hex'),
    ...element('info', element('timestampScale', NANOSECONDS_A_MS)),
    ...element('tracks', entry),
  ];
}

/** `time` is in whole milliseconds. The frame's bytes are not copied. */
export function matroskaFrame(time: number, pieces: readonly Uint8Array[], keyframe: boolean): Uint8Array[] {
  // The track, no offset from the cluster's time, and the flags.
  const head = Uint8Array.of(0x80 | TRACK, 0, 0, keyframe ? KEYFRAME : 0);
  return element('cluster', element('timestamp', time), element('simpleBlock', [head], pieces));
}
