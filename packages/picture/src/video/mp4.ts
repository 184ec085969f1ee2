// Fragmented MP4 with one H.264 track (ISO 14496-12 and -15). It is written here so that each frame has its exact
// length, a camera's own H.264 needs no ffmpeg, and a file can be cut back to its last whole fragment.
import { bigEndian, join, lengthOf } from '../bytes';
import type { EncodedFrame, ParameterSets } from './h264';

export interface Sample extends EncodedFrame {
  /** In whole milliseconds. */
  readonly duration: number;
}

const TICKS_A_SECOND = 1000;
const TRACK = 1;
/** One, as a number with 16 bits after the point. */
const ONE = 0x10000;
const IDENTITY = [ONE, 0, 0, 0, ONE, 0, 0, 0, 0x40000000];
const UNDETERMINED_LANGUAGE = 0x55c4;
const SAMPLE_FLAGS = { keyframe: 0x02000000, other: 0x01010000 };
const BOX_HEAD = 8;

/** A number is a field of four bytes. */
type Field = number | string | Uint8Array;

const zeros = (count: number): Uint8Array => new Uint8Array(count);
const short = (value: number): Uint8Array => bigEndian(2, value);

function box(type: string, ...fields: Field[]): Uint8Array {
  const body = fields.map((field) => {
    if (typeof field === 'number') return bigEndian(4, field);
    return typeof field === 'string' ? Buffer.from(field) : field;
  });
  return Buffer.concat([bigEndian(4, BOX_HEAD + lengthOf(body)), Buffer.from(type), ...body]);
}

/** Most boxes begin with these two. */
const versionAndFlags = (version: number, flags: number): number => version * 2 ** 24 + flags;
const PLAIN = versionAndFlags(0, 0);

function decoderConfiguration({ sps, pps }: ParameterSets): Uint8Array {
  const profileAndLevel = sps.subarray(1, 4);
  const fourByteLengthsAndOneSps = Uint8Array.of(0xff, 0xe1);
  const pictureSets = [Uint8Array.of(pps.length), ...pps.flatMap((set) => [short(set.length), set])];
  const sequenceSet = [short(sps.length), sps];
  return box('avcC', Uint8Array.of(1), profileAndLevel, fourByteLengthsAndOneSps, ...sequenceSet, ...pictureSets);
}

function sampleTable(first: EncodedFrame): Uint8Array {
  const dataReference = [zeros(6), short(1), zeros(16)];
  const size = [short(first.size.width), short(first.size.height)];
  const dotsAnInch = [72 * ONE, 72 * ONE, 0];
  const framesNameAndDepth = [short(1), zeros(32), short(24), short(0xffff)];
  const entry = box(
    'avc1',
    ...dataReference,
    ...size,
    ...dotsAnInch,
    ...framesNameAndDepth,
    decoderConfiguration(first),
  );
  // The fragments list the samples, so these tables are empty.
  const tables = [box('stts', PLAIN, 0), box('stsc', PLAIN, 0), box('stsz', PLAIN, 0, 0), box('stco', PLAIN, 0)];
  return box('stbl', box('stsd', PLAIN, 1, entry), ...tables);
}

/** What a player needs before any fragment. */
export function mp4Header(first: EncodedFrame): Buffer<ArrayBuffer> {
  const { width, height } = first.size;
  const noDates = zeros(8);
  const fullVolume = short(0x100);
  const enabledAndShown = versionAndFlags(0, 3);
  const inThisFile = box('url ', versionAndFlags(0, 1));
  const media = box(
    'mdia',
    box('mdhd', PLAIN, noDates, TICKS_A_SECOND, 0, short(UNDETERMINED_LANGUAGE), zeros(2)),
    box('hdlr', PLAIN, 0, 'vide', zeros(12), 'Video\0'),
    box(
      'minf',
      box('vmhd', versionAndFlags(0, 1), zeros(8)),
      box('dinf', box('dref', PLAIN, 1, inThisFile)),
      sampleTable(first),
    ),
  );
  const movie = box(
    'moov',
    box('mvhd', PLAIN, noDates, TICKS_A_SECOND, 0, ONE, fullVolume, zeros(10), ...IDENTITY, zeros(24), TRACK + 1),
    box('trak', box('tkhd', enabledAndShown, noDates, TRACK, zeros(24), ...IDENTITY, width * ONE, height * ONE), media),
    box('mvex', box('trex', PLAIN, TRACK, 1, 0, 0, 0)),
  );
  return join([box('ftyp', 'iso5', 0x200, 'iso5', 'iso6', 'mp41'), movie]);
}

/** `number` counts fragments from 1, and `start` is the time of the first sample. */
export function mp4Fragment(number: number, start: number, samples: readonly Sample[]): Uint8Array[] {
  const data = samples.map(({ units }) => units.flatMap((unit) => [bigEndian(4, unit.length), unit]));
  const rows = samples.flatMap(({ duration, keyframe }, index) => [
    duration,
    lengthOf(data[index] ?? []),
    keyframe ? SAMPLE_FLAGS.keyframe : SAMPLE_FLAGS.other,
  ]);
  const offsetsAreFromFragment = versionAndFlags(0, 0x020000);
  const hasOffsetDurationsSizesAndFlags = versionAndFlags(0, 0x000701);
  const describe = (dataOffset: number): Uint8Array =>
    box(
      'moof',
      box('mfhd', PLAIN, number),
      box(
        'traf',
        box('tfhd', offsetsAreFromFragment, TRACK),
        box('tfdt', versionAndFlags(1, 0), bigEndian(8, start)),
        box('trun', hasOffsetDurationsSizesAndFlags, samples.length, dataOffset, ...rows),
      ),
    );
  const body = data.flat();
  const description = describe(describe(0).length + BOX_HEAD);
  return [description, bigEndian(4, BOX_HEAD + lengthOf(body)), Buffer.from('mdat'), ...body];
}
