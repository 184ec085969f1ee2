import { codeValue, errno } from '@rx-v4l2/ioctl';
import { collect } from '../device/list';
import { openSubdev } from '../device/subdev';
import { ModeTree } from '../enumeration/modes';
import { kernelError } from '../errors/kernel-error';
import { OverconstrainedError } from '../errors/overconstrained-error';
import { familyOf } from '../formats/traits';
import type { MediaDevice } from '../media/media-device';
import type { OpenNodes } from '../media/open-nodes';
import type { Wishes } from '../negotiation/constraints';
import { applyFirstPlan } from '../pipeline/apply/apply-plan';
import { findPlans } from '../pipeline/plan/find-plans';
import type { Plan } from '../pipeline/plan/plan';
import { nodesInUse } from '../pipeline/running';
import type { Handle } from '../runtime/handle';
import { ifAccepted } from '../runtime/optional';
import type { Pull, Task } from '../runtime/task';
import { receptionAt, sizeReceived } from '../transaction/follow-signal';
import { sizeOf } from '../values/agreement';
import { quote, showList, showSize } from '../values/text';
import type { Size } from '../values/types';
import type { FoundCamera } from './find-cameras';
import { destinationsOf, withTrialNodes, type Destination } from './destinations';
import { byArea, cameraSize, COMMON_SIZES, fitsIn, largestOf, ratesOf, type CameraSize } from './sizes';
import type { CameraBackend } from './backend';

/** One sensor or HDMI input of a board. */
export class BoardBackend implements CameraBackend {
  /** The entities of the last plan that was applied. */
  private applied: readonly string[] | undefined;
  private linked: readonly string[] | undefined;
  private remoteSensor: Handle | undefined;

  constructor(
    private readonly device: MediaDevice,
    private readonly camera: FoundCamera,
  ) {}

  *configure(wishes: Wishes): ReturnType<CameraBackend['configure']> {
    const { device } = this;
    const destinations = yield* this.freeDestinations();
    const plan = yield* withTrialNodes(device, (nodes) => this.apply(nodes, destinations, wishes));
    this.applied = plan.path;
    return { node: yield* device.nodes.videoNode(device.graph.entity(plan.path.at(-1) ?? '')), settings: plan.result };
  }

  /** The sensor's own sizes, and the common ones below them, as far as there is a plan for each. */
  *sizes(): Task<CameraSize[]> {
    const destinations = yield* this.destinations();
    const own = yield* this.sensorSizes();
    const common = COMMON_SIZES.filter((size) => own.some((bounds) => fitsIn(size, bounds)));
    const sizes: CameraSize[] = [];
    for (const size of new Map([...own, ...common].map((one) => [showSize(one), one])).values()) {
      const plan = yield* withTrialNodes(this.device, (nodes) => this.planAt(size, nodes, destinations));
      if (plan) sizes.push(cameraSize(size, [{ code: plan.result.code, frameRates: yield* this.ratesIn(plan) }]));
    }
    return sizes.sort(byArea);
  }

  *controlNodes(): Task<Handle[]> {
    const { device, camera } = this;
    if (!this.applied && !this.linked) {
      const destinations = yield* destinationsOf(device, camera);
      const nearest = destinations.filter(({ changes }) => changes === destinations[0]?.changes);
      this.linked = [...nearest.flatMap(({ between }) => between), ...nearest.map(({ node }) => node)].map(
        ({ name }) => name,
      );
    }
    const names = new Set([camera.name, ...device.accessoriesOf(camera.name), ...(this.applied ?? this.linked ?? [])]);
    const sensorPath = camera.split?.sensorPath;
    if (sensorPath) this.remoteSensor ??= (yield* openSubdev(device.handle.scope, sensorPath)).handle;
    const handles = this.remoteSensor ? [this.remoteSensor] : [];
    for (const entity of [...names].map((name) => device.graph.entity(name)).filter(({ path }) => path))
      handles.push(
        (yield* entity.type === 'video' ? device.nodes.videoNode(entity) : device.nodes.subdev(entity)).handle,
      );
    return handles;
  }

  private *destinations(): Task<Destination[]> {
    const { name, only } = this.camera;
    const destinations = yield* destinationsOf(this.device, this.camera);
    if (destinations.length > 0) return destinations;
    throw new OverconstrainedError(
      `No pictures can get from ${quote(name)} to ${only ? quote(only) : 'a capture node'}.`,
      '',
    );
  }

  private *freeDestinations(): Task<Destination[]> {
    const { handle, claim, nodes } = this.device;
    const destinations = yield* this.destinations();
    const busy = yield* handle.scope.turns.take(
      claim,
      nodesInUse(
        nodes,
        destinations.map(({ node }) => node),
      ),
    );
    if (busy.length < destinations.length) return destinations.filter(({ node }) => !busy.includes(node));
    const advice =
      `Every capture node that ${quote(this.camera.name)} can reach is streaming: ` +
      `${showList(busy.map(({ name }) => quote(name)))}. Stop that stream first, or give one to several subscribers with share().`;
    throw kernelError(-errno.EBUSY, { path: handle.path, syscall: 'apply', advice });
  }

  /** Largest first. A receiver has the size of its signal, and a sensor that lists none has its current one. */
  private *sensorSizes(): Task<Size[]> {
    const { graph, nodes } = this.device;
    const sensor = graph.entity(this.camera.name);
    const pad = graph.pads(sensor, 'source').find((one) => graph.linksFrom(one).length > 0)?.pad ?? 0;
    const port = yield* nodes.pad(sensor, { pad, stream: 0 });
    const received = sizeReceived(yield* receptionAt(port));
    if (received) return [received];
    const [tree, sizes] = [new ModeTree(port, 'active'), [] as Size[]];
    yield* ifAccepted(tree.codes((code) => tree.sizes(code, ({ size }) => void (size && sizes.push(largestOf(size))))));
    return sizes.length > 0 ? sizes.sort(byArea) : [sizeOf(yield* port.getFormat('active'))];
  }

  private plans(nodes: OpenNodes, destinations: readonly Destination[], wishes: Wishes): Task<Pull<Plan>> {
    const { device, camera } = this;
    const request = { from: camera.name, ends: destinations.map(({ node }) => node.name), wishes, wantsPicture: true };
    return device.handle.scope.turns.take(device.claim, findPlans(device, nodes, request));
  }

  private *apply(nodes: OpenNodes, destinations: readonly Destination[], wishes: Wishes): Task<Plan> {
    const next = yield* this.plans(nodes, destinations, wishes);
    return yield* applyFirstPlan(this.device, { next, close: () => undefined });
  }

  private *planAt(
    { width, height }: Size,
    nodes: OpenNodes,
    destinations: readonly Destination[],
  ): Task<Plan | undefined> {
    try {
      const next = yield* this.plans(nodes, destinations, { width: { exact: width }, height: { exact: height } });
      return yield* next();
    } catch (error) {
      if (error instanceof OverconstrainedError) return undefined;
      throw error;
    }
  }

  /** What the sensor lists for the mode that a plan uses. With Bayer data it runs by its blanking, whatever it lists. */
  private *ratesIn({ steps, result }: Plan): Task<number[]> {
    const { graph, nodes } = this.device;
    const sent = steps.find((step) => step.type === 'pad-format' && step.entity === this.camera.name && !step.side);
    if (sent?.type !== 'pad-format' || familyOf(sent.format.code) === 'bayer') return [];
    const port = yield* nodes.pad(graph.entity(sent.entity), sent);
    const listed = yield* collect(port.intervals('active'), {
      code: codeValue(sent.format.code),
      ...sizeOf(sent.format),
    });
    return ratesOf(listed.length === 0 && result.interval ? [{ type: 'discrete', ...result.interval }] : listed);
  }
}
