// A raw sensor that sees a scene. Its pixels follow its controls, some frames late, with a black level, clipping and noise.
import { traitsOf, type Format } from '@rx-v4l2/ioctl';
import type { Size } from '@rx-v4l2/core';
import type { FakeCapture, FakeVideoNode } from '../declare/types';
import { ANALOGUE_GAIN, DIGITAL_GAIN, EXPOSURE, FOCUS, HFLIP, VFLIP } from '../ready-made/controls';
import { blurred, responseAt, seenThrough, type Responses } from './optics';
import type { FakeScene } from './scene';
import { storeLine } from './store';

/** Each but the scene is a function of the milliseconds since the stream started. */
export interface Surroundings {
  readonly scene: FakeScene;
  readonly lux: (time: number) => number;
  readonly kelvin: (time: number) => number;
}

/** It must have the controls for exposure, both gains and both flips. */
export interface LitSensor {
  /** Its entity. */
  readonly name: string;
  readonly depth: number;
  /** As a share of the whole range. */
  readonly blackLevel: number;
  readonly gainOf: (code: number) => number;
  /** What is written during frame N shows in frame N plus this. */
  readonly delays: { readonly exposure: number; readonly gain: number };
  /** How many lines of exposure fill the range, for white at 1,000 lux and no gain. */
  readonly linesToFill: number;
  readonly responses: Responses;
  /** How many electrons fill the range at no gain. The fewer, the more noise; `Infinity` gives none. */
  readonly electrons: number;
  readonly isUpsideDown: boolean;
  /** `sharpAt` is the position at which the scene is in focus. */
  readonly lens?: { readonly name: string; readonly sharpAt: (time: number) => number };
}

/** The scene is drawn no wider than this, to keep a fake quick. */
const WIDEST_DRAWING = 480;
const LENS_DELAY = 2;
/** The radius of the blur, as a share of the picture's width, for each step that the lens is off. */
const BLUR_PER_STEP = 1 / 25_000;
const READ_NOISE_ELECTRONS = 2;
const UNIT_DIGITAL_GAIN = 256;
const LONGEST_DELAY = 8;

// Under Jest, looking a global up for each pixel takes far longer than the arithmetic.
const { min, max, sqrt } = Math;

let noiseTable: Float32Array | undefined;

/** Nearly normal noise, the same in every run. Its length is prime, so that it does not line up with a picture's lines. */
function noise(): Float32Array {
  let seed = 1;
  const random = (): number => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return seed / 2 ** 32 - 0.5;
  };
  noiseTable ??= Float32Array.from({ length: 65_521 }, () => 2 * (random() + random() + random()));
  return noiseTable;
}

type Setting = Record<'sequence' | 'lines' | 'gain' | 'focus', number>;

class LitStream {
  /** What the controls held as each of the latest frames began, oldest first. */
  private history: Setting[] = [];
  private noiseAt = 0;
  private seen: { rgb: Buffer; kelvin: number; radius: number; planes: Float32Array[] } | undefined;

  constructor(
    private readonly sensor: LitSensor,
    private readonly surroundings: Surroundings,
    private readonly capture: FakeCapture,
  ) {}

  paint(bytes: Uint8Array, format: Format, sequence: number): void {
    const { sensor, capture } = this;
    const { width, height } = format;
    this.remember(sequence);
    const shrink = 2 * Math.ceil(width / 2 / WIDEST_DRAWING);
    const drawing = { width: Math.ceil(width / shrink), height: Math.ceil(height / shrink) };
    const planes = this.look(drawing, this.inForce(sequence, LENS_DELAY).focus);
    const { lines } = this.inForce(sequence, sensor.delays.exposure);
    const { gain } = this.inForce(sequence, sensor.delays.gain);
    const exposure = (this.surroundings.lux(capture.time) / 1000) * (lines / sensor.linesToFill);

    const isMirrored = Boolean(capture.control(sensor.name, HFLIP)) !== sensor.isUpsideDown;
    const isFlipped = Boolean(capture.control(sensor.name, VFLIP)) !== sensor.isUpsideDown;
    const columns = Uint16Array.from({ length: width }, (_, x) => (isMirrored ? width - 1 - x : x) / shrink);
    const rowOf = (y: number): number => Math.floor((isFlipped ? height - 1 - y : y) / shrink);
    const { order } = traitsOf(format.code);
    const stride = format.planes?.[0]?.bytesPerLine ?? 0;
    for (let y = 0; y < height; y++) {
      if (y >= 2 && rowOf(y) === rowOf(y - 2)) {
        bytes.copyWithin(y * stride, (y - 2) * stride, (y - 1) * stride);
        continue;
      }
      const pair = [0, 1].map((x) => planes['RGB'.indexOf(order[2 * (y % 2) + x] ?? 'G')]);
      const rows = pair.map((plane) => plane?.subarray(rowOf(y) * drawing.width) ?? new Float32Array());
      const samples = this.expose(rows, columns, exposure, gain);
      storeLine(bytes.subarray(y * stride, (y + 1) * stride), samples, sensor.depth, format);
    }
  }

  private remember(sequence: number): void {
    const { name, gainOf, lens } = this.sensor;
    const { control } = this.capture;
    const gain = (gainOf(control(name, ANALOGUE_GAIN)) * control(name, DIGITAL_GAIN)) / UNIT_DIGITAL_GAIN;
    const setting = { sequence, lines: control(name, EXPOSURE), gain, focus: lens ? control(lens.name, FOCUS) : 0 };
    this.history = [...this.history.slice(-LONGEST_DELAY), setting];
  }

  private inForce(sequence: number, delay: number): Setting {
    return this.history.findLast((setting) => setting.sequence <= sequence + 1 - delay) ?? (this.history[0] as Setting);
  }

  /** Most frames see what the one before them did, and that is not worked out again. */
  private look(size: Size, focus: number): Float32Array[] {
    const { lens, responses } = this.sensor;
    const { time } = this.capture;
    const rgb = Buffer.alloc(3 * size.width * size.height);
    this.surroundings.scene(time, { data: rgb, ...size });
    const kelvin = this.surroundings.kelvin(time);
    const radius = lens ? Math.abs(focus - lens.sharpAt(time)) * BLUR_PER_STEP * size.width : 0;
    if (this.seen?.kelvin !== kelvin || this.seen.radius !== radius || !this.seen.rgb.equals(rgb)) {
      const sharp = seenThrough(rgb, responseAt(responses, kelvin));
      const planes = radius > 0 ? sharp.map((plane) => blurred(plane, size, radius)) : sharp;
      this.seen = { rgb, kelvin, radius, planes };
    }
    return this.seen.planes;
  }

  /** `rows` has the light for the even and for the odd pixels, and `columns` where in those each pixel looks. */
  private expose(rows: Float32Array[], columns: Uint16Array, exposure: number, gain: number): Uint16Array {
    const { depth, blackLevel, electrons } = this.sensor;
    const black = blackLevel * 2 ** depth;
    const white = 2 ** depth - 1;
    const table = noise();
    const readVariance = (READ_NOISE_ELECTRONS / electrons) ** 2;
    const samples = new Uint16Array(columns.length);
    let at = this.noiseAt;
    for (let x = 0; x < columns.length; x++) {
      const light = (rows[x & 1]?.[columns[x] ?? 0] ?? 0) * exposure;
      at = at + 1 < table.length ? at + 1 : 0;
      const noisy = light + (table[at] ?? 0) * sqrt(light / electrons + readVariance);
      samples[x] = min(max(black + noisy * gain * (white - black) + 0.5, 0), white);
    }
    this.noiseAt = at;
    return samples;
  }
}

/** Gives the `paint` of the video nodes that store this sensor's frames. */
export function paintLit(sensor: LitSensor, surroundings: Surroundings): NonNullable<FakeVideoNode['paint']> {
  const streams = new WeakMap<FakeCapture, LitStream>();
  return ([plane = new Uint8Array()], format, sequence, _, capture) => {
    if (!capture) throw new TypeError("A lit sensor's paint needs its fifth argument too, which has the controls");
    const stream = streams.get(capture) ?? new LitStream(sensor, surroundings, capture);
    streams.set(capture, stream);
    stream.paint(plane, format, sequence);
  };
}
