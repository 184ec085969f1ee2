/**
 * Why a setting of the sensor is not being adjusted.
 *
 * - `taken-over`: this program or another one set it.
 * - `refused`: the driver does not let it be set.
 * - `by-sensor`: the sensor or the lens adjusts it itself.
 * - `unreadable`: frames in this format cannot be measured.
 */
export type NotAutomatic = 'taken-over' | 'refused' | 'by-sensor' | 'unreadable';

/** How a raw sensor's samples become a picture. The steps come in this order, and sRGB's gamma follows them. */
export interface Development {
  /** The sample that no light gives, as a share of the format's whole range. It is taken off. */
  readonly blackLevel: number;
  /** The factors for red, green and blue that make white things white. Grey data has 1 for each. */
  readonly whiteBalance: readonly [red: number, green: number, blue: number];
  /** A factor for all three, which brightens the frames that come before a longer exposure shows. Otherwise 1. */
  readonly digitalGain: number;
  /** From the sensor's red, green and blue to sRGB's: nine numbers, row by row. */
  readonly matrix: readonly number[];
}

/** What the sensor was doing when it took one frame. It is plain data, so it survives `postMessage` and JSON. */
export interface SensorState {
  /** How long the frame was exposed, in the units of the control `exposure`: for most sensors, lines. */
  readonly exposure?: number;
  /** How many times the sensor amplified it, where 1 is the least that it can. An estimate for a sensor in no table. */
  readonly gain?: number;
  /** The value of the lens's control `focus_absolute`. Absent if the sensor has no lens that moves. */
  readonly focus?: number;
  /** Exposure, white balance and focus have stopped moving. */
  readonly settled: boolean;
  /** The exposure and the gain have reached their ends, and the picture is still too dark or too bright. */
  readonly limit?: 'too-dark' | 'too-bright';
  /** What is not being adjusted, and why. Empty when everything is. */
  readonly notAutomatic: Readonly<Partial<Record<'exposure' | 'gain' | 'focus', NotAutomatic>>>;
  /** How many degrees clockwise the frame must be turned to stand upright. */
  readonly rotation: 0 | 90 | 180 | 270;
  /** Absent if the frame is a finished picture already, as it is behind an ISP. */
  readonly development?: Development;
}
