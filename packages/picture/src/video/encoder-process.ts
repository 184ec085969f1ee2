import type { Size } from '@rx-v4l2/core';
import type { Stamp } from './clock';
import { argumentsFor, type Encoder, type Encoding } from './encoders';
import { Ffmpeg } from './ffmpeg';
import { FLV_TIME_WRAP, FlvReader, type Packet } from './flv';
import { AccessUnits, type EncodedFrame } from './h264';
import { matroskaFrame, matroskaHeader } from './matroska';

/** One frame as ffmpeg is given it. */
export interface Input {
  readonly pieces: readonly Uint8Array[];
  readonly keyframe: boolean;
  readonly stamp: Stamp;
}

/** Gives frames to one ffmpeg, and reads each back as H.264 with the stamp that it had. */
export class EncoderProcess {
  /** Settles when ffmpeg is gone, with an error unless it did its work. */
  readonly outcome: Promise<Error | undefined>;
  private readonly ffmpeg: Ffmpeg;
  private readonly flv = new FlvReader();
  private readonly accessUnits = new AccessUnits();
  private readonly size: Size;
  /** Of the frames that ffmpeg has, oldest first. */
  private readonly stamps: Stamp[] = [];
  private origin?: number;
  private hasOutput = false;

  constructor(
    encoder: Encoder,
    encoding: Encoding,
    private readonly onFrame: (frame: EncodedFrame) => void,
  ) {
    this.size = encoding.size;
    this.ffmpeg = new Ffmpeg(encoding.ffmpeg, argumentsFor(encoder, encoding), (bytes) => this.read(bytes));
    this.outcome = this.ffmpeg.outcome.then((error) => {
      if (error || this.hasOutput) return error;
      return this.ffmpeg.error('made no video');
    });
    void this.ffmpeg.write(matroskaHeader(encoding.track));
  }

  /** Resolves when there is room for the next. */
  write({ pieces, keyframe, stamp }: Input): Promise<void> {
    this.origin ??= stamp.time;
    this.stamps.push(stamp);
    return this.ffmpeg.write(matroskaFrame(stamp.time - this.origin, pieces, keyframe));
  }

  end(): void {
    this.ffmpeg.endInput();
  }

  kill(reason: string): void {
    this.ffmpeg.kill(reason);
  }

  private read(bytes: Buffer): void {
    let packets: Packet[] = [];
    try {
      packets = this.flv.read(bytes);
    } catch (error) {
      this.kill((error as Error).message);
    }
    for (const { time, units } of packets) {
      const accessUnit = this.accessUnits.read(units);
      const stamp = accessUnit && this.takeStamp(time);
      if (!accessUnit || !stamp) continue;
      this.hasOutput = true;
      this.onFrame({ ...accessUnit, ...stamp, size: this.size });
    }
  }

  /** Frames come back in order, but a decoder or an encoder may have left some out. */
  private takeStamp(time: number): Stamp | undefined {
    const origin = this.origin ?? 0;
    const index = this.stamps.findIndex((stamp) => (stamp.time - origin) % FLV_TIME_WRAP === time);
    return this.stamps.splice(0, Math.max(index, 0) + 1).at(-1);
  }
}
