// Sets a search up for some ends of a graph, and gives its plans one at a time.
import type { Port } from '../../device/port';
import { quirksOf } from '../../formats/quirks';
import { showPad, type Graph } from '../../media/graph';
import type { MediaDevice } from '../../media/media-device';
import type { OpenNodes } from '../../media/open-nodes';
import { longestSides } from '../../negotiation/constraints';
import type { Goal } from '../../negotiation/rank';
import { Rejections } from '../../negotiation/rejections';
import type { Pull, Task } from '../../runtime/task';
import { guardingTrials } from '../../transaction/guard-trials';
import { quote } from '../../values/text';
import { connectedTo, nodesInUse, RunningPart, withInsides } from '../running';
import { NodeSurvey } from '../survey/node-survey';
import { TrialPads } from '../survey/trial-pads';
import { showBlind } from './assumed';
import { Blocks } from './blocks';
import type { Context, End } from './chains';
import { blockNeedingParameters, withOtherLinksOff } from './driver-rules';
import { noPathError } from './no-path';
import { findPaths, relatives, type Path } from './paths';
import type { PipelineRequest, Plan } from './plan';
import { Search, type Way } from './search';

type To = PipelineRequest['to'];

/** A request whose names have been checked. Of equal plans, the one to the earlier of `ends` comes first. */
export interface PlanRequest extends Goal {
  readonly from?: string;
  readonly ends: readonly To[];
}

const entityOf = (to: To): string => (typeof to === 'string' ? to : to.entity);

function leavesAlone(graph: Graph, running: RunningPart, { settings, passages }: Path): boolean {
  const switched = settings.flatMap((setting) =>
    graph.link(setting).enabled === setting.enabled ? [] : graph.link(setting),
  );
  const rerouted = passages.filter(({ routes }) => routes);
  return (
    !switched.some((link) => running.holderOfLink(link)) &&
    !rerouted.some(({ entity }) => running.holderOfEntity(entity.name))
  );
}

/** The paths that the driver's rules and the running streams allow, with the links that those rules demand. */
function usableWays(context: Context, paths: readonly Path[]): Way[] {
  const { blocks, end, rejections } = context;
  const { graph, running } = blocks;
  const ways: Way[] = [];
  for (const path of paths) {
    const stalled = end && blockNeedingParameters(graph, end.quirks, path);
    if (stalled)
      rejections.note(`${quote(stalled.name)} gives no picture unless a program sends it settings for each frame.`);
    else if (leavesAlone(graph, running, path))
      ways.push({ context, path: end?.quirks.waitsForLinkedNodes ? withOtherLinksOff(graph, running, path) : path });
  }
  return ways;
}

function* openEnd(nodes: OpenNodes, graph: Graph, to: To): Task<End | undefined> {
  const entity = graph.entity(entityOf(to));
  if (typeof to === 'string')
    return {
      entity,
      node: new NodeSurvey(yield* nodes.videoNode(entity)),
      quirks: quirksOf(graph.topology.info.driver),
    };
  // This throws for a stream that the kernel cannot address.
  if (entity.path) yield* nodes.pad(entity, { pad: to.pad, stream: to.stream ?? 0 });
  return undefined;
}

/** Call it in the device's turn. Each plan is then searched for in a turn of its own. */
export function* findPlans(device: MediaDevice, nodes: OpenNodes, request: PlanRequest): Task<Pull<Plan>> {
  const { from, ends, ...goal } = request;
  const names = ends.map(entityOf);
  const bare = yield* device.read();
  const upstream = new Set(names.flatMap((name) => [...relatives(bare, name, 'upstream')]));
  const involved = connectedTo(bare, upstream);
  // An entity whose node cannot be reached would pass for one that needs no setting up. Opening it says why not.
  for (const entity of involved)
    if (upstream.has(entity.name) && entity.type === 'subdev' && entity.missingNode) yield* nodes.subdev(entity);
  const graph = yield* withInsides(nodes, bare, involved);
  const targets: { end: End | undefined; paths: Path[] }[] = [];
  for (const to of ends) {
    const end = yield* openEnd(nodes, graph, to);
    targets.push({ end, paths: findPaths(graph, typeof to === 'string' ? graph.entity(to) : to, from) });
  }
  const sources = new Map(targets.flatMap(({ paths }) => paths.map(({ source }) => [source.entity, source.pad])));
  const [first = ''] = ends;
  if (sources.size === 0) throw noPathError(graph, first, from);

  const pads = new TrialPads(nodes);
  function searchAround(running: RunningPart): { search: Search } & Omit<Context, 'end'> {
    const rejections = new Rejections();
    const shared = { ...goal, blocks: new Blocks(graph, pads, running), rejections };
    if (longestSides(goal.wishes).length > 0) rejections.note("With 'max', no picture is enlarged from a smaller one.");
    for (const { name } of running.nodes)
      rejections.note(`${quote(name)} is streaming, so this is only what can be had beside it.`);
    const ways = targets.flatMap(({ end, paths }) => usableWays({ ...shared, end }, paths));
    return { search: new Search(shared, device.handle.path, ways), ...shared };
  }
  // A plan that joins what is streaming is looked for first. Failing that, the plans are for when it has stopped.
  const others = involved.filter(({ name }) => !names.includes(name));
  const streaming = yield* nodesInUse(nodes, others);
  const atRest = searchAround(new RunningPart(graph, []));
  const attempts = streaming.length > 0 ? [searchAround(new RunningPart(graph, streaming)), atRest] : [atRest];
  let chosen: Search | undefined;
  function* next(): Task<Plan | undefined> {
    if (chosen) return yield* chosen.next();
    for (const { search } of attempts) {
      chosen = search;
      const plan = yield* search.next();
      if (plan) return plan;
    }
    const blindNodes = targets.flatMap(({ end }) => (end?.node.isBlind ? end.entity.name : []));
    for (const { blocks, rejections } of attempts) {
      const blind = [...blocks.blind, ...blindNodes];
      if (blind.length > 0) rejections.admit(`${showBlind(blind)}, so more may be possible than can be planned.`);
    }
    const explained = attempts.find(({ rejections }) => rejections.blamesConstraint);
    const where = typeof first === 'string' ? quote(ends.length > 1 && from ? from : first) : showPad(first);
    throw explained?.rejections.error(where) ?? atRest.search.noSignal ?? atRest.rejections.error(where);
  }
  const guarded: Port[] = [];
  for (const [entity, pad] of sources) if (entity.path) guarded.push(yield* nodes.pad(entity, pad));
  return () => device.handle.scope.turns.take(device.claim, guardingTrials(guarded, next()));
}
