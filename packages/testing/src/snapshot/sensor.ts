// What follows from a sensor's mode, in a replay: the part of the sensor that it reads out, and its blanking.
import type { FakeStream, FakeSubdev } from '../declare/types';
import { HBLANK, VBLANK } from '../ready-made/controls';
import type { StreamRecord, SubdevRecord } from './schema';

/** A driver that gives one crop for every mode has told only that of its active one. */
export function selectionsFrom({ selections, modeCrops, format }: StreamRecord): FakeStream['selections'] {
  if (!modeCrops) return selections;
  const varies = new Set(modeCrops.map(({ crop }) => JSON.stringify(crop))).size > 1;
  return ({ width, height }, { which }) => {
    const isRecorded = width === format?.width && height === format.height;
    const listed = modeCrops.find((mode) => mode.width === width && mode.height === height)?.crop;
    return { ...selections, crop: isRecorded ? selections?.crop : varies || which === 'try' ? listed : undefined };
  };
}

/** No trial shows another mode's blanking. The length of a line is taken to stay as it is, as it does in most sensors. */
export function blankingFrom({ controls, pads }: SubdevRecord): FakeSubdev['onChange'] {
  const [horizontal, vertical] = [HBLANK, VBLANK].map((id) => controls.find((control) => control.id === id));
  const stream = pads.at(-1)?.streams[0];
  const recorded = stream?.modeCrops && stream.format;
  if (!horizontal || !vertical || !recorded) return undefined;
  return ({ id, format, update }) => {
    if (id !== undefined) return;
    const shift = (value: string | number | undefined, side: 'width' | 'height'): number =>
      Math.max(Number(value ?? 0) + recorded[side] - format[side], 0);
    const [min, max, value] = [horizontal.min, horizontal.max, horizontal.value].map((one) => shift(one, 'width'));
    update(HBLANK, { min, max, default: shift(horizontal.default, 'width'), value });
    update(VBLANK, { max: Math.max(shift(vertical.max, 'height'), Number(vertical.min)) });
  };
}
