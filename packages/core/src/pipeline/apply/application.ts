import type { Format } from '@rx-v4l2/ioctl';
import { setInputIndex } from '../../device/inputs';
import type { Port } from '../../device/port';
import { setRoutes } from '../../device/routing';
import { queryTimings, setTimings } from '../../device/signal';
import { otherStandardSeen, setStandard } from '../../device/standard';
import { hasKind } from '../../errors/kernel-error';
import { withSourceColorimetry } from '../../formats/colorimetry';
import { isCapture, linkKey } from '../../media/graph';
import type { MediaDevice } from '../../media/media-device';
import { readConstraints, type Wishes } from '../../negotiation/constraints';
import { distance } from '../../negotiation/fitness';
import { offerFormat } from '../../negotiation/proposal';
import { rejectsUnknownRate } from '../../negotiation/rate';
import type { Rejections } from '../../negotiation/rejections';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { saveSignal } from '../../transaction/saved-signal';
import type { Saved } from '../../transaction/rollback';
import { pictureOf, sameData, sameSize } from '../../values/agreement';
import { sameTimings, showTimings } from '../../values/dv-timings';
import type { Finding } from '../../values/finding';
import { describeFormat, quote, showSize } from '../../values/text';
import type { Fraction, Rectangle } from '../../values/types';
import { check } from '../check/check-pipeline';
import { formatsAlong, type Plan, type PlanStep } from '../plan/plan';
import type { RunningPart } from '../running';
import { askOutput } from '../walk';
import { appliedView } from './applied-view';
import { Flow, type PictureStep } from './flow';
import { enabledBeside, switchLink } from './links';
import { Pace } from './pace';
import { saveFor } from './prepare';
import { holderOf, isAlreadySet, portFor, showStep, type StepOf } from './steps';

/** What one plan's failure tells about the plans after it. */
export interface Failures {
  readonly rejections: Rejections;
  /** The links that the driver would not enable, with its answers. */
  readonly links: Map<string, Error>;
  /** The modes of raw sensors that did not reach a required rate. */
  readonly slowModes: Set<string>;
  /** The entities for which a plan had to guess. */
  readonly blind: Set<string>;
}

/** A key for a raw sensor's mode together with the rate that is asked of it, for `Failures.slowModes`. */
function modeKey({ steps, constraints }: Plan): string {
  const at = steps.findIndex(({ type }) => type === 'rate');
  return JSON.stringify([steps[at - 1], constraints.frameRate]);
}

/** Whether a plan would fail just as an earlier one did. */
export const isDoomed = (plan: Plan, { links, slowModes }: Failures): boolean =>
  slowModes.has(modeKey(plan)) ||
  plan.steps.some((step) => step.type === 'link' && step.enabled && links.has(linkKey(step)));

/**
 * Applies one plan to the devices, step by step. The private methods that give a boolean give false if the driver did
 * not do as the plan says, and record why in `failures`.
 */
export class Application {
  private readonly wishes: Wishes;
  private readonly rejections: Rejections;
  private interval: Fraction | undefined;
  private displaced = 0;
  private readonly flow: Flow;
  private readonly pace = new Pace();
  private readonly saved: Saved[] = [];
  private readonly savedEntities = new Set<string>();
  /**
   * The index of the step after a raw sensor's rate, or the number of steps if there is no such rate. Only setting that
   * rate shows whether it can be reached, so the devices further on are not saved until it has been.
   */
  private readonly firstStepAfterRate: number;

  constructor(
    private readonly device: MediaDevice,
    private readonly plan: Plan,
    private readonly running: RunningPart,
    private readonly failures: Failures,
  ) {
    this.wishes = readConstraints(plan.constraints);
    this.rejections = failures.rejections;
    this.interval = plan.result.interval;
    this.flow = new Flow(device.graph);
    this.firstStepAfterRate =
      plan.steps.findIndex((step) => step.type === 'rate' && step.via === 'blanking') + 1 || plan.steps.length;
  }

  /** Gives the list of what must be put back. It grows as the plan goes on. */
  *save(steps = this.plan.steps.slice(0, this.firstStepAfterRate)): Task<Saved[]> {
    this.saved.push(...(yield* saveFor(this.device, steps, this.running, this.savedEntities)));
    return this.saved;
  }

  *run(): Task<Plan | undefined> {
    const { device, plan, wishes, rejections } = this;
    const settled: PlanStep[] = [];
    for (const [index, step] of plan.steps.entries()) {
      if (index === this.firstStepAfterRate) yield* this.save(plan.steps.slice(index));
      const made = yield* this.carry(step);
      if (!made) return undefined;
      settled.push(made);
    }

    // Setting one pad can change another that was set earlier, so everything is read back at the end.
    const steps: PlanStep[] = [];
    for (const step of settled) {
      const made = yield* this.readBack(step);
      if (!made) return undefined;
      steps.push(made);
    }
    const last = steps.findLast((step) => 'format' in step && !step.side && step.entity === plan.path.at(-1));
    const stated = last && 'format' in last ? last.format : plan.result;
    const isStored = last?.type === 'node-format' && plan.path.length > 1;
    const format = isStored ? withSourceColorimetry(stated, formatsAlong(steps)) : stated;
    const result = { ...format, ...(this.interval && { interval: this.interval }) };
    if (rejections.rejects(result, wishes) || rejectsUnknownRate(rejections, result, wishes)) return undefined;
    if (plan.assumed && !(yield* this.passesCheck())) return undefined;
    const { fieldOfView: expected, ...rest } = plan;
    const view = (yield* appliedView(device, steps)) ?? (sameSize(result, plan.result) ? expected : undefined);
    if (isStored) (yield* device.nodes.videoNode(device.graph.entity(last.entity))).noteContents(stated, format);
    const linkChanges = plan.linkChanges + this.displaced;
    return {
      ...rest,
      result,
      ...(view && { fieldOfView: view }),
      distance: distance(result, wishes),
      linkChanges,
      steps,
    };
  }

  /** Makes a step, and gives it as it came out. In a plan that leans on a guess, a driver may choose another size. */
  private *carry(planned: PlanStep): Task<PlanStep | undefined> {
    const { flow } = this;
    if (!this.plan.assumed || (planned.type !== 'selection' && !('format' in planned)))
      return (yield* this.make(planned)) ? planned : undefined;
    const step = flow.adapt(planned);
    const isOpen = step.assumed ?? !sameData(step, planned);
    const isFree =
      isOpen && (step.type === 'selection' || flow.isOutput(step)) && !holderOf(this.device, this.running, step);
    let made: PictureStep | undefined;
    if (isFree) made = yield* this.letDriverChoose(step);
    else if (yield* this.make(step)) made = step;
    if (made) flow.note(planned, made.type === 'selection' ? made.rectangle : made.format);
    return made;
  }

  private *letDriverChoose(step: PictureStep): Task<PictureStep | undefined> {
    const port = yield* portFor(this.device, step);
    if (step.type === 'selection') {
      // A rectangle that can be read was taken for one that can be set.
      const chosen = yield* ifAccepted(port.setSelection(step.target, step.rectangle, 'active'));
      const rectangle = chosen ?? (yield* ifAccepted(port.getSelection(step.target, 'active')));
      return { ...step, rectangle: rectangle ?? step.rectangle };
    }
    const { format = step.format } = yield* askOutput(port, step.format, 'active');
    // A block may trim the picture. If it makes more than it is given, it is only keeping an old format.
    const { width, height } = this.flow.incoming(step) ?? format;
    const isPossible = format.code === step.format.code && format.width <= width && format.height <= height;
    return isPossible || this.keepsFormat(step, format) ? { ...step, format } : undefined;
  }

  /** The steps of a guess can each hold, and the pipeline still not start. */
  private *passesCheck(): Task<boolean> {
    const { device, plan, rejections } = this;
    const end = device.graph.entity(plan.path.at(-1) ?? '');
    const findings = isCapture(end) ? yield* check(device, end.name) : [];
    const isOwn = ({ source }: Finding): boolean => plan.path.includes(source?.entity ?? '');
    const faults = findings.filter(
      (one) => one.severity === 'error' || (one.problem === 'impossible-conversion' && isOwn(one)),
    );
    for (const { message } of faults) rejections.note(message);
    return faults.length === 0;
  }

  private *readBack(step: PlanStep): Task<PlanStep | undefined> {
    if (step.type !== 'selection' && !('format' in step)) return step;
    const port = yield* portFor(this.device, step);
    if (step.type === 'selection') {
      const rectangle = yield* ifAccepted(port.getSelection(step.target, 'active'));
      return this.keepsRectangle(step, rectangle) ? { ...step, rectangle: rectangle ?? step.rectangle } : undefined;
    }
    const format = yield* ifAccepted(port.getFormat('active'));
    return !format ? step : this.keepsFormat(step, format) ? { ...step, format } : undefined;
  }

  private keepsFormat(step: StepOf<'pad-format' | 'node-format'>, active: Format): boolean {
    const fieldHolds = step.type === 'node-format' || [active.field, 'any'].includes(step.format.field);
    if (active.code === step.format.code && sameSize(active, step.format) && fieldHolds) return true;
    const [tried, applied] = [step.format, active].map(describeFormat);
    const expected = step.assumed ? `was assumed to take ${tried}` : `took ${tried} in a trial`;
    this.rejections.note(`${showStep(step)} ${expected}, but gave ${applied} when it was applied.`);
    return false;
  }

  /**
   * Whether a rectangle came out as planned. If the plan is for a video node alone, the driver may adjust it to its
   * scaler's limits. In a longer pipeline its size must be exact, because the formats around it depend on that.
   */
  private keepsRectangle(step: StepOf<'selection'>, active: Rectangle | undefined): boolean {
    if (!active || sameSize(active, step.rectangle) || this.plan.path.length === 1) return true;
    this.rejections.note(
      `${showStep(step)} gave a ${step.target} of ${showSize(active)}, not ${showSize(step.rectangle)}.`,
    );
    return false;
  }

  private *make(step: PlanStep): Task<boolean> {
    const { device, rejections } = this;
    const isHeld = holderOf(device, this.running, step) !== undefined;
    if (step.type === 'rate') return yield* this.makeRate(step, isHeld);
    if (isHeld) return true;
    if (step.type === 'link') return (yield* isAlreadySet(device, step)) || (yield* this.makeLink(step));
    if (step.type === 'routes') {
      const subdev = yield* device.nodes.subdev(device.graph.entity(step.entity));
      const holds = sameData(yield* setRoutes(subdev, step.routes, 'active'), step.routes);
      if (!holds) rejections.note(`${quote(step.entity)} did not keep its routes.`);
      return holds;
    }
    const port = yield* portFor(device, step);
    if (step.type === 'dv-timings') return yield* this.followSignal(step, port);
    if (step.type === 'tv-standard') return yield* this.followStandard(step, port);
    const maySkip = step.type === 'input' || step.side || (step.type === 'selection' && port.type === 'node');
    if (maySkip && (yield* isAlreadySet(device, step))) return true;
    if (step.type === 'input') {
      yield* setInputIndex(port, step.index);
      // The new input's timings or standard could not be read before.
      this.saved.unshift(...(yield* saveSignal(port.handle)));
      return true;
    }
    // A block's output may refuse to be set, and hold the right format all the same.
    if (step.type === 'pad-format' && this.flow.isOutput(step) && step.entity !== this.plan.path[0])
      return this.keepsFormat(step, (yield* askOutput(port, step.format, 'active')).format ?? step.format);
    if (step.type !== 'selection')
      return this.keepsFormat(step, yield* offerFormat(port, pictureOf(step.format), 'active'));
    const isSet = yield* ifAccepted(port.setSelection(step.target, step.rectangle, 'active'));
    if (!isSet) rejections.note(`${showStep(step)} would not take a ${step.target} of ${showSize(step.rectangle)}.`);
    return isSet !== undefined;
  }

  /**
   * Switches a link. Some source pads take only one enabled link at a time, and the only sign of that is EBUSY from the
   * driver. In that case this disables the pad's other links and tries again.
   */
  private *makeLink(step: StepOf<'link'>): Task<boolean> {
    const { device } = this;
    const attempt = function* (...before: StepOf<'link'>[]): Task<Error | undefined> {
      try {
        for (const setting of [...before, step]) yield* switchLink(device, setting);
        return undefined;
      } catch (error) {
        if (hasKind(error, 'busy', 'read-only', 'invalid-argument')) return error;
        throw error;
      }
    };
    let refusal = yield* attempt();
    const others = step.enabled ? enabledBeside(device.graph, step) : [];
    if (hasKind(refusal, 'busy') && others.length > 0) {
      refusal = yield* attempt(
        ...others.map(({ source, sink }) => ({ type: 'link' as const, source, sink, enabled: false })),
      );
      this.displaced += others.length;
    }
    if (refusal) this.failures.links.set(linkKey(step), refusal);
    return !refusal;
  }

  private *followSignal(step: StepOf<'dv-timings'>, { handle }: Port): Task<boolean> {
    const signal = yield* queryTimings(handle);
    if (!sameTimings(signal, step.timings)) {
      this.rejections.note(
        `The signal at ${quote(step.entity)} is now ${showTimings(signal)}, not ${showTimings(step.timings)}. Plan again.`,
      );
      return false;
    }
    if (!(yield* isAlreadySet(this.device, step))) yield* setTimings(handle, signal);
    return true;
  }

  private *followStandard(step: StepOf<'tv-standard'>, { handle }: Port): Task<boolean> {
    const other = yield* otherStandardSeen(handle, step.standard);
    if (other) {
      this.rejections.note(`The signal at ${quote(step.entity)} is now ${other}, not ${step.standard}. Plan again.`);
      return false;
    }
    if (!(yield* isAlreadySet(this.device, step))) yield* setStandard(handle, step.standard);
    return true;
  }

  /**
   * Sets the rate and checks it against the constraints. If the sensor is streaming (`isHeld`), its rate is only read.
   */
  private *makeRate(step: StepOf<'rate'>, isHeld: boolean): Task<boolean> {
    const port = yield* portFor(this.device, step);
    this.interval = yield* isHeld ? this.pace.read(port) : this.pace.set(port, step, this.wishes);
    const isMissed = this.rejections.rejects({ ...this.plan.result, interval: this.interval }, this.wishes);
    if (isMissed && step.via === 'blanking') this.failures.slowModes.add(modeKey(this.plan));
    return !isMissed;
  }
}
