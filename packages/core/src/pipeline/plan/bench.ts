import type { Code, Format } from '@rx-v4l2/ioctl';
import { collect } from '../../device/list';
import type { NodePort } from '../../device/node-port';
import type { PadPort } from '../../device/pad-port';
import { setRoutes } from '../../device/routing';
import type { Graph } from '../../media/graph';
import type { OpenNodes } from '../../media/open-nodes';
import type { Entity, StreamAddress } from '../../media/topology';
import { offerFormat } from '../../negotiation/proposal';
import { Memo } from '../../runtime/memo';
import { ifAccepted } from '../../runtime/optional';
import type { Task } from '../../runtime/task';
import { sameData, sameSize } from '../../values/agreement';
import type { Route, Size } from '../../values/types';
import { dependsOn, passesThrough, pictureOf, storedAs, type Pass } from './passes';
import type { Hop } from './paths';

/** Makes a planner's trials, and never the same one twice. Its handles are its own, so no one else's TRY state is touched. */
export class Bench {
  private readonly triedRoutes = new Map<string, readonly Route[]>();
  private readonly codeLists = new Memo<Code[]>();
  private readonly passLists = new Memo<Pass[]>();
  private readonly nodeTrials = new Memo<Format | undefined>();
  private readonly answers = new Memo<boolean>();

  constructor(
    readonly graph: Graph,
    readonly nodes: OpenNodes,
  ) {}

  /** A pad, with its entity's TRY routing table in place: that starts as the default, not as the active one. */
  *pad(entity: Entity, at: StreamAddress, routes = entity.routes): Task<PadPort | undefined> {
    if (!entity.path) return undefined;
    if (routes && !sameData(routes, this.triedRoutes.get(entity.name))) {
      this.triedRoutes.delete(entity.name);
      const answer = yield* ifAccepted(setRoutes(yield* this.nodes.subdev(entity), routes, 'try'));
      if (!sameData(answer, routes) && routes !== this.graph.entity(entity.name).routes) return undefined;
      this.triedRoutes.set(entity.name, routes);
    }
    return yield* this.nodes.pad(entity, at);
  }

  /** The codes that a sink pad lists. Empty if it does not say. */
  sinkCodes(entity: Entity, at: StreamAddress, routes?: readonly Route[]): Task<Code[]> {
    return this.codeLists.get([at, routes], () => this.listCodes(entity, at, routes));
  }

  passes(hop: Hop, input: Format, size: Size): Task<Pass[]> {
    return this.passLists.get([hop.entry?.sink, hop.source, hop.routes, input, size], () =>
      this.findPasses(hop, input, size),
    );
  }

  pixelFormats(node: NodePort, busCode: Code): Task<Code[]> {
    return this.codeLists.get([node.handle.node, busCode], () => storedAs(node, busCode));
  }

  tryOnNode(node: NodePort, format: Format): Task<Format | undefined> {
    const request = pictureOf(format);
    return this.nodeTrials.get([node.handle.node, request], () => ifAccepted(offerFormat(node, request, 'try')));
  }

  /** Some nodes answer every trial with the active size of the pad before them, so a trial says nothing of their limits. */
  ignoresSize(node: NodePort, format: Format): Task<boolean> {
    return this.answers.get([node.handle.node], () => this.probeSize(node, format));
  }

  /** The format with which a node would store `bus` as `code`, if it can. */
  *store(node: NodePort, bus: Format, code: Code): Task<Format | undefined> {
    const request = { ...pictureOf(bus), code };
    const answer = yield* this.tryOnNode(node, request);
    if (answer?.code === code && sameSize(answer, bus)) return answer;
    return answer && (yield* this.ignoresSize(node, request)) ? request : undefined;
  }

  private *probeSize(node: NodePort, format: Format): Task<boolean> {
    const small = yield* this.tryOnNode(node, { ...format, width: 320, height: 240 });
    const large = yield* this.tryOnNode(node, { ...format, width: 1920, height: 1080 });
    return small !== undefined && large !== undefined && sameSize(small, large);
  }

  private *listCodes(entity: Entity, at: StreamAddress, routes?: readonly Route[]): Task<Code[]> {
    const port = yield* this.pad(entity, at, routes);
    return port ? (yield* collect(port.codes('try'), 0)).map(({ code }) => code) : [];
  }

  private *findPasses({ entity, entry, source, routes }: Hop, input: Format, size: Size): Task<Pass[]> {
    if (!entry || !entity.path) return [{ source: input }];
    const sinkPort = yield* this.pad(entity, entry.sink, routes);
    const sourcePort = yield* this.pad(entity, source, routes);
    if (!sinkPort || !sourcePort) return [];
    const inputs = entity.routes ? 1 : this.graph.pads(entity, 'sink').length;
    // A multiplexer's source pad mirrors the link that is enabled now, even in a trial.
    if (inputs > 1 && entity.function === 'vid-mux') return [{ sink: input, source: input }];
    const passes = yield* passesThrough(sinkPort, sourcePort, input, size);
    if (inputs === 1 || passes.length === 0) return passes;
    return (yield* this.answers.get([entry.sink, source], () => dependsOn(sourcePort, sinkPort, input))) ? passes : [];
  }
}
