// An H.264 stream is a row of NAL units. Slices hold pictures, and two kinds of parameter set say how to decode them.
import type { Size } from '@rx-v4l2/core';
import type { Stamp } from './clock';

/** From table 7-1 of H.264. */
const KIND = { firstSlice: 1, idr: 5, sps: 7, pps: 8, delimiter: 9 };
const START_CODE = Uint8Array.of(0, 0, 0, 1);

export interface ParameterSets {
  readonly sps: Uint8Array;
  readonly pps: readonly Uint8Array[];
}

/** The units of one picture. A keyframe's include the parameter sets. */
export interface AccessUnit extends ParameterSets {
  readonly units: readonly Uint8Array[];
  readonly keyframe: boolean;
}

export interface EncodedFrame extends AccessUnit, Stamp {
  readonly size: Size;
}

const kindOf = (unit: Uint8Array): number => (unit[0] ?? 0) & 0x1f;

export const isSlice = (unit: Uint8Array): boolean => kindOf(unit) >= KIND.firstSlice && kindOf(unit) <= KIND.idr;

/** Splits bytes in which a start code comes before each unit, as Annex B has it. */
export function splitAnnexB(bytes: Uint8Array): Uint8Array[] {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const code = START_CODE.subarray(1);
  const units: Uint8Array[] = [];
  let at = buffer.indexOf(code);
  while (at >= 0) {
    const start = at + code.length;
    at = buffer.indexOf(code, start);
    // No unit ends with a zero, so those are padding, or begin a long start code.
    let end = at < 0 ? buffer.length : at;
    while (end > start && buffer[end - 1] === 0) end--;
    if (end > start) units.push(buffer.subarray(start, end));
  }
  return units;
}

export const withStartCodes = (units: readonly Uint8Array[]): Uint8Array[] =>
  units.flatMap((unit) => [START_CODE, unit]);

/** The profile and the level, as RFC 6381 spells them. */
export const codecOf = ({ sps }: ParameterSets): string => `avc1.${Buffer.from(sps.subarray(1, 4)).toString('hex')}`;

/** Many encoders send their parameter sets once, and alone. This keeps them, and gives them to every keyframe. */
export class AccessUnits {
  private sps?: Uint8Array;
  private pps: Uint8Array[] = [];

  /** Gives `undefined` for units that hold no picture, or one that cannot be decoded yet. */
  read(units: readonly Uint8Array[], isKeyframe?: boolean): AccessUnit | undefined {
    const ofKind = (kind: number): Uint8Array[] => units.filter((unit) => kindOf(unit) === kind);
    this.sps = ofKind(KIND.sps).at(-1) ?? this.sps;
    if (ofKind(KIND.pps).length > 0) this.pps = ofKind(KIND.pps);
    const { sps, pps } = this;
    if (!sps || pps.length === 0 || !units.some(isSlice)) return undefined;

    const keyframe = isKeyframe === true || ofKind(KIND.idr).length > 0;
    if (!keyframe) return { units, keyframe, sps, pps };
    const rest = units.filter((unit) => ![KIND.delimiter, KIND.sps, KIND.pps].includes(kindOf(unit)));
    return { units: [...ofKind(KIND.delimiter), sps, ...pps, ...rest], keyframe, sps, pps };
  }
}
