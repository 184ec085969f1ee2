// ffmpeg answers in FLV, which gives each frame's length and time the moment that it is encoded. In bare H.264 or in
// MP4, a frame is known to be whole only when the next one comes.
import { splitAnnexB } from './h264';

export interface Packet {
  /** In milliseconds, modulo {@link FLV_TIME_WRAP}. */
  readonly time: number;
  readonly units: readonly Uint8Array[];
}

export const FLV_TIME_WRAP = 2 ** 31;

/** The lengths of what comes before the first tag, before and after a tag's body, and before the H.264 in a body. */
const LENGTH = { fileHead: 13, tagHead: 11, tagTail: 4, videoHead: 5 };
const VIDEO_TAG = 9;
const CONTENT = { parameterSets: 0, picture: 1 };

/** Reads units that each follow their length, and says where they end. */
function readUnits(bytes: Buffer, start: number, width: number, count: number): { units: Buffer[]; end: number } {
  const units: Buffer[] = [];
  let end = start;
  while (units.length < count && end + width <= bytes.length) {
    const from = end + width;
    end = from + bytes.readUIntBE(end, width);
    units.push(bytes.subarray(from, end));
  }
  return { units, end };
}

/** Reads the record that MP4 calls avcC. */
function readParameterSets(record: Buffer): Buffer[] {
  const sps = readUnits(record, 6, 2, (record[5] ?? 0) & 0x1f);
  const pps = readUnits(record, sps.end + 1, 2, record[sps.end] ?? 0);
  return [...sps.units, ...pps.units];
}

export class FlvReader {
  private rest: Buffer = Buffer.alloc(0);
  private isPastHead = false;
  /** With an encoder that gives no parameter sets beforehand, ffmpeg 5 leaves the start codes in. */
  private hasLengths = false;

  /** Takes ffmpeg's output in pieces of any size, and gives the packets that are whole by now. */
  read(piece: Buffer): Packet[] {
    this.rest = this.rest.length > 0 ? Buffer.concat([this.rest, piece]) : piece;
    if (!this.isPastHead) {
      if (this.rest.length < LENGTH.fileHead) return [];
      if (this.rest.toString('latin1', 0, 3) !== 'FLV') throw new Error('what it wrote is not video');
      this.rest = this.rest.subarray(LENGTH.fileHead);
      this.isPastHead = true;
    }
    const packets: Packet[] = [];
    while (this.rest.length >= LENGTH.tagHead) {
      const bodyEnd = LENGTH.tagHead + this.rest.readUIntBE(1, 3);
      if (this.rest.length < bodyEnd + LENGTH.tagTail) break;
      const time = this.rest.readUInt8(7) * 2 ** 24 + this.rest.readUIntBE(4, 3);
      const body = this.rest.subarray(LENGTH.tagHead, bodyEnd);
      if (this.rest[0] === VIDEO_TAG) packets.push({ time, units: this.unitsOf(body) });
      this.rest = this.rest.subarray(bodyEnd + LENGTH.tagTail);
    }
    return packets;
  }

  private unitsOf(body: Buffer): Uint8Array[] {
    const data = body.subarray(LENGTH.videoHead);
    if (body[1] === CONTENT.parameterSets) {
      const sets = readParameterSets(data);
      this.hasLengths ||= sets.length > 0;
      return sets;
    }
    if (body[1] !== CONTENT.picture) return [];
    return this.hasLengths ? readUnits(data, 0, 4, Infinity).units : splitAnnexB(data);
  }
}
