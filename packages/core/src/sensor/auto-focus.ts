// Joins the pure controller of the focus to a lens's control.
import { constants as c } from '@rx-v4l2/ioctl';
import { controlFocus, startFocus, type FocusState, type View } from '../automatic/focus';
import { wasSetByHand } from '../device/set-by-hand';
import type { Task } from '../runtime/task';
import type { NotAutomatic } from '../values/sensor-state';
import { valueOf, type OpenSensor } from './open-sensor';
import { SteeredControls } from './steered-controls';

const { V4L2_CID_FOCUS_ABSOLUTE: FOCUS } = c;
/** Two frames are under way when the lens is told to move, and it swings for some milliseconds after. */
const LENS_DELAY = 3;
/** While the scene stays as it was focused on, its sharpness is measured in one frame of this many. */
const FRAMES_PER_LOOK = 4;

export class AutoFocus {
  private obstacle: NotAutomatic | undefined;
  private state: FocusState;
  private frames = 0;

  private constructor(readonly controls: SteeredControls) {
    this.state = startFocus(controls.range(FOCUS), this.position);
  }

  /** Gives `undefined` if there is no lens that moves. */
  static *open({ lens }: OpenSensor): Task<AutoFocus | undefined> {
    const controls = lens && (yield* SteeredControls.open(lens, [FOCUS]));
    if (!lens || !controls?.control(FOCUS)) return undefined;
    const focus = new AutoFocus(controls);
    if (yield* valueOf(lens, c.V4L2_CID_FOCUS_AUTO)) focus.obstacle = 'by-sensor';
    return focus;
  }

  get position(): number {
    return this.controls.value(FOCUS) ?? 0;
  }

  get whyNotAutomatic(): NotAutomatic | undefined {
    return this.obstacle ?? this.controls.whyNotAutomatic(FOCUS);
  }

  get isSearching(): boolean {
    const isMoving = 'probes' in this.state || !this.controls.hasRested(LENS_DELAY - 1);
    return isMoving && !this.whyNotAutomatic;
  }

  get isSettled(): boolean {
    return this.controls.hasRested(LENS_DELAY) && (this.state.phase === 'still' || Boolean(this.whyNotAutomatic));
  }

  /** Sends the lens to where the sweep begins, so that it is there once the exposure has settled. */
  *start(sensor: OpenSensor, isReadable: boolean): Task {
    if (!isReadable) this.obstacle ??= 'unreadable';
    if (this.obstacle) return;
    this.controls.want([[FOCUS, this.state.position]]);
    yield* this.exchange(sensor);
  }

  *exchange({ lens, nodes }: OpenSensor): Task {
    if (!lens || this.obstacle === 'by-sensor') return;
    if (wasSetByHand(lens.scope.kernel, nodes, [FOCUS, c.V4L2_CID_FOCUS_AUTO])) this.controls.isTakenOver = true;
    yield* this.controls.exchange(lens);
  }

  /** `look` measures the frame, and is called only if the frame is of use. */
  see(look: () => View, isExposureSettled: boolean): void {
    if (this.whyNotAutomatic || !this.controls.hasRested(LENS_DELAY)) return;
    const { state } = this;
    this.frames++;
    if (state.phase === 'still' && state.changedFor === 0 && this.frames % FRAMES_PER_LOOK !== 0) return;
    const range = this.controls.range(FOCUS);
    if (isExposureSettled && state.position === this.position) this.state = controlFocus(state, look(), range);
    // Noise counts as contrast, so what was measured at another gain cannot be compared with what comes next.
    if (!isExposureSettled && 'probes' in state) this.state = startFocus(range, state.home);
    this.controls.want([[FOCUS, this.state.position]]);
  }
}
