import { padKey, type Graph } from '../media/graph';
import type { Link, PadAddress } from '../media/topology';

/**
 * The pads and links that the kernel takes to be one pipeline with a given pad. It checks them all when a stream
 * starts.
 */
export interface Reach {
  readonly pads: ReadonlyMap<string, PadAddress>;
  /** Each enabled link, with the link by which the walk came to it. */
  readonly links: ReadonlyMap<Link, Link | undefined>;
}

/** Follows enabled links both ways and crosses entities, so it finds side branches too. */
export function reachFrom(graph: Graph, start: PadAddress, options?: { onlyCertain: boolean }): Reach {
  const pads = new Map([[padKey(start), start]]);
  const links = new Map<Link, Link | undefined>();
  const queue: [PadAddress, Link | undefined][] = [[start, undefined]];
  const add = (pad: PadAddress, via: Link | undefined): void => {
    if (pads.has(padKey(pad))) return;
    pads.set(padKey(pad), pad);
    queue.push([pad, via]);
  };
  for (const [pad, via] of queue) {
    for (const link of graph.linksAt(pad)) {
      if (!link.enabled || links.has(link)) continue;
      links.set(link, via);
      add(link.source, link);
      add(link.sink, link);
    }
    for (const other of graph.across(pad, options)) add(other, via);
  }
  return { pads, links };
}

/** The pads that pictures pass on their way to this one, itself included. */
export function upstreamOf(graph: Graph, end: PadAddress): Map<string, PadAddress> {
  const pads = new Map([[padKey(end), end]]);
  for (const pad of pads.values()) {
    const before =
      graph.pad(pad).direction === 'source'
        ? graph.across(pad)
        : graph.linksInto(pad).flatMap((link) => (link.enabled ? link.source : []));
    for (const other of before) pads.set(padKey(other), other);
  }
  return pads;
}
