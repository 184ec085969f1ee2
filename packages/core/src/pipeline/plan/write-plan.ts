// Turns a path that has passed its trials into a plan.
import { withSourceColorimetry } from '../../formats/colorimetry';
import { linkKey, type Graph } from '../../media/graph';
import type { LinkSetting, StreamAddress } from '../../media/topology';
import { aim, isFirm, type Wishes } from '../../negotiation/constraints';
import { USUAL_RATE } from '../../negotiation/fit-interval';
import { distance } from '../../negotiation/fitness';
import type { Task } from '../../runtime/task';
import { wholeOf } from '../../values/agreement';
import { toFrameInterval } from '../../values/fraction';
import { fieldOfView } from '../survey/field-of-view';
import type { ModeRate, SourceSurvey } from '../survey/source-survey';
import { markAssumed } from './assumed';
import type { Context, End } from './chains';
import type { Path } from './paths';
import { formatsAlong, type Plan, type PlanStep } from './plan';
import type { SetUp } from './set-up';
import { blockSteps, withSideBranches } from './side-branches';

export interface Choice {
  readonly device: string;
  readonly path: Path;
  readonly source: SourceSurvey;
  readonly setUp: SetUp;
  readonly rate: ModeRate;
  /** A later pad of the sensor's own chip that has a frame interval. */
  readonly chipRate?: StreamAddress;
}

function sourceSteps({ path, source, setUp, rate }: Choice, { frameRate }: Wishes): PlanStep[] {
  const { method, signal, standard } = source.facts;
  const { pad } = path.source;
  const format: PlanStep = { type: 'pad-format', ...pad, format: setUp.sent };
  if (signal) return [{ type: 'dv-timings', entity: pad.entity, timings: signal }, format];
  if (standard) return [{ type: 'tv-standard', entity: pad.entity, standard }, format];
  if (!method) return [format];
  const interval = rate.interval ?? (isFirm(frameRate) ? toFrameInterval(aim(frameRate, USUAL_RATE)) : undefined);
  const via = method === 'interval' && !rate.needsBlanking ? 'pad' : 'blanking';
  return [format, { type: 'rate', ...pad, via, ...(interval && { interval }) }];
}

function chipRateStep(pad: StreamAddress, { frameRate }: Wishes): PlanStep {
  return {
    type: 'rate',
    ...pad,
    via: 'pad',
    ...(frameRate && { interval: toFrameInterval(aim(frameRate, USUAL_RATE)) }),
  };
}

/**
 * The steps for the video node, whose order matters. A node that scales resets its rectangles when its format is set,
 * so the format goes first. A node that only crops takes its size from the crop, so the crop goes first.
 */
function* nodeSteps({ entity, node, quirks }: End, { format, nodeCrop }: SetUp): Task<PlanStep[]> {
  const at = { type: 'selection', entity: entity.name, pad: 0, stream: 0 } as const;
  const formatStep: PlanStep = { type: 'node-format', entity: entity.name, format };
  const crop: PlanStep = { ...at, target: 'crop', rectangle: nodeCrop ?? wholeOf(format) };
  const resizers = yield* node.resizers();
  if (quirks.nodesScale && resizers.length === 1) return [formatStep, crop];
  if (resizers.includes('node-scale'))
    return [formatStep, crop, { ...at, target: 'compose', rectangle: wholeOf(format) }];
  return resizers.length > 0 ? [crop, formatStep] : [formatStep];
}

/** A raw sensor that is given no rate keeps the last program's, however slow that was. A camera gets the usual one. */
function constraintsToApply({ wishes, wantsPicture }: Context, { facts }: SourceSurvey): Wishes {
  if (!wantsPicture || facts.method !== 'blanking' || isFirm(wishes.frameRate)) return wishes;
  return { ...wishes, frameRate: { ...wishes.frameRate, ideal: USUAL_RATE } };
}

function linkStep(graph: Graph, setting: LinkSetting): PlanStep {
  const others = setting.enabled ? graph.linksFrom(setting.source) : [];
  const displaces = others.flatMap((link) => (link.immutable || linkKey(link) === linkKey(setting) ? [] : link.sink));
  return { type: 'link', ...setting, ...(displaces.length > 0 && { displaces }) };
}

/** Writes the plan for a choice. If a side branch makes it impossible, this gives a sentence that says why instead. */
export function* writePlan(context: Context, choice: Choice): Task<Plan | string> {
  const { blocks, wishes, end } = context;
  const { device, path, source, setUp, rate, chipRate } = choice;
  const own = new Map<string, PlanStep[]>([
    [path.source.entity.name, markAssumed(sourceSteps(choice, wishes), source.facts.isBlind)],
  ]);
  path.passages.forEach((passage, hop) => own.set(passage.entity.name, blockSteps(passage, setUp.settings[hop])));
  if (chipRate) own.get(chipRate.entity)?.push(chipRateStep(chipRate, wishes));
  if (end) own.set(end.entity.name, markAssumed(yield* nodeSteps(end, setUp), end.node.isBlind));

  const last = end ? { entity: end.entity.name, pad: 0 } : (path.passages.at(-1)?.source ?? path.source.pad);
  const whole = yield* withSideBranches(blocks, path, own, last);
  if (typeof whole === 'string') return whole;
  const tables = path.passages.flatMap(({ entity, routes }): PlanStep[] =>
    routes ? [{ type: 'routes', entity: entity.name, routes }] : [],
  );
  const isRunning = (step: PlanStep): boolean =>
    Boolean(
      'pad' in step
        ? blocks.running.holderOfPad(step)
        : (step.type === 'dv-timings' || step.type === 'tv-standard') && blocks.running.holderOfEntity(step.entity),
    );
  const format = end ? withSourceColorimetry(setUp.format, formatsAlong(whole.steps)) : setUp.format;
  const result = { ...format, ...(rate.interval && { interval: rate.interval }) };
  const [{ area }, crop] = [source.facts, source.cropOf(setUp.sent)];
  const view = area && crop && fieldOfView(area, crop, setUp.sent, setUp.view);
  return {
    device,
    path: [...own.keys()],
    result,
    ...(view && { fieldOfView: view }),
    distance: distance(result, wishes),
    linkChanges: path.changes + whole.cuts.length,
    ...(whole.steps.some(({ assumed }) => assumed) && { assumed: true }),
    constraints: constraintsToApply(context, source),
    steps: [
      ...[...whole.cuts, ...path.settings].map((setting) => linkStep(blocks.graph, setting)),
      ...tables,
      ...whole.steps.map((step) => (isRunning(step) ? { ...step, running: true as const } : step)),
    ],
  };
}
