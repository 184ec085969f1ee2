import type { SensorState } from '../values/sensor-state';
import { correctsHalfTurn } from './tuning';

/**
 * How far clockwise a sensor's frames must be turned. `mounted` is the control `camera_sensor_rotation`, which counts
 * the other way round.
 */
export function rotationOf(name: string, mounted: number, hasBothFlips: boolean): SensorState['rotation'] {
  // Both flips together are a half turn. That is how libcamera and older programs right such a sensor, and they leave
  // the flips on.
  if (mounted === 180) return hasBothFlips || correctsHalfTurn(name) ? 0 : 180;
  if (mounted === 90) return 270;
  return mounted === 270 ? 90 : 0;
}
