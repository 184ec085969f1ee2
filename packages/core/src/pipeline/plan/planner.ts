import type { Code, Format } from '@rx-v4l2/ioctl';
import type { NodePort } from '../../device/node-port';
import { showPad, streamKey } from '../../media/graph';
import type { Entity } from '../../media/topology';
import { codesOf, isRequired, type Wishes } from '../../negotiation/constraints';
import { fitSize } from '../../negotiation/fit-size';
import { codeRank, distance, rateDistance, sizeDistance, unmetBySize } from '../../negotiation/fitness';
import type { Misses } from '../../negotiation/misses';
import { completeFormat, tryWithin } from '../../negotiation/proposal';
import { rejectsUnknownRate } from '../../negotiation/rate';
import { Memo } from '../../runtime/memo';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { sameSize } from '../../values/agreement';
import { Heap } from '../../values/heap';
import { describeFormat, quote } from '../../values/text';
import type { Mode, Size } from '../../values/types';
import type { Bench } from './bench';
import { Origin, type Start } from './origin';
import type { Pass } from './passes';
import type { Hop, Path } from './paths';
import type { Plan } from './plan';
import { stepsFor } from './steps';

/** Each step is at most one entity's trials. */
const MAX_STEPS = 100_000;
/** How many ways to one format at one hop are followed further. Without this, a chain of converters is exponential. */
const MAX_VISITS = 16;

export interface Goal {
  readonly device: string;
  readonly wishes: Wishes;
  /** Absent if the pipeline ends at a pad. */
  readonly end?: { readonly entity: Entity; readonly node: NodePort };
}

/** A path that is set up to some hop. */
interface Progress {
  readonly path: Path;
  readonly origin: Origin;
  readonly start: Start;
  /** The size that scalers are asked for. */
  readonly target: Size;
  readonly passes: readonly Pass[];
}

/** What going from a sensor's size to the final one costs: upscaling, a change of shape, and how far it is scaled. */
function scalingCost(from: Size, to: Size): number[] {
  const percent = (ratio: number): number => Math.round(100 * Math.abs(Math.log(ratio) || 0));
  return [
    Number(to.width > from.width || to.height > from.height),
    percent((to.width * from.height) / (to.height * from.width)),
    percent((to.width * to.height) / (from.width * from.height)),
  ];
}

/**
 * A best-first search over paths, sensor modes and each entity's outputs. Unfinished work is ranked by the best that it
 * could still become, and among equals the furthest along goes first, so a perfect plan costs only its own trials.
 */
export class Planner {
  private readonly heap = new Heap<Plan | (() => Task)>();
  private readonly origins = new Map<string, Origin>();
  private readonly targets = new Memo<Size>();
  private readonly visits = new Map<string, number>();
  private steps = 0;

  constructor(
    private readonly bench: Bench,
    private readonly goal: Goal,
    private readonly paths: readonly Path[],
    private readonly misses: Misses,
  ) {
    for (const path of paths) this.heap.push([0, 0, path.changes], () => this.beginPath(path));
  }

  *next(): Task<Plan | undefined> {
    for (let next; (next = this.heap.pop());) {
      if (typeof next !== 'function') return next;
      if (++this.steps <= MAX_STEPS) yield* next();
      else this.misses.note('The search was cut short; name a `from` entity to narrow it.');
    }
    return undefined;
  }

  /** The size to aim for from a sensor size: as near to the wishes as the video node goes. */
  private targetFor(usual: Size | undefined): Task<Size> {
    const { wishes, end } = this.goal;
    const { bench } = this;
    const size = fitSize(undefined, wishes, usual && { usual });
    return this.targets.get(size, function* () {
      const code = end && (codesOf(wishes)[0] ?? (yield* ifAccepted(end.node.getFormat()))?.code);
      if (!end || !code) return size;
      const request = yield* completeFormat(end.node, { code, ...size });
      const answer = yield* ifAccepted(tryWithin(end.node, request, undefined, wishes));
      if (!answer || unmetBySize(answer, wishes)) return size;
      const isExact = sameSize(answer, size);
      return isExact || (yield* bench.ignoresSize(end.node, request))
        ? size
        : { width: answer.width, height: answer.height };
    });
  }

  /** The sinks that cannot escape the sensor's format: the next hop's, and any on an immutable link. */
  private *codesTakenFrom([first, next]: readonly Hop[]): Task<Code[][]> {
    const { bench } = this;
    const lists = next?.entry ? [yield* bench.sinkCodes(next.entity, next.entry.sink, next.routes)] : [];
    for (const link of first ? bench.graph.linksFrom(first.source) : []) {
      const entity = bench.graph.entity(link.sink.entity);
      if (!link.immutable || !link.enabled || entity.type !== 'subdev' || link === next?.entry?.link) continue;
      const codes = yield* bench.sinkCodes(entity, { ...link.sink, stream: first?.source.stream ?? 0 });
      if (codes.length > 0)
        this.misses.note(`${showPad(link.source)} must also suit ${showPad(link.sink)}, which is always linked to it.`);
      lists.push(codes);
    }
    return lists.filter((codes) => codes.length > 0);
  }

  private *beginPath(path: Path): Task {
    const [first] = path.hops;
    const port = first && (yield* this.bench.pad(first.entity, first.source));
    if (!first || !port)
      return this.misses.note(`${quote(first?.entity.name ?? '')} has no device node to set it up through.`);
    const origin = this.origins.get(streamKey(first.source)) ?? new Origin(port, this.goal.wishes);
    this.origins.set(streamKey(first.source), origin);
    const taken = yield* this.codesTakenFrom(path.hops);
    const least =
      sizeDistance(yield* this.targetFor(undefined), this.goal.wishes) + (yield* origin.leastRateDistance());
    const listed = yield* origin.codes();
    const asked = listed[0]?.unlisted && !this.goal.end ? codesOf(this.goal.wishes).map((code) => ({ code })) : [];
    const modes = [...asked, ...listed].filter(({ code }) => taken.every((codes) => codes.includes(code)));
    if (modes.length === 0) this.misses.note(`${showPad(first.source)} has no code that the entities after it take.`);
    for (const mode of modes)
      this.heap.push([least, 0, path.changes, 0, 0, 0, -1], () => this.beginCode(path, origin, mode));
  }

  private *beginCode(path: Path, origin: Origin, code: Mode): Task {
    const { wishes } = this.goal;
    for (const mode of yield* origin.sizes(code)) {
      const listed = mode.size?.type === 'discrete' ? mode.size : undefined;
      const target = yield* this.targetFor(listed);
      const size = fitSize(mode.size, { width: { ideal: target.width }, height: { ideal: target.height } });
      const least = sizeDistance(target, wishes) + (yield* origin.leastRateDistance());
      const rank = [least, 0, path.changes, ...scalingCost(size, target), -2];
      this.heap.push(rank, () => this.beginMode(path, origin, mode, size, target));
    }
  }

  private *beginMode(path: Path, origin: Origin, mode: Mode, size: Size, aimed: Size): Task {
    const start = yield* origin.start(mode, size);
    if (!start) return;
    const target = mode.size?.type === 'discrete' ? aimed : yield* this.targetFor(start.format);
    this.advance({ path, origin, start, target, passes: [{ source: start.format }] });
  }

  private advance(progress: Progress): void {
    const { path, start, target, passes } = progress;
    const { wishes } = this.goal;
    const format = passes.at(-1)?.source ?? start.format;
    const key = JSON.stringify([
      this.paths.indexOf(path),
      passes.length,
      format,
      start.interval,
      start.format.width,
      start.format.height,
    ]);
    const visits = (this.visits.get(key) ?? 0) + 1;
    this.visits.set(key, visits);
    if (visits > MAX_VISITS) return;
    const hop = path.hops[passes.length];
    const size = hop ? target : format;
    const least = sizeDistance(size, wishes) + rateDistance(start.interval, wishes);
    const rank = [least, 0, path.changes, ...scalingCost(start.format, size), -2 - passes.length];
    this.heap.push(rank, () => (hop ? this.cross(progress, hop, format) : this.arrive(progress, format)));
  }

  private *cross(progress: Progress, hop: Hop, input: Format): Task {
    const passes = yield* this.bench.passes(hop, input, progress.target);
    if (passes.length === 0)
      this.misses.hint(`${showPad(hop.entry?.sink ?? hop.source)} does not pass on ${describeFormat(input)}.`);
    for (const pass of passes) this.advance({ ...progress, passes: [...progress.passes, pass] });
  }

  private *arrive(progress: Progress, bus: Format): Task {
    const { path, origin, start, passes } = progress;
    const { wishes, end } = this.goal;
    const { interval } = start;
    const codes = end ? yield* this.bench.pixelFormats(end.node, bus.code) : [bus.code];
    if (end && codes.length === 0) this.misses.hint(`${quote(end.entity.name)} cannot store ${bus.code}.`);
    for (const code of codes) {
      const offer = { code, width: bus.width, height: bus.height, interval };
      if (this.misses.rejects(offer, wishes)) continue;
      const isHopeless = isRequired(wishes.frameRate) && !(yield* origin.method());
      if (isHopeless && rejectsUnknownRate(this.misses, offer, wishes)) continue;
      const rank = (cuts: number): number[] => [
        distance(offer, wishes),
        codeRank(code, wishes),
        path.changes + cuts,
        ...scalingCost(start.format, bus),
      ];
      this.heap.push([...rank(0), -3 - passes.length], () => this.finish(progress, bus, code, rank));
    }
  }

  private *finish(
    { path, origin, start, passes }: Progress,
    bus: Format,
    code: Code,
    rank: (cuts: number) => number[],
  ): Task {
    const { device, wishes, end } = this.goal;
    const format = end ? yield* this.bench.store(end.node, bus, code) : bus;
    if (!format) return this.misses.hint(`${quote(end?.entity.name ?? '')} cannot store ${describeFormat(bus)}.`);
    const rate = path.hops[0] && (yield* origin.rateStep(path.hops[0].source, start.interval));
    const outcome = yield* stepsFor(this.bench, { path, passes, rate, end: end && { entity: end.entity, format } });
    if (typeof outcome === 'string') return this.misses.note(outcome);
    const result = { ...format, ...(start.interval && { interval: start.interval }) };
    this.heap.push([...rank(outcome.cuts), -Infinity], {
      device,
      path: [...path.hops, ...(end ? [end] : [])].map(({ entity }) => entity.name),
      result,
      distance: distance(result, wishes),
      linkChanges: path.changes + outcome.cuts,
      constraints: wishes,
      steps: outcome.steps,
    });
  }
}
