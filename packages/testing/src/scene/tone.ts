// What a camera's exposure and brightness controls do to its picture.
import type { FakeControl } from '../declare/types';
import { BRIGHTNESS, EXPOSURE, EXPOSURE_ABSOLUTE } from '../ready-made/controls';

type Read = (id: number) => number;

const toLinear = (value: number): number => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
const toSrgb = (light: number): number => (light <= 0.0031308 ? light * 12.92 : 1.055 * light ** (1 / 2.4) - 0.055);

/** A control that is absent, or that an automatic mode has locked, counts as being at its default. */
function settingOf(control: FakeControl | undefined, read: Read): { value: number; usual: number } {
  const usual = Number(control?.default ?? control?.min ?? 0);
  if (!control || (control.needs && read(control.needs.id) !== control.needs.value)) return { value: usual, usual };
  return { value: read(control.id), usual };
}

/** Changes a drawing in place. With the controls at their defaults it stays as it was drawn. */
export function applyTone(rgb: Uint8Array, controls: readonly FakeControl[], read: Read): void {
  const exposure = settingOf(
    controls.find(({ id }) => id === EXPOSURE || id === EXPOSURE_ABSOLUTE),
    read,
  );
  const brightness = settingOf(
    controls.find(({ id }) => id === BRIGHTNESS),
    read,
  );
  const gain = Math.max(exposure.value, 1) / Math.max(exposure.usual, 1);
  const lift = brightness.value - brightness.usual;
  if (gain === 1 && lift === 0) return;
  const levels = Uint8ClampedArray.from(
    { length: 256 },
    (_, level) => 255 * toSrgb(Math.min(gain * toLinear(level / 255), 1)) + lift,
  );
  for (let at = 0; at < rgb.length; at++) rgb[at] = levels[rgb[at] ?? 0] ?? 0;
}
