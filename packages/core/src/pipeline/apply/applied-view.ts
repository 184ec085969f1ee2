import { canScale } from '../../formats/physics';
import type { MediaDevice } from '../../media/media-device';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { sameSize } from '../../values/agreement';
import type { PlanStep } from '../plan/plan';
import { cropView, fieldOfView, scaleView, sensorArea, wholeView, type FieldOfView } from '../survey/field-of-view';
import { portFor } from './steps';

/**
 * Works out what part of the sensor an applied plan shows. Many sensors say which pixels they read out only for their
 * active mode, so this can be known now even if it was not when the plan was made.
 */
export function* appliedView(device: MediaDevice, steps: readonly PlanStep[]): Task<FieldOfView | undefined> {
  const [first, ...rest] = steps.filter(
    (step) => (step.type === 'pad-format' || step.type === 'selection') && !step.side,
  );
  if (first?.type !== 'pad-format') return undefined;
  const port = yield* portFor(device, first);
  const area = yield* sensorArea(port);
  const crop = area && (yield* ifAccepted(port.getSelection('crop', 'active')));
  if (!area || !crop) return undefined;
  let view = wholeView(first.format);
  for (const step of rest) {
    if (step.type === 'selection') view = (step.target === 'crop' ? cropView : scaleView)(view, step.rectangle);
    if (step.type !== 'pad-format' || sameSize(step.format, view.size)) continue;
    // If a block that is not a scaler or an image processor changes the size, it may be cropping, so the view is
    // unknown.
    const isScaler = /scaler|isp/.test(device.graph.entity(step.entity).function);
    if (!isScaler || !canScale(step.format.code, step.format.code)) return undefined;
    view = scaleView(view, step.format);
  }
  return fieldOfView(area, crop, first.format, view);
}
