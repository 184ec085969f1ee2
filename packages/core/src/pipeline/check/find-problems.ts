import { isCapture, padKey, showPad, type Graph } from '../../media/graph';
import { showMissing } from '../../media/open-nodes';
import type { Entity, Link, PadAddress } from '../../media/topology';
import type { Finding } from '../../values/finding';
import { quote, showList } from '../../values/text';
import { reachFrom, type Reach } from '../reach';
import { blockFindings, brokenCodeFindings, staleFindings, type OfferedCodes } from './block-findings';
import { linkFindings, type LinkFinding } from './link-findings';
import { skippedFindings } from './skipped-findings';

const sinkOf = (node: Entity): PadAddress => ({ entity: node.name, pad: 0 });

/** The pads that pictures reach from any sensor, through enabled links. */
function fedPads(graph: Graph): Set<string> {
  const queue = graph.topology.entities.flatMap((entity) =>
    graph.mayBeSource(entity) ? graph.pads(entity, 'source') : [],
  );
  const fed = new Set(queue.map(padKey));
  for (const pad of queue) {
    const next =
      graph.pad(pad).direction === 'sink'
        ? graph.across(pad)
        : graph.linksFrom(pad).flatMap((link) => (link.enabled ? link.sink : []));
    for (const other of next) if (fed.size < fed.add(padKey(other)).size) queue.push(other);
  }
  return fed;
}

function noSource(graph: Graph, node: Entity): Finding {
  const open = [...reachFrom(graph, sinkOf(node)).pads.values()].filter(
    (pad) => graph.pad(pad).direction === 'sink' && !graph.linksInto(pad).some(({ enabled }) => enabled),
  );
  const message = `No sensor feeds ${quote(node.name)}: no enabled link enters ${showList(open.map(showPad), 5)}.`;
  const sink = { ...(open[0] ?? sinkOf(node)), stream: 0 };
  return { severity: 'error', problem: 'no-source', sink, fields: [], nodes: [node.name], message };
}

function unreadFindings(graph: Graph, reach: Reach): LinkFinding[] {
  const onePadEach = new Map([...reach.pads.values()].map((at) => [at.entity, at]));
  return [...onePadEach.values()].flatMap((at): LinkFinding[] => {
    const entity = graph.entity(at.entity);
    if (!entity.missingNode) return [];
    const end = { [graph.pad(at).direction]: { ...at, stream: 0 } };
    const message = `${showMissing(entity)} Its links were not checked.`;
    return [{ severity: 'unknown', problem: 'unknown-format', ...end, fields: [], message }];
  });
}

function findingsIn(graph: Graph, reach: Reach, certain: Reach, offered: OfferedCodes): LinkFinding[] {
  const doubted = (isCertain: boolean, findings: LinkFinding[]): LinkFinding[] =>
    findings.map((finding) => {
      const message = `${finding.message} This matters only if a route leads this way, and the routes cannot be read.`;
      return isCertain || finding.severity === 'unknown' ? finding : { ...finding, severity: 'unknown', message };
    });
  const atPad = (at: PadAddress): LinkFinding[] => {
    const { mustConnect, direction } = graph.pad(at);
    if (graph.linksAt(at).some(({ enabled }) => enabled))
      return direction === 'source'
        ? [...staleFindings(graph, at, offered), ...brokenCodeFindings(graph, at), ...blockFindings(graph, at)]
        : [];
    const message = `${showPad(at)} must have an enabled link, and has none.`;
    const finding = {
      severity: 'error',
      problem: 'unconnected-pad',
      [direction]: { ...at, stream: 0 },
      message,
    } as const;
    return mustConnect ? [{ ...finding, fields: [] }] : [];
  };
  return [
    // The walk began at the capture node. It is reversed because people read a pipeline from its sensor onwards.
    ...[...reach.links.keys()].reverse().flatMap((link) => doubted(certain.links.has(link), linkFindings(graph, link))),
    ...[...reach.pads].flatMap(([key, at]) => doubted(certain.pads.has(key), atPad(at))),
  ];
}

/** Without `to`, it looks at every capture node that a sensor feeds or, on a device with none, at every link. */
export function findProblems(graph: Graph, offered: OfferedCodes, to?: string, reportSkipped = false): Finding[] {
  const { topology } = graph;
  const hasLinks = (node: Entity): boolean => graph.linksInto(sinkOf(node)).length > 0;
  const captures = topology.entities.filter(isCapture);
  if (to !== undefined && !isCapture(graph.entity(to))) {
    throw new RangeError(
      `${quote(to)} is no capture node. Those are: ${showList(captures.map(({ name }) => quote(name)))}`,
    );
  }
  // A node for statistics or embedded data carries no pictures, and needs no sensor.
  const hasPictures = (node: Entity): boolean => node.pads[0]?.streams?.length !== 0;
  const wanted = (to === undefined ? captures.filter(hasPictures) : [graph.entity(to)]).filter(hasLinks);
  const fed = fedPads(graph);
  const running = wanted.filter((node) => fed.has(padKey(sinkOf(node))));
  const findings = running.length === 0 ? wanted.map((node) => noSource(graph, node)) : [];

  const starts =
    captures.length > 0 ? running.map(sinkOf) : topology.links.filter(({ enabled }) => enabled).map(({ sink }) => sink);
  const seen = new Set<string>();
  const visited = new Map<Link, string[]>();
  for (const start of starts) {
    if (seen.has(padKey(start))) continue;
    const reach = reachFrom(graph, start);
    const certain = graph.wirings.size > 0 ? reachFrom(graph, start, { onlyCertain: true }) : reach;
    for (const key of certain.pads.keys()) seen.add(key);
    const nodes = [...certain.pads.values()]
      .filter(({ entity }) => isCapture(graph.entity(entity)))
      .map(({ entity }) => entity);
    for (const finding of [...unreadFindings(graph, reach), ...findingsIn(graph, reach, certain, offered)])
      findings.push({ ...finding, nodes });
    for (const link of certain.links.keys()) visited.set(link, nodes);
  }
  return reportSkipped ? [...findings, ...skippedFindings(graph, visited)] : findings;
}
